/* NAMESERVER02 and 10 to 13 on the fake network, also with --share-probes. */
#include <stdio.h>

#include "tests/checks/scenario.h"

static bool has_option(const ldns_pkt *query)
{
    return ldns_pkt_edns_data(query) && ldns_rdf_size(ldns_pkt_edns_data(query));
}

static void claim_version_1(const ldns_pkt *query, ldns_pkt *reply)
{
    if (ldns_pkt_edns(query))
        ldns_pkt_set_edns_version(reply, 1);
}

static void lose_version_1(const ldns_pkt *query, ldns_pkt *reply)
{
    if (ldns_pkt_edns_version(query))
        ldns_pkt_set_qr(reply, false);
}

static void accept_version_1(const ldns_pkt *query, ldns_pkt *reply)
{
    if (ldns_pkt_edns_version(query))
        ldns_pkt_set_edns_extended_rcode(reply, 0);
}

static void lose_option(const ldns_pkt *query, ldns_pkt *reply)
{
    if (has_option(query))
        ldns_pkt_set_qr(reply, false);
}

static void reject_option(const ldns_pkt *query, ldns_pkt *reply)
{
    if (has_option(query))
        ldns_pkt_set_rcode(reply, RCODE_FORMERR);
}

static void option_empties_answer(const ldns_pkt *query, ldns_pkt *reply)
{
    if (has_option(query))
        empty_answer(query, reply);
}

static void option_clears_aa(const ldns_pkt *query, ldns_pkt *reply)
{
    if (has_option(query))
        ldns_pkt_set_aa(reply, false);
}

static void echo_option(const ldns_pkt *query, ldns_pkt *reply)
{
    if (has_option(query))
        ldns_pkt_set_edns_data(reply, ldns_rdf_clone(ldns_pkt_edns_data(query)));
}

static void echo_flags(const ldns_pkt *query, ldns_pkt *reply)
{
    if (ldns_pkt_edns(query))
        ldns_pkt_set_edns_z(reply, ldns_pkt_edns_z(query));
}

static void option_removes_opt(const ldns_pkt *query, ldns_pkt *reply)
{
    if (has_option(query)) {
        ldns_pkt_set_edns_udp_size(reply, 0);
        reply->_edns_present = false;
    }
}

static void edns0(void **state)
{
    (void)state;
    static const struct scenario rows[] = {
        {"nameserver02", "", .tags = "EDNS0_SUPPORT",
         .arg = {"EDNS0_SUPPORT", "ns_list", "[" NS1 "," NS2 "]"}},
        {"nameserver02", "", .tags = "", .arg = {"NO_RESPONSE", "ns", NS2}, .rule = {.drop = true}},
        {"nameserver02", "", .tags = "BREAKS_ON_EDNS", .arg = {"BREAKS_ON_EDNS", "ns", NS2},
         .rule = {.only_edns = true, .drop = true}},
        {"nameserver02", "", .tags = "NO_EDNS_SUPPORT", .arg = {"NO_EDNS_SUPPORT", "ns", NS2},
         .rule = {.only_edns = true, .rcode = RCODE_FORMERR, .no_opt = true}},
        {"nameserver02", "", .tags = "EDNS_RESPONSE_WITHOUT_EDNS",
         .arg = {"EDNS_RESPONSE_WITHOUT_EDNS", "domain", "\"d.test\""}, .rule = {.no_opt = true}},
        {"nameserver02", "", .tags = "EDNS_VERSION_ERROR", .arg = {"EDNS_VERSION_ERROR", "ns", NS2},
         .rule = {.edit = claim_version_1}},
        {"nameserver02", "", .tags = "NS_ERROR", .arg = {"NS_ERROR", "ns", NS2},
         .rule = {.only_edns = true, .rcode = RCODE_FORMERR}},
        {"nameserver02", "", .tags = "NS_ERROR", .arg = {"NS_ERROR", "ns", NS2},
         .rule = {.only_edns = true, .edit = empty_answer}},
    };
    run_scenarios(rows, COUNT_OF(rows));
}

