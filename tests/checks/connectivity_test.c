/* CONNECTIVITY01 to CONNECTIVITY04, and their facts, on the fake network. */
#include <stdio.h>

#include "tests/checks/fresh_world.h"

#define AS_SERVER "11.0.3.1"
#define ORIGIN1(text) "53.0.1.11.origin TXT \"" text "\"\n"
#define ORIGIN2(text) "53.0.2.11.origin TXT \"" text "\"\n"
#define DIVERSITY "connectivity03 connectivity04"
#define REACH "connectivity01 connectivity02"

static void add_as_service(struct world *world, const char *records)
{
    world_settings(world)->plan.asn_zone = (const dname *)"\3asn\4test";
    world_add(world, "test", "asn NS ns.asn\nns.asn A " AS_SERVER);
    world_zone(world, "asn.test", AS_SERVER, SOA_RECORD "@ NS ns\nns A " AS_SERVER);
    world_add(world, "asn.test", records);
}

static json_t *test_origins(struct world *world, const char *records)
{
    world_domain(world, "d.test", "");
    add_as_service(world, records);
    return world_test(world, "d.test", DIVERSITY);
}

static void healthy_servers_without_ipv6(void **state)
{
    world_domain(*state, "d.test", "");
    json_t *record = world_test(*state, "d.test", REACH);
    assert_tags(record, "");
    assert_field(record, "facts.ipv6", "false");
}

static void silence_on_one_transport(void **state)
{
    world_domain(*state, "d.test", "");
    RULE(*state, .address = WORLD_NS1, .only_udp = true, .drop = true);
    RULE(*state, .address = WORLD_NS2, .only_tcp = true, .drop = true);
    json_t *record = world_test(*state, "d.test", REACH);
    assert_tags(record, "CN01_NO_RESPONSE_UDP CN02_NO_RESPONSE_TCP");
    assert_arg(record, "CN01_NO_RESPONSE_UDP", "ns", NS1);
    assert_arg(record, "CN02_NO_RESPONSE_TCP", "ns", NS2);
}

static void each_fault_of_each_question(void **state)
{
    (void)state;
    static const struct {
        struct rule rule;
        const char *before, *after; /* the type, in the tag */
    } faults[] = {
        {{.drop = true}, "NO_RESPONSE_", "_QUERY"},
        {{.rcode = RCODE_SERVFAIL}, "UNEXPECTED_RCODE_", "_QUERY"},
        {{.answer = "d.test. TXT none"}, "MISSING_", "_RECORD"},
        {{.answer = "e.test. NS a.\ne.test. SOA a. b. 1 2 3 4 5"}, "WRONG_", "_RECORD"},
        {{.no_aa = true}, "", "_RECORD_NOT_AA"},
    };
    for (size_t i = 0; i < 2 * COUNT_OF(faults); i++) {
        struct rule rule = faults[i / 2].rule;
        rule.address = WORLD_NS2;
        rule.type = i % 2 ? TYPE_NS : TYPE_SOA;
        char fault[40], tags[120];
        snprintf(fault, sizeof fault, "%s%s%s", faults[i / 2].before, i % 2 ? "NS" : "SOA",
                 faults[i / 2].after);
        snprintf(tags, sizeof tags, "CN01_%s_UDP CN02_%s_TCP", fault, fault);
        struct world *world = world_new();
        world_domain(world, "d.test", "");
        world_rule(world, rule);
        assert_tags(world_test(world, "d.test", REACH), tags);
        world_free(world);
    }
}

static void faults_over_tcp_have_their_details(void **state)
{
    world_domain(*state, "d.test", "");
    RULE(*state, .address = WORLD_NS1, .only_tcp = true, .type = TYPE_SOA, .rcode = RCODE_NOTIMP);
    RULE(*state, .address = WORLD_NS2, .only_tcp = true, .type = TYPE_NS,
         .answer = "f.test. NS a.\ne.test. NS a.");
    json_t *record = world_test(*state, "d.test", REACH);
    assert_tags(record, "CN02_UNEXPECTED_RCODE_SOA_QUERY_TCP CN02_WRONG_NS_RECORD_TCP");
    assert_arg(record, "CN02_UNEXPECTED_RCODE_SOA_QUERY_TCP", "ns", NS1);
    assert_arg(record, "CN02_WRONG_NS_RECORD_TCP", "domain_found", "\"e.test\"");
    assert_arg(record, "CN02_WRONG_NS_RECORD_TCP", "domain_expected", "\"d.test\"");
}

/* Tests zones on the usual two servers, which refuse them unless they are `served`. */
static json_t *test_many(struct world *world, char letter, bool served)
{
    json_t *record = NULL;
    for (int i = 0; i < 8; i++) {
        char name[32], text[128];
        snprintf(name, sizeof name, "%c%d.test", letter, i);
        snprintf(text, sizeof text, "%s. NS ns1.d.test.\n%s. NS ns2.d.test.", name, name);
        world_add(world, "test", text);
        if (served) {
            world_zone(world, name, BOTH_ADDRESSES, SOA_RECORD);
            world_add(world, name, text);
        }
        record = world_test(world, name, "connectivity02 delegation04");
    }
    return record;
}

