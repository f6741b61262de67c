/* ZONE01 to ZONE12 and their facts on the fake network. */
#include "tests/checks/scenario.h"

#define SOA_MNAME(mname) "@ SOA " mname " hostmaster 1 14400 3600 1209600 3600\n"
#define SOA_NUMBERS(numbers) "@ SOA ns1 hostmaster " numbers "\n"
#define OTHER_SOA(owner, serial)                                                                   \
    owner " SOA ns2.d.test. a.d.test. " serial " 14400 3600 1209600 3600\n"
#define MAIL "@ MX 10 mail\nmail A 11.9.9.9\n"

static void primary(void **state)
{
    (void)state;
    static const struct scenario rows[] = {
        {"zone01", "", .tags = "", .arg = {"Z01_MNAME_IS_MASTER", "ns_list", "[" NS1 "]"}},
        {"zone01", SOA_MNAME("."), .tags = "Z01_MNAME_IS_DOT",
         .arg = {"Z01_MNAME_IS_DOT", "ns_ip_list", "[" IP1 "," IP2 "]"}},
        {"zone01", SOA_MNAME("localhost."), .tags = "Z01_MNAME_IS_LOCALHOST"},
        {"zone01", SOA_MNAME("gone"), .tags = "Z01_MNAME_NOT_RESOLVE Z01_MNAME_NOT_IN_NS_LIST",
         .arg = {"Z01_MNAME_NOT_RESOLVE", "nsname", "\"gone.d.test\""}},
        {"zone01", SOA_MNAME("p") "p A 127.0.0.1",
         .tags = "Z01_MNAME_HAS_LOCALHOST_ADDR Z01_MNAME_NOT_IN_NS_LIST",
         .arg = {"Z01_MNAME_HAS_LOCALHOST_ADDR", "ns_ip", "\"127.0.0.1\""}},
        {"zone01", SOA_MNAME("p") "p A 10.0.0.1", .tags = "Z01_MNAME_NOT_IN_NS_LIST",
         .arg = {"Z01_MNAME_NOT_IN_NS_LIST", "nsname", "\"p.d.test\""}},
        {"zone01", SOA_MNAME("p") "p CNAME ns1", .tags = "Z01_MNAME_NOT_IN_NS_LIST"},
        {"zone01", SOA_MNAME("p") "p A 11.9.9.9",
         .tags = "Z01_MNAME_NO_RESPONSE Z01_MNAME_NOT_IN_NS_LIST",
         .arg = {"Z01_MNAME_NO_RESPONSE", "ns", "\"p.d.test/11.9.9.9\""}},
        {"zone01", SOA_MNAME("ns2"), .tags = "Z01_MNAME_UNEXPECTED_RCODE",
         .arg = {"Z01_MNAME_UNEXPECTED_RCODE", "rcode", "\"REFUSED\""},
         .rule = {.type = TYPE_SOA, .rcode = RCODE_REFUSED}},
        {"zone01", SOA_MNAME("ns2"), .tags = "Z01_MNAME_NOT_AUTHORITATIVE",
         .arg = {"Z01_MNAME_NOT_AUTHORITATIVE", "ns", NS2},
         .rule = {.type = TYPE_SOA, .no_aa = true}},
        {"zone01", SOA_MNAME("ns2"), .tags = "Z01_MNAME_MISSING_SOA_RECORD",
         .arg = {"Z01_MNAME_MISSING_SOA_RECORD", "ns", NS2},
         .rule = {.type = TYPE_SOA, .answer = "d.test. TXT x"}},
        {"zone01", SOA_MNAME("ns2"), .tags = "Z01_MNAME_NOT_MASTER",
         .arg = {"Z01_MNAME_NOT_MASTER", "soaserial_list", "[1,4294967295]"},
         .rule = {.type = TYPE_SOA, .answer = OTHER_SOA("d.test.", "4294967295")}},
        {"zone01", SOA_MNAME("ns2"), .tags = "",
         .arg = {"Z01_MNAME_IS_MASTER", "ns_list", "[" NS2 "]"},
         .rule = {.type = TYPE_SOA, .answer = OTHER_SOA("d.test.", "2")}},
    };
    run_scenarios(rows, COUNT_OF(rows));
}

