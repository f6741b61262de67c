/* Lookups, discovery and what is shared between domains, on the fake network. */
#include "tests/support/crowd.h"

#define SOA "@ SOA ns.host.test. dns 1 14400 3600 1209600 3600\n"

static void what_is_true_of_a_server_is_asked_once(void **state)
{
    struct crowd *crowd = *state;
    crowd_domains(crowd, 1, 0, 20);
    crowd_scan(crowd);
    size_t at_root = world_queries(crowd->world, WORLD_ROOT, 0);
    size_t at_operator =
        world_queries(crowd->world, WORLD_NS1, 0) + world_queries(crowd->world, WORLD_NS2, 0);
    assert_in_range(at_root, 3, 8);
    assert_int_equal(at_operator, 5); /* A and AAAA of two names, and the MX */
    assert_int_equal(world_queries(crowd->world, "11.10.1.1", TYPE_MX), 20);
    assert_int_equal(world_queries(crowd->world, "11.10.1.1", TYPE_TXT),
                     20 + 2); /* and the versions */
}

static void a_domain_has_the_same_messages_alone_and_in_a_crowd(void **state)
{
    struct crowd *crowd = *state, *alone = crowd_new();
    crowd->settings->plan.lowest_written = alone->settings->plan.lowest_written = LEVEL_DEBUG;
    crowd->conditions->jitter_us = 50000;
    crowd_operator(alone, 1, false);
    crowd_domains(crowd, 1, 0, 20);
    crowd_domains(alone, 1, 13, 1);
    crowd_scan(crowd);
    crowd_scan(alone);
    const json_t *one =
        json_object_get(json_object_get(crowd->records, "d13-op1.test"), "messages");
    assert_true(json_array_size(one) > 50);
    assert_true(json_equal(
        one, json_object_get(json_object_get(alone->records, "d13-op1.test"), "messages")));
    crowd_free(alone);
}

static void a_failure_is_held_only_briefly(void **state)
{
    struct world *w = ((struct crowd *)*state)->world;
    world_add(w, "test", "host NS ns.host\nns.host A 11.5.0.1\nlate NS a.host");
    world_zone(w, "late.test", "11.5.0.2", SOA "@ NS a.host.test.");
    assert_non_null(record_message(world_test(w, "late.test", "basic02"), "B02_NS_NO_IP_ADDR"));
    world_zone(w, "host.test", "11.5.0.1", SOA "a A 11.5.0.2");
    assert_non_null(record_message(world_test(w, "late.test", "basic02"), "B02_NS_NO_IP_ADDR"));
    for (int64_t until_us = fake_link_elapsed_us(world_link(w)) + 31000000;
         fake_link_elapsed_us(world_link(w)) < until_us;)
        fake_link_step(world_link(w));
    assert_tags(world_test(w, "late.test", "basic02"), "");
}

static void a_cycle_does_not_hide_the_server_that_works(void **state)
{
    struct world *w = ((struct crowd *)*state)->world;
    world_add(
        w, "test",
        "x NS ns.y\nx NS z.z\ny NS ns.x\nz NS z.z\nz.z A 11.5.0.1\nuser NS ns.x\nuser2 NS ns.y");
    world_zone(w, "z.test", "11.5.0.1", SOA "z A 11.5.0.1");
    world_rule(w, (struct rule){.address = WORLD_TLD1, .qname = "x.test", .rcode = RCODE_SERVFAIL});
    world_zone(w, "x.test", "11.5.0.1", SOA "ns A 11.5.0.2");
    world_zone(w, "y.test", "11.5.0.2", SOA "ns A 11.5.0.3");
    assert_field(world_test(w, "user.test", "basic02"), "nameservers.0.address", "\"11.5.0.2\"");
    assert_field(world_test(w, "user2.test", "basic02"), "nameservers.0.address", "\"11.5.0.3\"");
}

static void set_aa(const ldns_pkt *query, ldns_pkt *reply)
{
    (void)query;
    ldns_pkt_set_aa(reply, true);
}

static void a_referral_with_aa_is_followed(void **state)
{
    struct crowd *crowd = *state;
    world_rule(crowd->world, (struct rule){.edit = set_aa});
    crowd_domains(crowd, 1, 0, 1);
    crowd_scan(crowd);
    assert_crowd_healthy(crowd);
}

static void a_cycle_with_no_way_out_ends(void **state)
{
    struct world *w = ((struct crowd *)*state)->world;
    world_add(w, "test", "x NS ns.y\ny NS ns.x");
    assert_tags(world_test(w, "x.test", "basic02"), "B02_NO_WORKING_NS B02_NS_NO_IP_ADDR");
}

