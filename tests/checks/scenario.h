/* Table-driven tests: each row is `d.test` in a new fake network, with at most one fault. */
#pragma once

#include "tests/checks/fresh_world.h"

struct scenario {
    const char *tests, *zone; /* as for world_test and world_domain */
    const char *tags;         /* all that are expected above DEBUG */
    const char *arg[3];       /* optional: a tag, an argument and its JSON value */
    struct rule rule;         /* optional; applies to WORLD_NS2 */
};

#define IP1 "\"" WORLD_NS1 "\""
#define IP2 "\"" WORLD_NS2 "\""

static inline void run_scenarios(const struct scenario *rows, size_t count)
{
    for (const struct scenario *row = rows; row < rows + count; row++) {
        struct world *world = world_new();
        world_domain(world, "d.test", row->zone);
        struct rule rule = row->rule;
        rule.address = WORLD_NS2;
        world_rule(world, rule);
        json_t *record = world_test(world, "d.test", row->tests);
        assert_tags(record, row->tags);
        if (row->arg[0])
            assert_arg(record, row->arg[0], row->arg[1], row->arg[2]);
        world_free(world);
    }
}

/* An `edit` for a rule. */
static inline void empty_answer(const ldns_pkt *query, ldns_pkt *reply)
{
    (void)query;
    while (ldns_rr_list_rr_count(ldns_pkt_answer(reply)))
        ldns_rr_free(ldns_rr_list_pop_rr(ldns_pkt_answer(reply)));
    ldns_pkt_set_ancount(reply, 0);
}

/* `d.test` on servers of `host.test`, whose own zone can be reached only over IPv6. */
static inline void add_domain_behind_ipv6(struct world *world)
{
    world_add(world, "test", "d NS a.host\nd NS b.host\nhost NS ns.host\nns.host AAAA " NS1_IPV6);
    world_zone(world, "host.test", NS1_IPV6,
               SOA_RECORD "@ NS ns\nns AAAA " NS1_IPV6 "\na A " WORLD_NS1 "\nb A " WORLD_NS2);
    world_zone(world, "d.test", BOTH_ADDRESSES, SOA_RECORD "@ NS a.host.test.\n@ NS b.host.test.");
}
