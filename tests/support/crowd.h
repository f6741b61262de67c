/* Many domains on the fake Internet, scanned through the scheduler. */
#pragma once

#include "scan/scheduler.h"
#include "tests/support/world.h"

struct crowd {
    struct world *world;
    struct link *link;
    struct fake_conditions *conditions;
    struct settings *settings;
    struct scheduler *scheduler;
    struct engine *engine;
    json_t *records; /* by domain; each also has `done_ms`, the time at which it was written */
    bool count_only; /* keep no records */
    bool as_list;    /* the input does not tell a domain's operator */
    size_t added, done, most_active;
};

/* Its level is NOTICE, and it has the default rates. */
struct crowd *crowd_new(void);
void crowd_free(struct crowd *crowd);

/* What operator N's two servers have in common: their counts, and any defence. */
struct fake_host *crowd_defence(struct crowd *crowd, unsigned number);

/* Operator N has the zone opN.test and two servers, 11.10.N.1 and 11.20.N.1. A dead one's zone is
 * served elsewhere, and nothing answers at those two. */
void crowd_operator(struct crowd *crowd, unsigned number, bool dead);

/* Adds domains with no fault of their own, d<FIRST>-op<N>.test and on, to the world and the input.
 */
void crowd_domains(struct crowd *crowd, unsigned number, unsigned first, unsigned count);

/* Scans what was added, and checks that each domain has one record, unless the network fails. */
void crowd_scan(struct crowd *crowd);
void crowd_scan_until(struct crowd *crowd, size_t records);

/* Of the records whose domain contains `part`: how many have a tag that contains `tag`. */
size_t crowd_count_tag(const struct crowd *crowd, const char *part, const char *tag);
size_t crowd_count_outcome(const struct crowd *crowd, const char *outcome);

/* When the last of those records was written. */
int64_t crowd_done_ms(const struct crowd *crowd, const char *part);

/* Every record has the findings of a healthy domain of the crowd, and no others. */
void assert_crowd_healthy(const struct crowd *crowd);

/* A test whose state is a crowd with operator 1. */
int crowd_set_up(void **state);
int crowd_tear_down(void **state);
#define CROWD_TEST(name) cmocka_unit_test_setup_teardown(name, crowd_set_up, crowd_tear_down)

/* The same with the patience and the rationing of transfers that `scan` has by default. */
int crowd_set_up_scan(void **state);
#define SCAN_TEST(name) cmocka_unit_test_setup_teardown(name, crowd_set_up_scan, crowd_tear_down)