static void an_alias_brings_no_address_from_another_zone(void **state)
{
    struct world *w = ((struct crowd *)*state)->world;
    world_domain(w, "liar.test", NULL);
    world_add(w, "test", "user NS alias.liar");
    world_rule(w, (struct rule){
                      .qname = "alias.liar.test",
                      .type = TYPE_A,
                      .answer = "alias.liar.test. CNAME a.op1.test.\na.op1.test. A 11.66.66.66"});
    assert_field(world_test(w, "user.test", "basic02"), "nameservers.0.address", "\"11.10.1.1\"");
    assert_int_equal(world_queries(w, "11.66.66.66", 0), 0);
}

static void given_addresses_stay_out_of_other_tests(void **state)
{
    struct world *w = ((struct crowd *)*state)->world;
    world_add(w, "test", "user NS a.op1");
    json_t *given = world_test_given(w, "new.test", "basic02", "a.op1.test/11.7.7.7", NULL);
    assert_field(given, "nameservers.0.address", "\"11.7.7.7\"");
    assert_field(given, "parent_source", "\"given\"");
    assert_field(world_test(w, "user.test", "basic02"), "nameservers.0.address", "\"11.10.1.1\"");
}

static void a_private_address_is_reported_and_never_contacted(void **state)
{
    struct world *w = ((struct crowd *)*state)->world;
    world_add(w, "test", "inside NS ns.inside\nns.inside A 10.0.0.1");
    json_t *record = world_test(w, "inside.test", NULL);
    assert_tags(record, "A01_LOCAL_USE_ADDR A01_NO_GLOBALLY_REACHABLE_ADDR");
    assert_field(record, "outcome", "\"fail\"");
    assert_field(record, "nameservers.0.not_contacted", "\"private address\"");
    assert_field(record, "nameservers.0.answered", "null");
    assert_int_equal(world_queries(w, "10.0.0.1", 0), 0);
}

static void an_excluded_operator_is_unknown_and_not_broken(void **state)
{
    struct crowd *crowd = *state;
    struct prefix prefixes[2];
    assert_true(prefix_from_text("11.10.0.0/16", &prefixes[0]) &&
                prefix_from_text("11.20.0.0/16", &prefixes[1]));
    crowd->settings->excluded_prefixes = prefixes;
    crowd->settings->excluded_prefix_count = 2;
    crowd_domains(crowd, 1, 0, 1);
    crowd_scan(crowd);
    assert_int_equal(crowd_count_outcome(crowd, "unknown"), 1);
    assert_int_equal(crowd_count_tag(crowd, "", "") + world_queries(crowd->world, "11.10.1.1", 0),
                     0);
}

static void a_parent_out_of_reach_is_unknown_and_not_missing(void **state)
{
    struct crowd *crowd = *state;
    crowd->settings->plan.family_off[FAMILY_IPV4] = true;
    json_t *record = world_test(crowd->world, "op1.test", NULL);
    assert_tags(record, "");
    assert_field(record, "outcome", "\"unknown\"");
}

static void a_filter_changes_the_level_and_the_outcome(void **state)
{
    struct crowd *crowd = *state;
    const char *values[] = {"op1.test"};
    struct filter_condition condition = {"domain", values, 1};
    struct log_filter filter = {catalogue_index(TESTCASE_BASIC01, TAG_B01_CHILD_FOUND), LEVEL_ERROR,
                                &condition, 1};
    crowd->settings->plan.filters = &filter;
    crowd->settings->plan.filter_count = 1;
    crowd_operator(crowd, 2, false);
    assert_field(world_test(crowd->world, "op1.test", "basic01"), "outcome", "\"fail\"");
    assert_field(world_test(crowd->world, "op2.test", "basic01"), "outcome", "\"pass\"");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        CROWD_TEST(what_is_true_of_a_server_is_asked_once),
        CROWD_TEST(a_domain_has_the_same_messages_alone_and_in_a_crowd),
        CROWD_TEST(a_failure_is_held_only_briefly),
        CROWD_TEST(a_cycle_does_not_hide_the_server_that_works),
        CROWD_TEST(a_referral_with_aa_is_followed),
        CROWD_TEST(a_cycle_with_no_way_out_ends),
        CROWD_TEST(an_alias_brings_no_address_from_another_zone),
        CROWD_TEST(given_addresses_stay_out_of_other_tests),
        CROWD_TEST(a_private_address_is_reported_and_never_contacted),
        CROWD_TEST(an_excluded_operator_is_unknown_and_not_broken),
        CROWD_TEST(a_parent_out_of_reach_is_unknown_and_not_missing),
        CROWD_TEST(a_filter_changes_the_level_and_the_outcome),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
