/* DELEGATION01 to DELEGATION07 on the fake network. */
#include <stdio.h>

#include "tests/checks/fresh_world.h"

static json_t *test_zone(struct world *world, const char *tests, const char *parent,
                         const char *child)
{
    world_add(world, "test", parent);
    world_zone(world, "d.test", BOTH_ADDRESSES, child);
    return world_test(world, "d.test", tests);
}

static void a_healthy_delegation(void **state)
{
    json_t *record = test_zone(*state, "delegation", DELEGATION, SOA_RECORD NS_RECORDS);
    assert_tags(record, "ENOUGH_NS_DEL ENOUGH_NS_CHILD ENOUGH_IPV4_NS_DEL ENOUGH_IPV4_NS_CHILD "
                        "NO_IPV6_NS_DEL NO_IPV6_NS_CHILD DEL_DISTINCT_NS_IP CHILD_DISTINCT_NS_IP "
                        "DISTINCT_IP_ADDRESS REFERRAL_SIZE_OK ARE_AUTHORITATIVE NO_NS_CNAME "
                        "SOA_EXISTS NAMES_MATCH");
    assert_arg(record, "ENOUGH_IPV4_NS_DEL", "ns_list", "[" NS1 "," NS2 "]");
    assert_arg(record, "ARE_AUTHORITATIVE", "nsname_list", "[\"ns1.d.test\",\"ns2.d.test\"]");
    /* Header and question 271, two NS records of 18, and an A record of 16. */
    assert_arg(record, "REFERRAL_SIZE_OK", "size", "323");
}

static void names_are_counted_and_not_addresses(void **state)
{
    json_t *record =
        test_zone(*state, "delegation01", "d NS ns1.d\nns1.d A " WORLD_NS1 "\nns1.d A " WORLD_NS2,
                  SOA_RECORD NS_RECORDS "ns1 AAAA 2a00::1\nns2 AAAA 2a00::2");
    assert_tags(record, "NOT_ENOUGH_NS_DEL NOT_ENOUGH_IPV4_NS_DEL NO_IPV6_NS_DEL ENOUGH_NS_CHILD "
                        "ENOUGH_IPV4_NS_CHILD ENOUGH_IPV6_NS_CHILD");
    assert_arg(record, "NOT_ENOUGH_IPV4_NS_DEL", "count", "1");
}

static void the_zone_lists_too_few(void **state)
{
    json_t *record = test_zone(*state, "delegation01", DELEGATION "ns1.d AAAA 2a00::1",
                               SOA_RECORD "@ NS ns1\nns1 AAAA 2a00::1");
    assert_tags(record, "ENOUGH_NS_DEL ENOUGH_IPV4_NS_DEL NOT_ENOUGH_IPV6_NS_DEL "
                        "NOT_ENOUGH_NS_CHILD NO_IPV4_NS_CHILD NOT_ENOUGH_IPV6_NS_CHILD");
}

static void a_zone_that_may_not_be_asked_lacks_nothing(void **state)
{
    json_t *record =
        test_zone(*state, "delegation01 delegation02 delegation07",
                  "d NS ns1.d\nd NS ns2.d\nns1.d A 10.0.0.1\nns2.d A 10.0.0.2", SOA_RECORD);
    assert_tags(record, "ENOUGH_NS_DEL ENOUGH_IPV4_NS_DEL NO_IPV6_NS_DEL DEL_DISTINCT_NS_IP");
    assert_true(was_skipped(record, "DELEGATION07"));
}

static void the_glue_repeats_an_address(void **state)
{
    json_t *record = test_zone(*state, "delegation02",
                               "d NS ns1.d\nd NS ns2.d\nns1.d A " WORLD_NS1 "\nns2.d A " WORLD_NS1,
                               SOA_RECORD NS_RECORDS);
    assert_tags(record, "DEL_NS_SAME_IP CHILD_DISTINCT_NS_IP SAME_IP_ADDRESS");
    assert_arg(record, "DEL_NS_SAME_IP", "ns_ip", "\"" WORLD_NS1 "\"");
    assert_arg(record, "DEL_NS_SAME_IP", "nsname_list", "[\"ns1.d.test\",\"ns2.d.test\"]");
}

static void the_zone_repeats_an_address(void **state)
{
    assert_tags(test_zone(*state, "delegation02", DELEGATION,
                          SOA_RECORD NS_RECORDS "@ NS ns3\nns3 A " WORLD_NS2),
                "DEL_DISTINCT_NS_IP CHILD_NS_SAME_IP SAME_IP_ADDRESS");
}

/* Three names with no address: 271, then 12 for each record, labels of 64 + 64 + 3, of 64 with a
 * pointer, and of 1 + `length` with a pointer. */
static json_t *test_long_names(struct world *world, const char *domain, int length)
{
    char text[400];
    snprintf(text, sizeof text, "%s. NS %063d.%063d.x.\n%s. NS %063d.x.\n%s. NS %0*d.x.", domain, 1,
             2, domain, 3, domain, length, 4);
    world_add(world, "test", text);
    return world_test(world, domain, "delegation03");
}

static void a_referral_at_the_limit(void **state)
{
    assert_arg(test_long_names(*state, "d.test", 5), "REFERRAL_SIZE_OK", "size", "512");
    assert_arg(test_long_names(*state, "e.test", 6), "REFERRAL_SIZE_TOO_LARGE", "size", "513");
}