static void timers_at_their_bounds(void **state)
{
    (void)state;
    static const struct scenario rows[] = {
        {"zone02", SOA_NUMBERS("1 14400 1 1 1"), .tags = "REFRESH_MINIMUM_VALUE_OK",
         .arg = {"REFRESH_MINIMUM_VALUE_OK", "required_refresh", "14400"}},
        {"zone02", SOA_NUMBERS("1 14399 1 1 1"), .tags = "REFRESH_MINIMUM_VALUE_LOWER",
         .arg = {"REFRESH_MINIMUM_VALUE_LOWER", "refresh", "14399"}},
        {"zone03", SOA_NUMBERS("1 10 9 1 1"), .tags = "REFRESH_HIGHER_THAN_RETRY",
         .arg = {"REFRESH_HIGHER_THAN_RETRY", "retry", "9"}},
        {"zone03", SOA_NUMBERS("1 10 10 1 1"), .tags = "REFRESH_LOWER_THAN_RETRY",
         .arg = {"REFRESH_LOWER_THAN_RETRY", "refresh", "10"}},
        {"zone04", SOA_NUMBERS("1 1 3600 1 1"), .tags = "RETRY_MINIMUM_VALUE_OK",
         .arg = {"RETRY_MINIMUM_VALUE_OK", "required_retry", "3600"}},
        {"zone04", SOA_NUMBERS("1 1 3599 1 1"), .tags = "RETRY_MINIMUM_VALUE_LOWER",
         .arg = {"RETRY_MINIMUM_VALUE_LOWER", "retry", "3599"}},
        {"zone05", SOA_NUMBERS("1 604800 1 604800 1"), .tags = "EXPIRE_MINIMUM_VALUE_OK",
         .arg = {"EXPIRE_MINIMUM_VALUE_OK", "required_expire", "604800"}},
        {"zone05", SOA_NUMBERS("1 1 1 604799 1"), .tags = "EXPIRE_MINIMUM_VALUE_LOWER",
         .arg = {"EXPIRE_MINIMUM_VALUE_LOWER", "expire", "604799"}},
        {"zone05", SOA_NUMBERS("1 604801 1 604800 1"), .tags = "EXPIRE_LOWER_THAN_REFRESH",
         .arg = {"EXPIRE_LOWER_THAN_REFRESH", "refresh", "604801"}},
        {"zone06", SOA_NUMBERS("1 1 1 1 300"), .tags = "SOA_DEFAULT_TTL_MAXIMUM_VALUE_OK",
         .arg = {"SOA_DEFAULT_TTL_MAXIMUM_VALUE_OK", "lowest_minimum", "300"}},
        {"zone06", SOA_NUMBERS("1 1 1 1 86400"), .tags = "SOA_DEFAULT_TTL_MAXIMUM_VALUE_OK",
         .arg = {"SOA_DEFAULT_TTL_MAXIMUM_VALUE_OK", "highest_minimum", "86400"}},
        {"zone06", SOA_NUMBERS("1 1 1 1 299"), .tags = "SOA_DEFAULT_TTL_MAXIMUM_VALUE_LOWER",
         .arg = {"SOA_DEFAULT_TTL_MAXIMUM_VALUE_LOWER", "minimum", "299"}},
        {"zone06", SOA_NUMBERS("1 1 1 1 86401"), .tags = "SOA_DEFAULT_TTL_MAXIMUM_VALUE_HIGHER",
         .arg = {"SOA_DEFAULT_TTL_MAXIMUM_VALUE_HIGHER", "minimum", "86401"}},
    };
    run_scenarios(rows, COUNT_OF(rows));
}