static void unknown_version(void **state)
{
    (void)state;
    static const struct scenario rows[] = {
        {"nameserver10", "", .tags = ""},
        {"nameserver10", "", .tags = "", .rule = {.only_edns = true, .drop = true}},
        {"nameserver10", "", .tags = "N10_NO_RESPONSE_EDNS1_QUERY",
         .arg = {"N10_NO_RESPONSE_EDNS1_QUERY", "ns_ip_list", "[" IP2 "]"},
         .rule = {.edit = lose_version_1}},
        {"nameserver10", "", .tags = "N10_UNEXPECTED_RCODE",
         .arg = {"N10_UNEXPECTED_RCODE", "rcode", "\"NOERROR\""},
         .rule = {.edit = accept_version_1}},
        {"nameserver10", "", .tags = "N10_EDNS_RESPONSE_ERROR",
         .arg = {"N10_EDNS_RESPONSE_ERROR", "ns_ip_list", "[" IP2 "]"},
         .rule = {.edit = claim_version_1}},
    };
    run_scenarios(rows, COUNT_OF(rows));
}

static void unknown_option(void **state)
{
    (void)state;
    static const struct scenario rows[] = {
        {"nameserver11", "", .tags = ""},
        {"nameserver11", "", .tags = "", .rule = {.no_opt = true}},
        {"nameserver11", "", .tags = "N11_NO_RESPONSE",
         .arg = {"N11_NO_RESPONSE", "ns_ip_list", "[" IP2 "]"}, .rule = {.edit = lose_option}},
        {"nameserver11", "", .tags = "N11_UNEXPECTED_RCODE",
         .arg = {"N11_UNEXPECTED_RCODE", "rcode", "\"FORMERR\""}, .rule = {.edit = reject_option}},
        {"nameserver11", "", .tags = "N11_NO_EDNS",
         .arg = {"N11_NO_EDNS", "ns_ip_list", "[" IP2 "]"}, .rule = {.edit = option_removes_opt}},
        {"nameserver11", "", .tags = "N11_UNEXPECTED_ANSWER_SECTION",
         .arg = {"N11_UNEXPECTED_ANSWER_SECTION", "ns_ip_list", "[" IP2 "]"},
         .rule = {.edit = option_empties_answer}},
        {"nameserver11", "", .tags = "N11_UNSET_AA",
         .arg = {"N11_UNSET_AA", "ns_ip_list", "[" IP2 "]"}, .rule = {.edit = option_clears_aa}},
        {"nameserver11", "", .tags = "N11_RETURNS_UNKNOWN_OPTION_CODE",
         .arg = {"N11_RETURNS_UNKNOWN_OPTION_CODE", "ns_ip_list", "[" IP2 "]"},
         .rule = {.edit = echo_option}},
    };
    run_scenarios(rows, COUNT_OF(rows));
}

static void unknown_flag(void **state)
{
    (void)state;
    static const struct scenario rows[] = {
        {"nameserver12", "", .tags = ""},
        {"nameserver12", "", .tags = "", .arg = {"NO_RESPONSE", "ns", NS2},
         .rule = {.only_edns = true, .drop = true}},
        {"nameserver12", "", .tags = "NO_EDNS_SUPPORT", .arg = {"NO_EDNS_SUPPORT", "ns", NS2},
         .rule = {.only_edns = true, .rcode = RCODE_FORMERR}},
        {"nameserver12", "", .tags = "NS_ERROR", .arg = {"NS_ERROR", "ns", NS2},
         .rule = {.no_opt = true}},
        {"nameserver12", "", .tags = "Z_FLAGS_NOTCLEAR", .arg = {"Z_FLAGS_NOTCLEAR", "ns", NS2},
         .rule = {.edit = echo_flags}},
    };
    run_scenarios(rows, COUNT_OF(rows));
}

static void truncation(void **state)
{
    (void)state;
    static const struct scenario rows[] = {
        {"nameserver13", "", .tags = ""},
        {"nameserver13", "", .tags = "", .arg = {"NO_RESPONSE", "ns", NS2},
         .rule = {.only_edns = true, .drop = true}},
        {"nameserver13", "", .tags = "NO_EDNS_SUPPORT", .arg = {"NO_EDNS_SUPPORT", "ns", NS2},
         .rule = {.only_edns = true, .rcode = RCODE_FORMERR}},
        {"nameserver13", "", .tags = "NS_ERROR", .arg = {"NS_ERROR", "ns", NS2},
         .rule = {.no_opt = true}},
        {"nameserver13", "", .tags = "",
         .rule = {.type = TYPE_DNSKEY, .only_udp = true, .truncate = true}},
        {"nameserver13", "", .tags = "MISSING_OPT_IN_TRUNCATED",
         .arg = {"MISSING_OPT_IN_TRUNCATED", "ns", NS2},
         .rule = {.type = TYPE_DNSKEY, .only_udp = true, .truncate = true, .no_opt = true}},
    };
    run_scenarios(rows, COUNT_OF(rows));
}

