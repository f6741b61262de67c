/* BASIC01 to BASIC03 on the fake network. */
#include "tests/checks/fresh_world.h"

#define TLD1 "\"a.nic.test/" WORLD_TLD1 "\""
#define TLD2 "\"b.nic.test/" WORLD_TLD2 "\""

static void a_healthy_domain(void **state)
{
    world_domain(*state, "d.test", "");
    json_t *record = world_test(*state, "d.test", "basic");
    assert_tags(record, "B01_PARENT_FOUND B01_CHILD_FOUND B02_AUTH_RESPONSE_SOA");
    assert_arg(record, "B01_PARENT_FOUND", "domain", "\"test\"");
    assert_arg(record, "B01_PARENT_FOUND", "ns_list", "[" TLD1 "," TLD2 "]");
    assert_arg(record, "B02_AUTH_RESPONSE_SOA", "ns_list", "[" NS1 "," NS2 "]");
    assert_true(was_skipped(record, "BASIC03"));
}

static void the_root_and_given_servers_need_no_parent(void **state)
{
    assert_tags(world_test(*state, ".", "basic01"), "B01_CHILD_FOUND B01_ROOT_HAS_NO_PARENT");
    assert_tags(world_test_given(*state, "d.test", "basic01", "ns1.d.test/" WORLD_NS1, NULL),
                "B01_CHILD_FOUND B01_PARENT_DISREGARDED");
}

static void a_name_that_is_not_delegated(void **state)
{
    json_t *record = world_test(*state, "d.test", NULL);
    assert_tags(record, "B01_PARENT_FOUND B01_NO_CHILD");
    assert_arg(record, "B01_NO_CHILD", "domain_super", "\"test\"");
    assert_true(was_skipped(record, "BASIC02"));
    assert_tags(world_test(*state, "d.test", "basic02"), "B02_NO_DELEGATION");
}

static void a_parent_whose_servers_fail(void **state)
{
    RULE(*state, .address = WORLD_TLD1, .rcode = RCODE_SERVFAIL);
    RULE(*state, .address = WORLD_TLD2, .drop = true);
    json_t *record = world_test(*state, "d.test", "basic01");
    assert_tags(record, "B01_PARENT_NOT_FOUND B01_NO_CHILD");
    assert_arg(record, "B01_SERVER_ZONE_ERROR", "ns", TLD2);
    assert_arg(record, "B01_SERVER_ZONE_ERROR", "query_name", "\"test\"");
}

static void one_parent_server_has_an_alias(void **state)
{
    world_domain(*state, "d.test", "");
    RULE(*state, .address = WORLD_TLD2, .qname = "d.test", .answer = "d.test. CNAME e.test.");
    json_t *record = world_test(*state, "d.test", "basic01");
    assert_tags(record, "B01_PARENT_FOUND B01_CHILD_FOUND B01_INCONSISTENT_DELEGATION");
    assert_arg(record, "B01_INCONSISTENT_DELEGATION", "ns_list", "[" TLD2 "]");
}

static void parent_servers_have_different_dnames(void **state)
{
    world_add(*state, "test", "d DNAME one.test.");
    RULE(*state, .address = WORLD_TLD2, .type = TYPE_DNAME, .answer = "d.test. DNAME two.test.");
    json_t *record = world_test(*state, "d.test", "basic01");
    assert_tags(record, "B01_PARENT_FOUND B01_NO_CHILD B01_CHILD_IS_ALIAS B01_INCONSISTENT_ALIAS");
    assert_arg(record, "B01_CHILD_IS_ALIAS", "domain_target", "\"one.test\"");
    assert_arg(record, "B01_CHILD_IS_ALIAS", "domain_target", "\"two.test\"");
}

static void parent_servers_disagree_on_the_zone_cut(void **state)
{
    const char *tld = SOA_RECORD "@ NS a.nic\n@ NS b.nic\na.nic A " WORLD_TLD1
                                 "\nb.nic A " WORLD_TLD2 "\nx.co NS ns.x.co";
    world_add(*state, ".", "other. NS a.nic.test.\nother. NS b.nic.test.");
    world_zone(*state, "other", WORLD_TLD1 " " WORLD_TLD2, tld);
    world_zone(*state, "co.other", WORLD_TLD2, SOA_RECORD "@ NS b.nic.test.\nx NS ns.x");
    json_t *record = world_test(*state, "x.co.other", "basic01");
    assert_tags(record, "B01_PARENT_FOUND B01_PARENT_UNDETERMINED B01_CHILD_FOUND");
    assert_arg(record, "B01_PARENT_FOUND", "domain", "\"other\"");
    assert_arg(record, "B01_PARENT_FOUND", "domain", "\"co.other\"");
}

