/* A fake Internet with a fake clock, for tests of checks and of the engine. No socket is opened,
 * and timeouts take no real time.
 *
 * A new world has a root (a.root.test, 11.0.0.1) and the TLD `test` (a.nic.test, 11.0.1.1 and
 * b.nic.test, 11.0.1.2). Zone text has one record a line, with names relative to the origin:
 *
 *     struct world *w = world_new();
 *     world_domain(w, "good.test", "@ MX 10 mail\n mail A 11.9.9.9");
 *     world_rule(w, (struct rule){.address = WORLD_NS2, .type = TYPE_MX, .drop = true});
 *     json_t *record = world_test(w, "good.test", "zone09");
 *     assert_tags(record, "Z09_MX_DATA Z09_NO_RESPONSE_MX_QUERY");
 *     assert_arg(record, "Z09_NO_RESPONSE_MX_QUERY", "ns_ip_list", "[\"11.2.0.53\"]");
 *     world_free(w);
 */
#pragma once

#include <stdbool.h> /* before ldns, which would otherwise define its own */

#include <jansson.h>
#include <ldns/ldns.h>
#include <setjmp.h>
#include <stdarg.h>

#include <cmocka.h>

#include "scan/engine.h"
#include "tests/support/fake_link.h"

#define WORLD_ROOT "11.0.0.1"
#define WORLD_TLD1 "11.0.1.1"
#define WORLD_TLD2 "11.0.1.2"
#define WORLD_NS1 "11.1.0.53"
#define WORLD_NS2 "11.2.0.53"
#define WORLD_NOW_S 1800000000 /* 2027-01-15T08:00:00Z, when the fake clock starts */

struct world;

/* Misbehaviour. Conditions that are left out match anything; every matching rule applies. */
struct rule {
    const char *address;
    const char *under; /* the question's name is this or below it */
    const char *qname;
    uint16_t type, class;
    bool only_udp, only_tcp, only_edns;

    bool drop;
    uint32_t delay_ms;
    const char *source; /* the reply comes from this address */
    uint16_t rcode;     /* an empty reply with this RCODE, and no AA */
    bool no_aa, no_opt, truncate;
    const char *answer; /* records with absolute names, in place of the zone's; sets AA */
    /* Anything else. It runs last. */
    void (*edit)(const ldns_pkt *query, ldns_pkt *reply);
    const uint8_t *wire; /* sent as it is, but for the ID */
    size_t wire_size;
};

struct world *world_new(void);
void world_free(struct world *world); /* with the records that it returned */

/* Level DEBUG, no rate limits and no AS service at first. Change them before the first test. */
struct settings *world_settings(struct world *world);

/* Serves a zone at these addresses, which are parted by spaces. With DO set, replies carry the
 * zone's RRSIG records, and denials its NSEC at the name or else all its NSEC3 records.
 * An address that serves no zone is silent; one that serves others refuses. */
void world_zone(struct world *world, const char *origin, const char *addresses, const char *text);

/* Whether the first of these addresses serves any zone. */
bool world_serves(struct world *world, const char *addresses);

/* Adds records to every copy of a zone, such as a delegation or a DS to "test". */
void world_add(struct world *world, const char *origin, const char *text);

/* A healthy domain under `test`: its delegation with glue, and a zone with SOA, NS and addresses
 * on ns1 (WORLD_NS1) and ns2 (WORLD_NS2) within it, plus `text`. An SOA there replaces ours. */
void world_domain(struct world *world, const char *name, const char *text);

/* Its texts must outlive the world. */
void world_rule(struct world *world, struct rule rule);

/* As --since and --refresh (0: without), for a record of another world, or NULL on a first night.
 * Call it before a test. */
void world_since(struct world *world, const json_t *record, unsigned refresh_days);

/* Tests one domain, and returns its record. `tests` is NULL for the whole plan, or test cases and
 * areas parted by spaces. It fails the test if a message does not agree with the catalogue. */
json_t *world_test(struct world *world, const char *domain, const char *tests);

/* The same before delegation: `ns` is NAME[/ADDRESS]... and `ds` is zone text; either may be NULL.
 */
json_t *world_test_given(struct world *world, const char *domain, const char *tests, const char *ns,
                         const char *ds);

/* For tests that drive the engine themselves, with fake_link_step. */
struct link *world_link(struct world *world);
struct engine *world_engine(struct world *world, void (*each_turn)(void *context), void *context);
const char *world_network_failure(const struct world *world);

/* How many queries the address (NULL: any) has received with this type (0: any). */
size_t world_queries(const struct world *world, const char *address, uint16_t type);

/* The record's distinct tags above DEBUG are exactly these, parted by spaces, in any order. */
void assert_tags(const json_t *record, const char *tags);

/* The first message with the tag, at any level, or NULL. */
json_t *record_message(const json_t *record, const char *tag);

/* Some message with the tag has the argument with this JSON value. */
void assert_arg(const json_t *record, const char *tag, const char *arg, const char *json);

/* The value at a path such as "facts.soa.serial" or "nameservers.0.asn" is this JSON value. */
void assert_field(const json_t *record, const char *path, const char *json);