static void aliases(void **state)
{
    (void)state;
    static const struct scenario rows[] = {
        {"zone07", "", .tags = "MNAME_IS_NOT_CNAME",
         .arg = {"MNAME_IS_NOT_CNAME", "mname", "\"ns1.d.test\""}},
        {"zone07", SOA_MNAME("."), .tags = "MNAME_IS_NOT_CNAME",
         .arg = {"MNAME_IS_NOT_CNAME", "mname", "\".\""}},
        {"zone07", SOA_MNAME("p") "p CNAME ns1", .tags = "MNAME_IS_CNAME",
         .arg = {"MNAME_IS_CNAME", "mname", "\"p.d.test\""}},
        {"zone07", SOA_MNAME("p") "p CNAME p", .tags = "MNAME_IS_CNAME MNAME_HAS_NO_ADDRESS"},
        {"zone07", SOA_MNAME("gone"), .tags = "MNAME_HAS_NO_ADDRESS MNAME_IS_NOT_CNAME",
         .arg = {"MNAME_HAS_NO_ADDRESS", "mname", "\"gone.d.test\""}},
        {"zone08", MAIL, .tags = "MX_RECORD_IS_NOT_CNAME"},
        {"zone08", "@ MX 0 .", .tags = ""},
        {"zone08", MAIL "@ MX 20 alias\nalias CNAME mail",
         .tags = "MX_RECORD_IS_CNAME MX_RECORD_IS_NOT_CNAME"},
    };
    run_scenarios(rows, COUNT_OF(rows));
}

static void mail_hosts_in_other_zones(void **state)
{
    world_domain(*state, "d.test", "@ MX 10 alias.test.");
    world_add(*state, "test", "alias CNAME a.nic");
    world_domain(*state, "e.test", "@ MX 10 11.9.9.9.");
    assert_tags(world_test(*state, "d.test", "zone08"), "MX_RECORD_IS_CNAME");
    assert_tags(world_test(*state, "e.test", "zone08"), "");
    world_rule(*state, (struct rule){.type = TYPE_MX, .answer = "e.test. CNAME a.nic.test."});
    assert_tags(world_test(*state, "e.test", "zone08"), "MX_RECORD_IS_CNAME");
}

static void mx_records(void **state)
{
    (void)state;
    static const struct scenario rows[] = {
        {"zone09", MAIL "@ MX 20 b", .tags = "Z09_MX_DATA",
         .arg = {"Z09_MX_DATA", "mailtarget_list", "[\"b.d.test\",\"mail.d.test\"]"}},
        {"zone09", "", .tags = "Z09_MISSING_MAIL_TARGET"},
        {"zone09", "@ MX 0 .", .tags = ""},
        {"zone09", MAIL "@ MX 5 .", .tags = "Z09_NULL_MX_WITH_OTHER_MX Z09_NULL_MX_NON_ZERO_PREF"},
        {"zone09", MAIL, .tags = "Z09_NO_RESPONSE_MX_QUERY Z09_MX_DATA",
         .arg = {"Z09_NO_RESPONSE_MX_QUERY", "ns_ip_list", "[" IP2 "]"},
         .rule = {.type = TYPE_MX, .drop = true}},
        {"zone09", MAIL, .tags = "Z09_UNEXPECTED_RCODE_MX Z09_MX_DATA",
         .arg = {"Z09_UNEXPECTED_RCODE_MX", "rcode", "\"SERVFAIL\""},
         .rule = {.type = TYPE_MX, .rcode = RCODE_SERVFAIL}},
        {"zone09", MAIL, .tags = "Z09_NON_AUTH_MX_RESPONSE Z09_MX_DATA",
         .arg = {"Z09_NON_AUTH_MX_RESPONSE", "ns_ip_list", "[" IP2 "]"},
         .rule = {.type = TYPE_MX, .no_aa = true}},
        {"zone09", MAIL, .tags = "Z09_MX_DATA", .arg = {"Z09_MX_DATA", "ns_ip_list", "[" IP1 "]"},
         .rule = {.rcode = RCODE_REFUSED}},
        {"zone09", "", .tags = "Z09_NO_MX_FOUND Z09_MX_FOUND Z09_INCONSISTENT_MX Z09_MX_DATA",
         .arg = {"Z09_NO_MX_FOUND", "ns_ip_list", "[" IP1 "]"},
         .rule = {.type = TYPE_MX, .answer = "d.test. MX 1 a.test."}},
        {"zone09", MAIL, .tags = "Z09_MX_DATA Z09_INCONSISTENT_MX_DATA",
         .arg = {"Z09_MX_DATA", "ns_ip_list", "[" IP2 "]"},
         .rule = {.type = TYPE_MX, .answer = "d.test. MX 11 mail.d.test."}},
        {"zone09", MAIL "@ MX 20 b", .tags = "Z09_MX_DATA",
         .arg = {"Z09_MX_DATA", "ns_ip_list", "[" IP1 "," IP2 "]"},
         .rule = {.type = TYPE_MX,
                  .answer = "d.test. 7 MX 20 B.d.test.\nd.test. 7 MX 10 mail.d.test."}},
    };
    run_scenarios(rows, COUNT_OF(rows));
}