#define PROBES "nameserver02 nameserver08 nameserver09 nameserver10 nameserver11 nameserver12"

/* Enough healthy zones for the servers' verdicts to be shared. */
static void test_many_zones(struct world *world, const char *tests)
{
    world_settings(world)->share_probes = true;
    for (int i = 0; i < 12; i++) {
        char name[32];
        snprintf(name, sizeof name, "z%d.test", i);
        world_domain(world, name, i % 2 ? "www CNAME ns1" : "");
        world_test(world, name, tests);
    }
}

static void shared_probes_are_not_sent_again(void **state)
{
    RULE(*state, .address = WORLD_NS2, .edit = reject_option);
    test_many_zones(*state, PROBES);
    world_domain(*state, "d.test", "");
    size_t before = world_queries(*state, WORLD_NS2, TYPE_SOA);
    json_t *record = world_test(*state, "d.test", PROBES);
    assert_tags(record,
                "EDNS0_SUPPORT QNAME_CASE_SENSITIVE CASE_QUERIES_RESULTS_OK N11_UNEXPECTED_RCODE");
    assert_arg(record, "N11_UNEXPECTED_RCODE", "rcode", "\"FORMERR\"");
    assert_int_equal(world_queries(*state, WORLD_NS2, TYPE_SOA) - before, 1);
}

static void a_lame_zone_takes_no_shared_verdict(void **state)
{
    test_many_zones(*state, "nameserver02");
    world_domain(*state, "d.test", "");
    RULE(*state, .address = WORLD_NS2, .under = "d.test", .rcode = RCODE_REFUSED);
    assert_tags(world_test(*state, "d.test", "nameserver02"), "NS_ERROR");
}

static void small_key_sets_do_not_stand_in_for_large_ones(void **state)
{
    test_many_zones(*state, "nameserver13");
    char key[900] = "@ DNSKEY 257 3 8 ";
    memset(key + strlen(key), 'A', 800);
    world_domain(*state, "d.test", key);
    RULE(*state, .address = WORLD_NS2, .qname = "d.test", .type = TYPE_DNSKEY, .no_opt = true);
    assert_tags(world_test(*state, "d.test", "nameserver13"), "MISSING_OPT_IN_TRUNCATED");
}

static void one_question_tries_the_option_and_the_flag(void **state)
{
    RULE(*state, .address = WORLD_NS2, .edit = reject_option);
    world_domain(*state, "d.test", "");
    assert_tags(world_test(*state, "d.test", "nameserver11 nameserver12"), "N11_UNEXPECTED_RCODE");
    assert_int_equal(world_queries(*state, WORLD_NS1, TYPE_SOA), 3); /* plain, EDNS, both */
    assert_int_equal(world_queries(*state, WORLD_NS2, TYPE_SOA), 5);
}

static void keys_that_fit_are_asked_for_once(void **state)
{
    world_domain(*state, "small.test", "");
    world_test(*state, "small.test", "dnssec07 nameserver13");
    assert_int_equal(world_queries(*state, WORLD_NS2, TYPE_DNSKEY), 1);
    char key[900] = "@ DNSKEY 257 3 8 ";
    memset(key + strlen(key), 'A', 800);
    world_domain(*state, "large.test", key);
    world_test(*state, "large.test", "dnssec07 nameserver13");
    assert_int_equal(world_queries(*state, WORLD_NS2, TYPE_DNSKEY), 1 + 2);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(edns0),
        cmocka_unit_test(unknown_version),
        cmocka_unit_test(unknown_option),
        cmocka_unit_test(unknown_flag),
        cmocka_unit_test(truncation),
        WORLD_TEST(shared_probes_are_not_sent_again),
        WORLD_TEST(a_lame_zone_takes_no_shared_verdict),
        WORLD_TEST(one_question_tries_the_option_and_the_flag),
        WORLD_TEST(keys_that_fit_are_asked_for_once),
        WORLD_TEST(small_key_sets_do_not_stand_in_for_large_ones),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
