/* CONSISTENCY01 to CONSISTENCY06 on the fake network. */
#include "tests/checks/fresh_world.h"

#define SOA(names, numbers) "d.test. SOA " names " " numbers
#define SERIAL(number) SOA("a. b.", number " 2 3 4 5")
#define AGREEMENT                                                                                  \
    "ONE_SOA_SERIAL SOA_SERIAL ONE_SOA_RNAME ONE_SOA_TIME_PARAMETER_SET ONE_NS_SET "               \
    "ADDRESSES_MATCH ONE_SOA_MNAME"

static json_t *test_answers(struct world *world, const char *tests, uint16_t type,
                            const char *first, const char *second)
{
    world_domain(world, "d.test", "");
    RULE(world, .address = WORLD_NS1, .type = type, .answer = first);
    RULE(world, .address = WORLD_NS2, .type = type, .answer = second);
    return world_test(world, "d.test", tests);
}

static json_t *test_glue(struct world *world, const char *parent, const char *child)
{
    world_add(world, "test", parent);
    world_zone(world, "d.test", BOTH_ADDRESSES, child);
    return world_test(world, "d.test", "consistency05");
}

static void servers_agree(void **state)
{
    add_dual_stack_domain(*state);
    json_t *record = world_test(*state, "d.test", "consistency");
    assert_tags(record, AGREEMENT);
    assert_arg(record, "ONE_SOA_SERIAL", "serial", "1");
    assert_arg(record, "ONE_SOA_RNAME", "rname", "\"hostmaster.d.test\"");
    assert_arg(record, "ONE_SOA_MNAME", "mname", "\"ns1.d.test\"");
    assert_arg(record, "ONE_SOA_TIME_PARAMETER_SET", "expire", "1209600");
    assert_arg(record, "ONE_NS_SET", "nsname_list", "[\"ns1.d.test\",\"ns2.d.test\"]");
}

static void servers_that_fail_or_are_withheld_do_not_disagree(void **state)
{
    add_dual_stack_domain(*state);
    world_settings(*state)->plan.family_off[FAMILY_IPV6] = true;
    RULE(*state, .address = WORLD_NS2, .rcode = RCODE_REFUSED);
    json_t *record = world_test(*state, "d.test", "consistency");
    assert_tags(record, AGREEMENT);
    assert_arg(record, "NO_RESPONSE_SOA_QUERY", "ns", NS2);
    assert_arg(record, "NO_RESPONSE_NS_QUERY", "ns", NS2);
    assert_arg(record, "CHILD_NS_FAILED", "ns", NS2);
    assert_null(record_message(record, "NO_RESPONSE"));
}

static void serials_are_ordered_round_the_end(void **state)
{
    json_t *record =
        test_answers(*state, "consistency01", TYPE_SOA, SERIAL("3"), SERIAL("4294967290"));
    assert_tags(record, "MULTIPLE_SOA_SERIALS SOA_SERIAL_VARIATION SOA_SERIAL");
    assert_arg(record, "SOA_SERIAL_VARIATION", "serial_min", "4294967290");
    assert_arg(record, "SOA_SERIAL_VARIATION", "serial_max", "3");
    assert_arg(record, "SOA_SERIAL", "ns_list", "[" NS2 "]");
}

static void serials_with_no_order(void **state)
{
    json_t *record =
        test_answers(*state, "consistency01", TYPE_SOA, SERIAL("2147483658"), SERIAL("10"));
    assert_arg(record, "SOA_SERIAL_VARIATION", "serial_min", "10");
    assert_arg(record, "SOA_SERIAL_VARIATION", "serial_max", "2147483658");
}

static void other_soa_fields_differ(void **state)
{
    json_t *record = test_answers(*state, "consistency02 consistency03 consistency06", TYPE_SOA,
                                  SOA("a. b.", "1 2 3 4 5"), SOA("c. d.", "1 2 3 4 6"));
    assert_tags(record, "MULTIPLE_SOA_RNAMES SOA_RNAME MULTIPLE_SOA_TIME_PARAMETER_SET "
                        "SOA_TIME_PARAMETER_SET MULTIPLE_SOA_MNAMES");
    assert_arg(record, "SOA_RNAME", "rname", "\"d\"");
    assert_arg(record, "SOA_TIME_PARAMETER_SET", "minimum", "6");
    assert_arg(record, "MULTIPLE_SOA_MNAMES", "count", "2");
}