static void zones_without_mail(void **state)
{
    assert_tags(world_test(*state, "test", "zone09 zone11"), "Z11_NO_SPF_NON_MAIL_DOMAIN");
    world_add(*state, "test", "@ MX 1 a.nic\n@ TXT \"v=spf1 -all\"");
    world_add(*state, ".", "@ MX 1 a.nic.test.\n@ TXT \"v=spf1 mx -all\"");
    assert_tags(world_test(*state, "test", "zone09 zone11"),
                "Z09_TLD_EMAIL_DOMAIN Z11_NULL_SPF_NON_MAIL_DOMAIN");
    assert_tags(world_test(*state, ".", "zone09 zone11"),
                "Z09_ROOT_EMAIL_DOMAIN Z11_NON_NULL_SPF_NON_MAIL_DOMAIN");
}

static void one_soa(void **state)
{
    (void)state;
    static const struct scenario rows[] = {
        {"zone10", "", .tags = "ONE_SOA"},
        {"zone10", "", .tags = "", .arg = {"NO_RESPONSE", "ns", NS2}, .rule = {.drop = true}},
        {"zone10", "", .tags = "", .arg = {"NO_SOA_IN_RESPONSE", "ns", NS2},
         .rule = {.rcode = RCODE_REFUSED}},
        {"zone10", "", .tags = "", .arg = {"WRONG_SOA", "owner", "\"test\""},
         .rule = {.type = TYPE_SOA, .answer = OTHER_SOA("test.", "1")}},
        {"zone10", "", .tags = "MULTIPLE_SOA", .arg = {"MULTIPLE_SOA", "count", "2"},
         .rule = {.type = TYPE_SOA, .answer = OTHER_SOA("d.test.", "1") OTHER_SOA("d.test.", "2")}},
    };
    run_scenarios(rows, COUNT_OF(rows));
}

static void spf(void **state)
{
    (void)state;
    static const struct scenario rows[] = {
        {"zone11", "@ TXT \"v=spf10\"", .tags = "Z11_NO_SPF_FOUND",
         .arg = {"Z11_NO_SPF_FOUND", "domain", "\"d.test\""}},
        {"zone11", "@ TXT \"v=spf1 -all\"\n@ TXT other", .tags = "Z11_SPF_SYNTAX_OK"},
        {"zone11", "@ TXT \"v=spf1 -all\"", .tags = "Z11_SPF_SYNTAX_OK",
         .rule = {.type = TYPE_TXT, .answer = "d.test. TXT \"V=SP\" \"F1 -ALL\""}},
        {"zone11", "@ TXT \"v=spf1 mx\" \"-all\"", .tags = "Z11_SPF_SYNTAX_ERROR",
         .arg = {"Z11_SPF_SYNTAX_ERROR", "ns_list", "[" NS1 "," NS2 "]"}},
        {"zone11", "@ TXT \"v=spf1 -all\"\n@ TXT \"v=spf1\"", .tags = "Z11_SPF_MULTIPLE_RECORDS",
         .arg = {"Z11_SPF_MULTIPLE_RECORDS", "ns_list", "[" NS1 "," NS2 "]"}},
        {"zone11", "@ TXT \"v=spf1 -all\"",
         .tags = "Z11_DIFFERENT_SPF_POLICIES_FOUND Z11_INCONSISTENT_SPF_POLICIES",
         .arg = {"Z11_DIFFERENT_SPF_POLICIES_FOUND", "ns_list", "[" NS2 "]"},
         .rule = {.type = TYPE_TXT, .answer = "d.test. TXT x"}},
        {"zone12", "@ TXT \"v=spf1 -all\"", .tags = "Z12_NO_SPF_RECORDS"},
        {"zone12", "@ SPF x", .tags = "Z12_SPF_RECORD_FOUND",
         .arg = {"Z12_SPF_RECORD_FOUND", "ns_ip_list", "[" IP1 "]"},
         .rule = {.type = TYPE_SPF, .no_aa = true}},
    };
    run_scenarios(rows, COUNT_OF(rows));
}

