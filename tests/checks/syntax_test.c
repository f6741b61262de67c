/* SYNTAX01 to SYNTAX08 on the fake network. */
#include "tests/checks/scenario.h"

#define SOA_NAMES(names) "@ SOA " names " 1 14400 3600 1209600 3600\n"
#define MAIL "@ MX 10 mail\nmail A 11.9.9.9\n"

static void domain_names(void **state)
{
    static const char *const names[] = {"xn--4ca.test", "a_b.test", "-a.test", "a-.test",
                                        "ab--c.test"};
    json_t *records[COUNT_OF(names)];
    for (size_t i = 0; i < COUNT_OF(names); i++)
        world_domain(*state, names[i], "");
    for (size_t i = 0; i < COUNT_OF(names); i++)
        records[i] = world_test(*state, names[i], "syntax01 syntax02 syntax03");
    assert_tags(records[0], "ONLY_ALLOWED_CHARS NO_ENDING_HYPHENS NO_DOUBLE_DASH");
    assert_tags(records[1], "NON_ALLOWED_CHARS NO_ENDING_HYPHENS NO_DOUBLE_DASH");
    assert_arg(records[1], "NON_ALLOWED_CHARS", "domain", "\"a_b.test\"");
    assert_tags(records[2], "ONLY_ALLOWED_CHARS INITIAL_HYPHEN NO_DOUBLE_DASH");
    assert_arg(records[2], "INITIAL_HYPHEN", "label", "\"-a\"");
    assert_tags(records[3], "ONLY_ALLOWED_CHARS TERMINAL_HYPHEN NO_DOUBLE_DASH");
    assert_tags(records[4], "ONLY_ALLOWED_CHARS NO_ENDING_HYPHENS DISCOURAGED_DOUBLE_DASH");
    assert_arg(records[4], "DISCOURAGED_DOUBLE_DASH", "label", "\"ab--c\"");
}

static void an_illegal_name_skips_the_later_cases_unless_named(void **state)
{
    world_domain(*state, "a_b.test", "");
    assert_true(was_skipped(world_test(*state, "a_b.test", "syntax"), "SYNTAX04"));
    assert_tags(world_test(*state, "a_b.test", "syntax01 syntax04"),
                "NON_ALLOWED_CHARS NAMESERVER_NON_ALLOWED_CHARS");
}

static void host_names(void **state)
{
    (void)state;
    static const struct scenario rows[] = {
        {"syntax04", "", .tags = "NAMESERVER_SYNTAX_OK",
         .arg = {"NAMESERVER_SYNTAX_OK", "domain", "\"ns2.d.test\""}},
        {"syntax04", "@ NS a_b", .tags = "NAMESERVER_NON_ALLOWED_CHARS NAMESERVER_SYNTAX_OK",
         .arg = {"NAMESERVER_NON_ALLOWED_CHARS", "domain", "\"a_b.d.test\""}},
        {"syntax04", "@ NS ab--c",
         .tags = "NAMESERVER_DISCOURAGED_DOUBLE_DASH NAMESERVER_SYNTAX_OK",
         .arg = {"NAMESERVER_DISCOURAGED_DOUBLE_DASH", "label", "\"ab--c\""}},
        {"syntax04", "@ NS 11.1.0.53.", .tags = "NAMESERVER_NUMERIC_TLD NAMESERVER_SYNTAX_OK",
         .arg = {"NAMESERVER_NUMERIC_TLD", "tld", "\"53\""}},
        {"syntax07", "", .tags = "MNAME_SYNTAX_OK"},
        {"syntax07", SOA_NAMES("ab--c.a_b.7. hostmaster"),
         .tags = "MNAME_NUMERIC_TLD MNAME_NON_ALLOWED_CHARS MNAME_DISCOURAGED_DOUBLE_DASH",
         .arg = {"MNAME_NUMERIC_TLD", "tld", "\"7\""}},
        {"syntax08", "", .tags = ""},
        {"syntax08", "@ MX 0 .", .tags = "MX_SYNTAX_OK",
         .arg = {"MX_SYNTAX_OK", "domain", "\".\""}},
        {"syntax08", "@ MX 1 ab--c.a_b.7.",
         .tags = "MX_NON_ALLOWED_CHARS MX_NUMERIC_TLD MX_DISCOURAGED_DOUBLE_DASH",
         .arg = {"MX_NON_ALLOWED_CHARS", "domain", "\"ab--c.a_b.7\""}},
    };
    run_scenarios(rows, COUNT_OF(rows));
}