static void one_working_server_is_enough(void **state)
{
    world_domain(*state, "d.test", "");
    RULE(*state, .address = WORLD_NS1, .drop = true);
    json_t *record = world_test(*state, "d.test", "basic02");
    assert_tags(record, "B02_AUTH_RESPONSE_SOA");
    assert_arg(record, "B02_AUTH_RESPONSE_SOA", "ns_list", "[" NS2 "]");
}

static void each_server_fails_in_its_own_way(void **state)
{
    world_domain(*state, "d.test", "");
    world_add(*state, "test",
              "d NS ns3.d\nns3.d A 11.3.0.53\nd NS ns4.d\nns4.d A 11.4.0.53\nd NS gone.test.");
    world_zone(*state, "else.test", "11.4.0.53", SOA_RECORD);
    RULE(*state, .address = WORLD_NS1, .no_aa = true);
    RULE(*state, .address = WORLD_NS2, .type = TYPE_SOA, .answer = "d.test. TXT none");
    json_t *record = world_test(*state, "d.test", "basic02");
    assert_tags(record, "B02_NO_WORKING_NS B02_NS_NOT_AUTH B02_NS_BROKEN B02_NS_NO_RESPONSE "
                        "B02_UNEXPECTED_RCODE B02_NS_NO_IP_ADDR");
    assert_arg(record, "B02_NS_NOT_AUTH", "ns", NS1);
    assert_arg(record, "B02_NS_BROKEN", "ns", NS2);
    assert_arg(record, "B02_NS_NO_RESPONSE", "ns", "\"ns3.d.test/11.3.0.53\"");
    assert_arg(record, "B02_UNEXPECTED_RCODE", "rcode", "\"REFUSED\"");
    assert_arg(record, "B02_NS_NO_IP_ADDR", "nsname", "\"gone.test\"");
}

static void private_servers_are_not_called_broken(void **state)
{
    world_add(*state, "test", "d NS ns1.d\nns1.d A 10.0.0.53");
    json_t *record = world_test(*state, "d.test", "basic");
    assert_tags(record, "B01_PARENT_FOUND B01_CHILD_FOUND");
    assert_true(was_skipped(record, "BASIC02"));
    record = world_test(*state, "d.test", "basic02 basic03");
    assert_true(was_skipped(record, "BASIC02"));
    assert_true(was_skipped(record, "BASIC03"));
}

static void a_name_in_a_private_zone_has_no_address(void **state)
{
    world_add(*state, "test", "d NS a.host\nhost NS ns.host\nns.host A 10.0.0.53");
    assert_tags(world_test(*state, "d.test", "basic02"), "B02_NO_WORKING_NS B02_NS_NO_IP_ADDR");
}

static void a_broken_zone_that_serves_www(void **state)
{
    world_domain(*state, "d.test", "www A 11.9.9.9");
    RULE(*state, .address = WORLD_NS1, .type = TYPE_SOA, .drop = true);
    RULE(*state, .address = WORLD_NS2, .rcode = RCODE_SERVFAIL);
    json_t *record = world_test(*state, "d.test", "basic");
    assert_arg(record, "HAS_A_RECORDS", "ns", NS1);
    assert_arg(record, "HAS_A_RECORDS", "domain", "\"www.d.test\"");
    assert_arg(record, "NO_A_RECORDS", "ns", NS2);
    assert_null(record_message(record, "A_QUERY_NO_RESPONSES"));
}

static void a_silent_zone_serves_nothing(void **state)
{
    world_add(*state, "test", DELEGATION);
    assert_tags(world_test(*state, "d.test", "basic03"), "A_QUERY_NO_RESPONSES");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        WORLD_TEST(a_healthy_domain),
        WORLD_TEST(the_root_and_given_servers_need_no_parent),
        WORLD_TEST(a_name_that_is_not_delegated),
        WORLD_TEST(a_parent_whose_servers_fail),
        WORLD_TEST(one_parent_server_has_an_alias),
        WORLD_TEST(parent_servers_have_different_dnames),
        WORLD_TEST(parent_servers_disagree_on_the_zone_cut),
        WORLD_TEST(one_working_server_is_enough),
        WORLD_TEST(each_server_fails_in_its_own_way),
        WORLD_TEST(private_servers_are_not_called_broken),
        WORLD_TEST(a_name_in_a_private_zone_has_no_address),
        WORLD_TEST(a_broken_zone_that_serves_www),
        WORLD_TEST(a_silent_zone_serves_nothing),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
