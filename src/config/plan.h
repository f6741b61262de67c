/* What is tested and how it is judged. A plan is a plain value: a copy may be changed, and it
 * shares `filters` and `asn_zone` with the settings that it came from. */
#pragma once

#include "catalogue/catalogue.h"
#include "config/cds_policy.h"
#include "dns/address.h"

enum {
    DOMAIN_TIME_MAX_S = 900 /* after which a domain's test ends as unknown */
};

/* The profile's test_cases_vars and constants of the specification. */
struct thresholds {
    uint32_t remaining_short_s, remaining_long_s, duration_long_s; /* DNSSEC04 */
    uint32_t refresh_min_s;                                        /* ZONE02 */
    uint32_t retry_min_s;                                          /* ZONE04 */
    uint32_t expire_min_s;                                         /* ZONE05 */
    uint32_t minimum_max_s, minimum_min_s;                         /* ZONE06 */
};

/* Gives a message another level where every condition holds. The first that matches wins. */
struct log_filter {
    int row; /* in the catalogue */
    enum level level;
    struct filter_condition {
        const char *arg;
        const char **values; /* any of them, as text; the items of a list are joined with ";" */
        size_t value_count;
    } * conditions;
    size_t condition_count;
};

struct plan {
    bool selected[TESTCASE_COUNT];
    bool named[TESTCASE_COUNT]; /* runs even where the whole plan would skip it */
    bool survey;                /* --survey */
    uint8_t levels[CATALOGUE_ROWS];
    enum level lowest_written;
    bool family_off[FAMILY_COUNT];
    struct thresholds thresholds;
    struct cds_policy cds;
    const struct log_filter *filters;
    size_t filter_count;
    const dname *asn_zone; /* the Cymru-style service; NULL for none */
    int64_t now_s;         /* for judging signatures; 0 means the time of each test */
};

/* The whole plan with Zonemaster's default levels and thresholds. */
void plan_init(struct plan *plan);

/* Whether it is a survey without any test case but BASIC00, which is always selected. */
static inline bool plan_only_surveys(const struct plan *plan)
{
    for (int i = 0; plan->survey && i < TESTCASE_COUNT; i++)
        if (plan->selected[i] && i != TESTCASE_BASIC00)
            return false;
    return plan->survey;
}