static void a_referral_has_glue_for_each_family_that_needs_it(void **state)
{
    /* ns1 and ns2 take 18 each, a.other 21, and the AAAA record 28. No A record is needed. */
    json_t *record =
        world_test_given(*state, "d.test", "delegation03",
                         "ns1.d.test/11.1.0.53 ns2.d.test/2a00::1 a.other/11.2.0.53", NULL);
    assert_arg(record, "REFERRAL_SIZE_OK", "size", "356");
}

static void every_address_and_transport_must_be_authoritative(void **state)
{
    add_dual_stack_domain(*state);
    RULE(*state, .address = NS1_IPV6, .only_tcp = true, .no_aa = true);
    RULE(*state, .address = WORLD_NS2, .drop = true);
    json_t *record = world_test(*state, "d.test", "delegation04");
    assert_tags(record, "IS_NOT_AUTHORITATIVE");
    assert_field(record, "messages.0.args",
                 "{\"ns\":\"ns1.d.test/" NS1_IPV6 "\",\"proto\":\"TCP\"}");
}

static void a_family_that_is_off_costs_no_success(void **state)
{
    add_dual_stack_domain(*state);
    world_settings(*state)->plan.family_off[FAMILY_IPV6] = true;
    assert_tags(world_test(*state, "d.test", "delegation04 delegation05 delegation06"),
                "ARE_AUTHORITATIVE NO_NS_CNAME SOA_EXISTS");
}

static void aliases_in_below_and_outside_the_zone(void **state)
{
    world_domain(*state, "host.test", "a CNAME ns1");
    world_zone(*state, "sub.d.test", "11.3.0.53",
               SOA_RECORD "@ NS ns\nns A 11.3.0.53\na CNAME ns1.d.test.");
    json_t *record =
        test_zone(*state, "delegation05", DELEGATION,
                  SOA_RECORD NS_RECORDS "@ NS a\na CNAME ns1\n@ NS a.host.test.\n"
                                        "@ NS a.sub\nsub NS ns.sub\nns.sub A 11.3.0.53");
    assert_tags(record, "NS_IS_CNAME");
    assert_arg(record, "NS_IS_CNAME", "nsname", "\"a.d.test\"");
    assert_arg(record, "NS_IS_CNAME", "nsname", "\"a.sub.d.test\"");
    assert_arg(record, "NS_IS_CNAME", "nsname", "\"a.host.test\"");
}

static void a_name_server_that_does_not_exist(void **state)
{
    json_t *record =
        test_zone(*state, "delegation05", DELEGATION, SOA_RECORD NS_RECORDS "@ NS ns3");
    assert_tags(record, "UNEXPECTED_RCODE NO_NS_CNAME");
    assert_arg(record, "UNEXPECTED_RCODE", "query_name", "\"ns3.d.test\"");
    assert_arg(record, "UNEXPECTED_RCODE", "rcode", "\"NXDOMAIN\"");
}

static void one_server_has_no_soa(void **state)
{
    RULE(*state, .address = WORLD_NS2, .type = TYPE_SOA, .answer = "d.test. TXT none");
    json_t *record = test_zone(*state, "delegation06", DELEGATION, SOA_RECORD NS_RECORDS);
    assert_tags(record, "SOA_NOT_EXISTS");
    assert_arg(record, "SOA_NOT_EXISTS", "ns", NS2);
}

static void silence_proves_no_soa_and_no_authority(void **state)
{
    world_add(*state, "test", DELEGATION);
    assert_tags(world_test(*state, "d.test", "delegation04 delegation06"), "");
}

static void the_names_differ_in_part(void **state)
{
    json_t *record = test_zone(*state, "delegation07", DELEGATION, SOA_RECORD "@ NS ns1\n@ NS ns3");
    assert_tags(record, "EXTRA_NAME_PARENT EXTRA_NAME_CHILD");
    assert_arg(record, "EXTRA_NAME_PARENT", "extra", "[\"ns2.d.test\"]");
    assert_arg(record, "EXTRA_NAME_CHILD", "extra", "[\"ns3.d.test\"]");
}

static void the_names_differ_wholly(void **state)
{
    json_t *record = test_zone(*state, "delegation07", DELEGATION, SOA_RECORD "@ NS ns3");
    assert_tags(record, "EXTRA_NAME_PARENT EXTRA_NAME_CHILD TOTAL_NAME_MISMATCH");
    assert_arg(record, "TOTAL_NAME_MISMATCH", "glue", "[\"ns1.d.test\",\"ns2.d.test\"]");
    assert_arg(record, "TOTAL_NAME_MISMATCH", "child", "[\"ns3.d.test\"]");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        WORLD_TEST(a_healthy_delegation),
        WORLD_TEST(names_are_counted_and_not_addresses),
        WORLD_TEST(the_zone_lists_too_few),
        WORLD_TEST(a_zone_that_may_not_be_asked_lacks_nothing),
        WORLD_TEST(the_glue_repeats_an_address),
        WORLD_TEST(the_zone_repeats_an_address),
        WORLD_TEST(a_referral_at_the_limit),
        WORLD_TEST(a_referral_has_glue_for_each_family_that_needs_it),
        WORLD_TEST(every_address_and_transport_must_be_authoritative),
        WORLD_TEST(a_family_that_is_off_costs_no_success),
        WORLD_TEST(aliases_in_below_and_outside_the_zone),
        WORLD_TEST(a_name_server_that_does_not_exist),
        WORLD_TEST(one_server_has_no_soa),
        WORLD_TEST(silence_proves_no_soa_and_no_authority),
        WORLD_TEST(the_names_differ_in_part),
        WORLD_TEST(the_names_differ_wholly),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
