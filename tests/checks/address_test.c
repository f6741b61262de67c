/* ADDRESS01 to ADDRESS03 on the fake network. */
#include "tests/checks/fresh_world.h"

#define REVERSE_SERVER "11.0.2.1"
#define PTR1 "53.0.1.11 PTR ns1.d.test.\n"
#define PTR2 "53.0.2.11 PTR ns2.d.test.\n"

static void add_domain_with_reverse(struct world *world, const char *records)
{
    world_domain(world, "d.test", "");
    world_add(world, ".", "in-addr.arpa. NS ns.in-addr.arpa.\nns.in-addr.arpa. A " REVERSE_SERVER);
    world_zone(world, "in-addr.arpa", REVERSE_SERVER, SOA_RECORD "@ NS ns\nns A " REVERSE_SERVER);
    world_add(world, "in-addr.arpa", records);
}

static void healthy_addresses(void **state)
{
    add_domain_with_reverse(*state, PTR1 PTR2 "53.0.2.11 PTR also.d.test.");
    json_t *record = world_test(*state, "d.test", "address");
    assert_tags(record,
                "A01_GLOBALLY_REACHABLE_ADDR NAMESERVERS_IP_WITH_REVERSE NAMESERVER_IP_PTR_MATCH");
    assert_arg(record, "A01_GLOBALLY_REACHABLE_ADDR", "ns_list", "[" NS1 "," NS2 "]");
}

static void special_addresses_are_sorted_by_use(void **state)
{
    world_add(*state, "test", "d NS a.d\na.d A 10.0.0.1\na.d A 198.18.0.1\na.d AAAA 2001:db8::1");
    json_t *record = world_test(*state, "d.test", "address01");
    assert_tags(record, "A01_LOCAL_USE_ADDR A01_ADDR_NOT_GLOBALLY_REACHABLE A01_DOCUMENTATION_ADDR "
                        "A01_NO_GLOBALLY_REACHABLE_ADDR");
    assert_arg(record, "A01_LOCAL_USE_ADDR", "ns_list", "[\"a.d.test/10.0.0.1\"]");
    assert_arg(record, "A01_ADDR_NOT_GLOBALLY_REACHABLE", "ns_list", "[\"a.d.test/198.18.0.1\"]");
    assert_arg(record, "A01_DOCUMENTATION_ADDR", "ns_list", "[\"a.d.test/2001:db8::1\"]");
}

static void no_addresses_at_all(void **state)
{
    world_add(*state, "test", "d NS gone.test.");
    assert_tags(world_test(*state, "d.test", "address01"), "A01_NO_NAME_SERVERS_FOUND");
}

static void a_missing_ptr_gates_the_comparison(void **state)
{
    add_domain_with_reverse(*state, PTR1);
    json_t *record = world_test(*state, "d.test", "address");
    assert_tags(record, "A01_GLOBALLY_REACHABLE_ADDR NAMESERVER_IP_WITHOUT_REVERSE");
    assert_arg(record, "NAMESERVER_IP_WITHOUT_REVERSE", "ns_ip", "\"" WORLD_NS2 "\"");
    assert_true(was_skipped(record, "ADDRESS03"));
    assert_tags(world_test(*state, "d.test", "address03"), "NAMESERVER_IP_WITHOUT_REVERSE");
}

static void a_silent_reverse_zone(void **state)
{
    add_domain_with_reverse(*state, PTR1 PTR2);
    RULE(*state, .address = REVERSE_SERVER, .qname = "53.0.2.11.in-addr.arpa", .drop = true);
    json_t *record = world_test(*state, "d.test", "address02");
    assert_tags(record, "NO_RESPONSE_PTR_QUERY");
    assert_arg(record, "NO_RESPONSE_PTR_QUERY", "domain", "\"53.0.2.11.in-addr.arpa\"");
}

static void a_reverse_zone_that_may_not_be_asked(void **state)
{
    world_domain(*state, "d.test", "");
    world_add(*state, ".", "in-addr.arpa. NS ns.in-addr.arpa.\nns.in-addr.arpa. A 10.0.0.1");
    json_t *record = world_test(*state, "d.test", "address");
    assert_tags(record, "A01_GLOBALLY_REACHABLE_ADDR");
    assert_true(was_skipped(record, "ADDRESS02"));
}

static void a_ptr_behind_an_alias_names_other_hosts(void **state)
{
    add_domain_with_reverse(*state, PTR1 "53.0.2.11 CNAME x\nx PTR b.test.\nx PTR a.test.");
    json_t *record = world_test(*state, "d.test", "address03");
    assert_tags(record, "NAMESERVER_IP_PTR_MISMATCH");
    assert_arg(record, "NAMESERVER_IP_PTR_MISMATCH", "names", "[\"a.test\",\"b.test\"]");
    assert_arg(record, "NAMESERVER_IP_PTR_MISMATCH", "nsname", "\"ns2.d.test\"");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        WORLD_TEST(healthy_addresses),
        WORLD_TEST(special_addresses_are_sorted_by_use),
        WORLD_TEST(no_addresses_at_all),
        WORLD_TEST(a_missing_ptr_gates_the_comparison),
        WORLD_TEST(a_silent_reverse_zone),
        WORLD_TEST(a_reverse_zone_that_may_not_be_asked),
        WORLD_TEST(a_ptr_behind_an_alias_names_other_hosts),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