static void servers_that_know_only_some_types(void **state)
{
    world_domain(*state, "d.test", MAIL);
    RULE(*state, .type = TYPE_MX, .rcode = RCODE_NOTIMP);
    RULE(*state, .type = TYPE_TXT, .rcode = RCODE_NOTIMP);
    RULE(*state, .type = TYPE_SPF, .drop = true);
    json_t *record = world_test(*state, "d.test", "zone");
    assert_non_null(record_message(record, "NO_RESPONSE_MX_QUERY"));
    assert_true(was_skipped(record, "ZONE09"));
    assert_non_null(record_message(record, "Z11_UNABLE_TO_CHECK_FOR_SPF"));
    assert_non_null(record_message(record, "Z12_UNABLE_TO_CHECK"));
    assert_field(record, "facts.mx", "null");
    assert_field(record, "facts.spf", "null");
}

static void a_family_that_is_off_costs_no_success(void **state)
{
    add_dual_stack_domain(*state);
    world_settings(*state)->plan.family_off[FAMILY_IPV6] = true;
    json_t *record = world_test(*state, "d.test", "zone01 zone05 zone10 zone12");
    assert_tags(record, "EXPIRE_MINIMUM_VALUE_OK ONE_SOA Z12_NO_SPF_RECORDS");
    assert_arg(record, "IPV6_DISABLED", "rrtype", "\"SPF\"");
}

static void servers_out_of_reach_are_no_finding(void **state)
{
    world_add(*state, "test", "d NS a.d\na.d A 10.0.0.1");
    json_t *record = world_test(*state, "d.test", "zone02 zone08 zone10 zone11 zone12");
    assert_tags(record, "");
    assert_true(was_skipped(record, "ZONE12"));
}

static void a_primary_out_of_reach_is_no_finding(void **state)
{
    add_domain_behind_ipv6(*state);
    world_domain(*state, "e.test", SOA_MNAME("a.host.test."));
    world_settings(*state)->plan.family_off[FAMILY_IPV6] = true;
    assert_tags(world_test(*state, "e.test", "zone01 zone07"), "Z01_MNAME_NOT_IN_NS_LIST");
}

static void facts(void **state)
{
    world_domain(*state, "d.test",
                 SOA_NUMBERS("4000000000 2 3 4 5") "@ MX 1 b\n@ MX 2 aa\n@ TXT \"v=spf1\"");
    world_domain(*state, "e.test", "");
    json_t *record = world_test(*state, "d.test", "zone");
    assert_field(record, "facts.soa",
                 "{\"mname\":\"ns1.d.test\",\"rname\":\"hostmaster.d.test\",\"serial\":4000000000,"
                 "\"refresh\":2,\"retry\":3,\"expire\":4,\"minimum\":5}");
    assert_field(record, "facts.mx", "[\"aa.d.test\",\"b.d.test\"]");
    assert_field(record, "facts.spf", "true");
    record = world_test(*state, "e.test", "zone");
    assert_field(record, "facts.mx", "[]");
    assert_field(record, "facts.spf", "false");
    assert_field(world_test(*state, "d.test", "zone02"), "facts.mx", "null");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(primary),
        cmocka_unit_test(timers_at_their_bounds),
        cmocka_unit_test(aliases),
        WORLD_TEST(mail_hosts_in_other_zones),
        cmocka_unit_test(mx_records),
        WORLD_TEST(zones_without_mail),
        cmocka_unit_test(one_soa),
        cmocka_unit_test(spf),
        WORLD_TEST(servers_that_know_only_some_types),
        WORLD_TEST(a_family_that_is_off_costs_no_success),
        WORLD_TEST(servers_out_of_reach_are_no_finding),
        WORLD_TEST(a_primary_out_of_reach_is_no_finding),
        WORLD_TEST(facts),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
