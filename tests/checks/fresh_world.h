/* A cmocka fixture that gives each test a new fake network as its state, and shorthands for it. */
#pragma once

#include "tests/support/world.h"

#define WORLD_TEST(name) cmocka_unit_test_setup_teardown(name, world_set_up, world_tear_down)
#define RULE(world, ...) world_rule(world, (struct rule){__VA_ARGS__})

/* The domain `d.test`, as world_domain would serve it. */
#define NS1 "\"ns1.d.test/" WORLD_NS1 "\""
#define NS2 "\"ns2.d.test/" WORLD_NS2 "\""
#define BOTH_ADDRESSES WORLD_NS1 " " WORLD_NS2
#define SOA_RECORD "@ SOA ns1 hostmaster 1 14400 3600 1209600 3600\n"
#define NS_RECORDS "@ NS ns1\n@ NS ns2\nns1 A " WORLD_NS1 "\nns2 A " WORLD_NS2 "\n"
#define DELEGATION "d NS ns1.d\nd NS ns2.d\nns1.d A " WORLD_NS1 "\nns2.d A " WORLD_NS2 "\n"

static inline int world_set_up(void **state)
{
    *state = world_new();
    return 0;
}

static inline int world_tear_down(void **state)
{
    world_free(*state);
    return 0;
}

/* `d.test` with a third address, for ns1 over IPv6. */
#define NS1_IPV6 "2a00:1::53"
static inline void add_dual_stack_domain(struct world *world)
{
    world_add(world, "test", DELEGATION "ns1.d AAAA " NS1_IPV6);
    world_zone(world, "d.test", BOTH_ADDRESSES " " NS1_IPV6,
               SOA_RECORD NS_RECORDS "ns1 AAAA " NS1_IPV6);
}

static inline bool was_skipped(const json_t *record, const char *testcase)
{
    const json_t *skipped = json_object_get(record, "skipped");
    for (size_t i = 0; i < json_array_size(skipped); i++) {
        const json_t *name = json_object_get(json_array_get(skipped, i), "testcase");
        if (!strcmp(json_string_value(name), testcase))
            return true;
    }
    return false;
}