static void the_order_and_case_of_ns_records_do_not_count(void **state)
{
    assert_tags(test_answers(*state, "consistency04", TYPE_NS,
                             "d.test. 60 NS ns1.d.test.\nd.test. 60 NS ns2.d.test.",
                             "d.test. 60 NS NS2.d.test.\nD.test. 60 NS ns1.d.test."),
                "ONE_NS_SET");
}

static void the_ttl_of_ns_records_counts(void **state)
{
    assert_tags(test_answers(*state, "consistency04", TYPE_NS, "d.test. 60 NS ns1.d.test.",
                             "d.test. 61 NS ns1.d.test."),
                "MULTIPLE_NS_SET NS_SET");
}

static void ns_names_differ(void **state)
{
    json_t *record = test_answers(*state, "consistency04", TYPE_NS, "d.test. NS ns1.d.test.",
                                  "d.test. NS ns2.d.test.");
    assert_arg(record, "MULTIPLE_NS_SET", "count", "2");
    assert_arg(record, "NS_SET", "nsname_list", "[\"ns2.d.test\"]");
    assert_arg(record, "NS_SET", "servers", "[" NS2 "]");
}

static void glue_is_out_of_date(void **state)
{
    json_t *record =
        test_glue(*state, "d NS ns1.d\nd NS ns2.d\nns1.d A " WORLD_NS1 "\nns2.d A 11.3.0.53",
                  SOA_RECORD NS_RECORDS);
    assert_tags(record, "IN_BAILIWICK_ADDR_MISMATCH EXTRA_ADDRESS_CHILD");
    assert_arg(record, "IN_BAILIWICK_ADDR_MISMATCH", "parent_addresses",
               "[" NS1 ",\"ns2.d.test/11.3.0.53\"]");
    assert_arg(record, "IN_BAILIWICK_ADDR_MISMATCH", "zone_addresses", "[" NS1 "," NS2 "]");
    assert_arg(record, "EXTRA_ADDRESS_CHILD", "ns_ip_list", "[" NS2 "]");
}

static void a_zone_without_addresses_is_not_lame(void **state)
{
    assert_tags(test_glue(*state, DELEGATION, SOA_RECORD "@ NS ns1\n@ NS ns2"),
                "IN_BAILIWICK_ADDR_MISMATCH");
}

static void a_lame_zone(void **state)
{
    world_add(*state, "test", DELEGATION);
    json_t *record = world_test(*state, "d.test", "consistency05");
    assert_tags(record, "CHILD_ZONE_LAME");
    assert_arg(record, "NO_RESPONSE", "ns", NS1);
}

static void a_withheld_zone_is_not_lame(void **state)
{
    assert_true(was_skipped(test_glue(*state, "d NS ns1.d\nns1.d A 10.0.0.1", SOA_RECORD),
                            "CONSISTENCY05"));
}

static void an_address_in_a_zone_below(void **state)
{
    world_zone(*state, "sub.d.test", "11.3.0.53",
               SOA_RECORD "@ NS ns\nns A 11.3.0.53\nns1 A " WORLD_NS1);
    assert_tags(test_glue(*state, "d NS ns1.sub.d\nns1.sub.d A " WORLD_NS1,
                          SOA_RECORD "@ NS ns1.sub\nsub NS ns.sub\nns.sub A 11.3.0.53"),
                "ADDRESSES_MATCH");
}

static void sibling_glue_is_out_of_date(void **state)
{
    world_domain(*state, "host.test", "a A " WORLD_NS2);
    json_t *record =
        test_glue(*state, "d NS a.host\na.host A " WORLD_NS1, SOA_RECORD "@ NS a.host.test.");
    assert_tags(record, "OUT_OF_BAILIWICK_ADDR_MISMATCH");
    assert_arg(record, "OUT_OF_BAILIWICK_ADDR_MISMATCH", "zone_addresses",
               "[\"a.host.test/" WORLD_NS2 "\"]");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        WORLD_TEST(servers_agree),
        WORLD_TEST(servers_that_fail_or_are_withheld_do_not_disagree),
        WORLD_TEST(serials_are_ordered_round_the_end),
        WORLD_TEST(serials_with_no_order),
        WORLD_TEST(other_soa_fields_differ),
        WORLD_TEST(the_order_and_case_of_ns_records_do_not_count),
        WORLD_TEST(the_ttl_of_ns_records_counts),
        WORLD_TEST(ns_names_differ),
        WORLD_TEST(glue_is_out_of_date),
        WORLD_TEST(a_zone_without_addresses_is_not_lame),
        WORLD_TEST(a_lame_zone),
        WORLD_TEST(a_withheld_zone_is_not_lame),
        WORLD_TEST(an_address_in_a_zone_below),
        WORLD_TEST(sibling_glue_is_out_of_date),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