static void rname_syntax(void **state)
{
    (void)state;
    static const struct scenario rows[] = {
        {"syntax05", SOA_NAMES("ns1 a.d.test."), .tags = "RNAME_NO_AT_SIGN",
         .arg = {"RNAME_NO_AT_SIGN", "rname", "\"a.d.test\""}},
        {"syntax05", SOA_NAMES("ns1 a\\@d.test."), .tags = "RNAME_MISUSED_AT_SIGN",
         .arg = {"RNAME_MISUSED_AT_SIGN", "rname", "\"a@d.test\""}},
        {"syntax06", SOA_NAMES("ns1 a\\.b.d.test.") MAIL, .tags = "RNAME_RFC822_VALID",
         .arg = {"RNAME_RFC822_VALID", "rname", "\"a.b@d.test\""}},
        {"syntax06", SOA_NAMES("ns1 a\\@d.test."), .tags = "RNAME_RFC822_INVALID",
         .arg = {"RNAME_RFC822_INVALID", "rname", "\"a@d@test\""}},
        {"syntax06", SOA_NAMES("ns1 root."), .tags = "RNAME_RFC822_INVALID",
         .arg = {"RNAME_RFC822_INVALID", "rname", "\"root@\""}},
        {"syntax06", SOA_NAMES("ns1 ."), .tags = "RNAME_RFC822_INVALID",
         .arg = {"RNAME_RFC822_INVALID", "rname", "\"@\""}},
    };
    run_scenarios(rows, COUNT_OF(rows));
}

static void rname_mail_domain(void **state)
{
    (void)state;
    static const struct scenario rows[] = {
        {"syntax06", SOA_NAMES("ns1 a") "@ AAAA 2a00:9::9", .tags = "RNAME_RFC822_VALID"},
        {"syntax06", SOA_NAMES("ns1 a.alias") "alias CNAME d.test.\n" MAIL,
         .tags = "RNAME_RFC822_VALID",
         .arg = {"RNAME_RFC822_VALID", "rname", "\"a@alias.d.test\""}},
        {"syntax06", SOA_NAMES("ns1 a"), .tags = "RNAME_MAIL_DOMAIN_INVALID",
         .arg = {"RNAME_MAIL_DOMAIN_INVALID", "domain", "\"d.test\""}},
        {"syntax06", SOA_NAMES("ns1 a.gone.test."), .tags = "RNAME_MAIL_DOMAIN_INVALID",
         .arg = {"RNAME_MAIL_DOMAIN_INVALID", "domain", "\"gone.test\""}},
        {"syntax06", SOA_NAMES("ns1 a") "@ MX 0 .", .tags = "RNAME_MAIL_DOMAIN_INVALID",
         .arg = {"RNAME_MAIL_DOMAIN_INVALID", "domain", "\".\""}},
        {"syntax06", SOA_NAMES("ns1 a") MAIL "@ MX 20 gone", .tags = "RNAME_MAIL_DOMAIN_INVALID",
         .arg = {"RNAME_MAIL_DOMAIN_INVALID", "domain", "\"gone.d.test\""}},
        {"syntax06", SOA_NAMES("ns1 a") MAIL "mail AAAA ::1", .tags = "RNAME_MAIL_DOMAIN_INVALID",
         .arg = {"RNAME_MAIL_DOMAIN_LOCALHOST", "localhost", "\"::1\""}},
        {"syntax06", SOA_NAMES("ns1 a") "@ MX 1 alias\nalias CNAME ns1",
         .tags = "RNAME_MAIL_DOMAIN_INVALID",
         .arg = {"RNAME_MAIL_ILLEGAL_CNAME", "domain", "\"alias.d.test\""}},
        {"syntax06", SOA_NAMES("ns1 a") MAIL, .tags = "RNAME_RFC822_VALID",
         .arg = {"NO_RESPONSE", "ns", NS2}, .rule = {.drop = true}},
    };
    run_scenarios(rows, COUNT_OF(rows));
}

static void a_mail_domain_out_of_reach_is_no_finding(void **state)
{
    add_domain_behind_ipv6(*state);
    world_domain(*state, "e.test", SOA_NAMES("ns1 a.host.test."));
    world_settings(*state)->plan.family_off[FAMILY_IPV6] = true;
    assert_tags(world_test(*state, "e.test", "syntax06"), "RNAME_RFC822_VALID");
}

static void silent_servers(void **state)
{
    world_domain(*state, "d.test", MAIL);
    RULE(*state, .address = WORLD_NS1, .drop = true);
    RULE(*state, .address = WORLD_NS2, .drop = true);
    json_t *record = world_test(*state, "d.test", "syntax05 syntax07 syntax08");
    assert_tags(record, "");
    assert_non_null(record_message(record, "NO_RESPONSE_SOA_QUERY"));
    assert_non_null(record_message(record, "NO_RESPONSE_MX_QUERY"));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        WORLD_TEST(domain_names),
        WORLD_TEST(an_illegal_name_skips_the_later_cases_unless_named),
        cmocka_unit_test(host_names),
        cmocka_unit_test(rname_syntax),
        cmocka_unit_test(rname_mail_domain),
        WORLD_TEST(a_mail_domain_out_of_reach_is_no_finding),
        WORLD_TEST(silent_servers),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