static void shared_probes_save_tcp_but_do_not_spread_lameness(void **state)
{
    world_settings(*state)->share_probes = true;
    world_domain(*state, "d.test", "");
    assert_tags(test_many(*state, 'a', false), "CN02_UNEXPECTED_RCODE_SOA_QUERY_TCP "
                                               "CN02_UNEXPECTED_RCODE_NS_QUERY_TCP "
                                               "IS_NOT_AUTHORITATIVE");
    assert_tags(test_many(*state, 'b', true), "ARE_AUTHORITATIVE");
    size_t before = world_queries(*state, WORLD_NS1, TYPE_SOA);
    assert_tags(world_test(*state, "d.test", "connectivity02 delegation04"), "ARE_AUTHORITATIVE");
    assert_int_equal(world_queries(*state, WORLD_NS1, TYPE_SOA), before + 1);
}

static void ipv6_answers(void **state)
{
    add_dual_stack_domain(*state);
    assert_field(world_test(*state, "d.test", REACH), "facts.ipv6", "true");
}

static void ipv6_is_silent(void **state)
{
    add_dual_stack_domain(*state);
    RULE(*state, .address = NS1_IPV6, .drop = true);
    assert_field(world_test(*state, "d.test", REACH), "facts.ipv6", "false");
}

static void ipv6_is_off(void **state)
{
    add_dual_stack_domain(*state);
    world_settings(*state)->plan.family_off[FAMILY_IPV6] = true;
    json_t *record = world_test(*state, "d.test", REACH);
    assert_tags(record, "CN01_IPV6_DISABLED");
    assert_arg(record, "CN01_IPV6_DISABLED", "ns_list", "[\"ns1.d.test/" NS1_IPV6 "\"]");
    assert_field(record, "facts.ipv6", "null");
}

static void different_networks(void **state)
{
    json_t *record = test_origins(*state, ORIGIN1("9 7 | 11.1.0.0/16") ORIGIN2("7 | 11.2.0.0/16"));
    assert_tags(record, "IPV4_DIFFERENT_ASN CN04_IPV4_DIFFERENT_PREFIX");
    assert_arg(record, "IPV4_DIFFERENT_ASN", "asn_list", "[7,9]");
    assert_arg(record, "CN04_IPV4_DIFFERENT_PREFIX", "ns_list", "[" NS1 "," NS2 "]");
    assert_field(record, "nameservers.0.asn", "7");
    assert_field(record, "nameservers.0.prefix", "\"11.1.0.0/16\"");
    assert_field(record, "nameservers.0.as_org", "null");
}

static void one_prefix_with_two_origins(void **state)
{
    json_t *record = test_origins(*state, ORIGIN1("9 7 | 11.0.0.0/8") ORIGIN2("7 9 | 11.0.0.0/8"));
    assert_tags(record, "IPV4_SAME_ASN CN04_IPV4_SAME_PREFIX CN04_IPV4_SINGLE_PREFIX");
    assert_arg(record, "CN04_IPV4_SAME_PREFIX", "ip_prefix", "\"11.0.0.0/8\"");
}

static void the_families_are_judged_apart(void **state)
{
    add_dual_stack_domain(*state);
    add_as_service(*state, ORIGIN1("7 | 11.1.0.0/16"));
    RULE(*state, .under = "origin6.asn.test", .type = TYPE_TXT,
         .answer = "3.5.0.0.0.0.0.0.0.0.0.0.0.0.0.0.0.0.0.0.0.0.0.0.1.0.0.0.0.0.a.2.origin6.asn."
                   "test. TXT \"8 | 2a00:1::/32\"");
    json_t *record = world_test(*state, "d.test", DIVERSITY);
    assert_tags(record, "IPV4_ONE_ASN EMPTY_ASN_SET CN04_IPV4_DIFFERENT_PREFIX "
                        "CN04_EMPTY_PREFIX_SET IPV6_ONE_ASN CN04_IPV6_DIFFERENT_PREFIX "
                        "CN04_IPV6_SINGLE_PREFIX");
    assert_arg(record, "IPV4_ONE_ASN", "asn", "7");
    assert_arg(record, "IPV6_ONE_ASN", "asn", "8");
}

static void nonsense_from_the_service(void **state)
{
    json_t *record = test_origins(*state, ORIGIN1("hello") ORIGIN2("7 | 12.0.0.0/8"));
    assert_tags(record, "ERROR_ASN_DATABASE CN04_EMPTY_PREFIX_SET CN04_ERROR_PREFIX_DATABASE");
    assert_arg(record, "CN04_ERROR_PREFIX_DATABASE", "ns_ip", "\"" WORLD_NS2 "\"");
    assert_field(record, "nameservers.1.asn", "null");
}

static void no_source_of_as_data(void **state)
{
    world_domain(*state, "d.test", "");
    json_t *record = world_test(*state, "d.test", DIVERSITY);
    assert_tags(record, "");
    assert_true(was_skipped(record, "CONNECTIVITY03"));
    assert_true(was_skipped(record, "CONNECTIVITY04"));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        WORLD_TEST(healthy_servers_without_ipv6),
        WORLD_TEST(silence_on_one_transport),
        WORLD_TEST(each_fault_of_each_question),
        WORLD_TEST(faults_over_tcp_have_their_details),
        WORLD_TEST(shared_probes_save_tcp_but_do_not_spread_lameness),
        WORLD_TEST(ipv6_answers),
        WORLD_TEST(ipv6_is_silent),
        WORLD_TEST(ipv6_is_off),
        WORLD_TEST(different_networks),
        WORLD_TEST(one_prefix_with_two_origins),
        WORLD_TEST(the_families_are_judged_apart),
        WORLD_TEST(nonsense_from_the_service),
        WORLD_TEST(no_source_of_as_data),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
