/* NAMESERVER01, 03 to 09 and 15 on the fake network. */
#include "tests/checks/scenario.h"

#define ZONE_SOA "d.test. SOA ns1.d.test. a.d.test. 1 2 3 4 5"

static ldns_rdf *question_name(const ldns_pkt *packet)
{
    return ldns_rr_owner(ldns_rr_list_rr(ldns_pkt_question(packet), 0));
}

static void offer_recursion(const ldns_pkt *query, ldns_pkt *reply)
{
    (void)query;
    ldns_pkt_set_ra(reply, true);
}

static void refer_upward(const ldns_pkt *query, ldns_pkt *reply)
{
    (void)query;
    ldns_rr *rr = NULL;
    assert_int_equal(ldns_rr_new_frm_str(&rr, ". NS a.root.test.", 0, NULL, NULL), LDNS_STATUS_OK);
    ldns_pkt_push_rr(reply, LDNS_SECTION_AUTHORITY, rr);
}

static void fold_case(const ldns_pkt *query, ldns_pkt *reply)
{
    (void)query;
    ldns_dname2canonical(question_name(reply));
}

static bool starts_in_upper_case(const ldns_pkt *query)
{
    return ldns_rdf_data(question_name(query))[1] == 'W';
}

static void fail_upper_case(const ldns_pkt *query, ldns_pkt *reply)
{
    if (starts_in_upper_case(query))
        ldns_pkt_set_rcode(reply, RCODE_SERVFAIL);
}

static void empty_upper_case(const ldns_pkt *query, ldns_pkt *reply)
{
    if (starts_in_upper_case(query))
        empty_answer(query, reply);
}

static void lose_upper_case(const ldns_pkt *query, ldns_pkt *reply)
{
    ldns_pkt_set_qr(reply, !starts_in_upper_case(query));
}

static void strangers(void **state)
{
    (void)state;
    static const struct scenario rows[] = {
        {"nameserver01", "", .tags = "NO_RECURSOR", .arg = {"NO_RECURSOR", "ns", NS2}},
        {"nameserver01", "", .tags = "IS_A_RECURSOR NO_RECURSOR",
         .arg = {"IS_A_RECURSOR", "ns", NS2}, .rule = {.edit = offer_recursion}},
        {"nameserver01", "", .tags = "IS_A_RECURSOR NO_RECURSOR",
         .arg = {"IS_A_RECURSOR", "ns", NS2}, .rule = {.type = TYPE_A, .rcode = RCODE_NXDOMAIN}},
        {"nameserver01", "", .tags = "NO_RECURSOR", .arg = {"NO_RECURSOR", "ns", NS2},
         .rule = {.under = "se", .rcode = RCODE_NXDOMAIN}},
        {"nameserver01", "", .tags = "NO_RECURSOR",
         .arg = {"NO_RESPONSE", "domain", "\"xn--nameservertest.iis.se\""},
         .rule = {.under = "se", .drop = true}},
        {"nameserver03", "", .tags = "AXFR_FAILURE", .arg = {"AXFR_FAILURE", "ns", NS2}},
        {"nameserver03", "", .tags = "AXFR_AVAILABLE AXFR_FAILURE",
         .arg = {"AXFR_AVAILABLE", "ns", NS2}, .rule = {.type = TYPE_AXFR, .answer = ZONE_SOA}},
        {"nameserver03", "", .tags = "AXFR_FAILURE", .arg = {"AXFR_FAILURE", "ns", NS2},
         .rule = {.type = TYPE_AXFR, .answer = "d.test. TXT x\n" ZONE_SOA}},
        {"nameserver07", "", .tags = "NO_UPWARD_REFERRAL",
         .arg = {"NO_UPWARD_REFERRAL", "nsname_list", "[\"ns1.d.test\",\"ns2.d.test\"]"}},
        {"nameserver07", "", .tags = "UPWARD_REFERRAL", .arg = {"UPWARD_REFERRAL", "ns", NS2},
         .rule = {.qname = ".", .edit = refer_upward}},
    };
    run_scenarios(rows, COUNT_OF(rows));
}

static void the_root_has_no_upward_referral(void **state)
{
    assert_tags(world_test(*state, ".", "nameserver07"), "UPWARD_REFERRAL_IRRELEVANT");
}

static void addresses(void **state)
{
    (void)state;
    static const struct scenario rows[] = {
        {"nameserver04", "", .tags = "SAME_SOURCE_IP",
         .arg = {"SAME_SOURCE_IP", "names", "[" NS1 "," NS2 "]"}},
        {"nameserver04", "", .tags = "DIFFERENT_SOURCE_IP",
         .arg = {"DIFFERENT_SOURCE_IP", "source", "\"11.9.9.9\""}, .rule = {.source = "11.9.9.9"}},
        {"nameserver05", "", .tags = "AAAA_WELL_PROCESSED",
         .arg = {"AAAA_WELL_PROCESSED", "ns_list", "[" NS1 "," NS2 "]"}},
        {"nameserver05", "", .tags = "AAAA_QUERY_DROPPED", .arg = {"AAAA_QUERY_DROPPED", "ns", NS2},
         .rule = {.type = TYPE_AAAA, .drop = true}},
        {"nameserver05", "", .tags = "AAAA_UNEXPECTED_RCODE",
         .arg = {"AAAA_UNEXPECTED_RCODE", "rcode", "\"NXDOMAIN\""},
         .rule = {.type = TYPE_AAAA, .rcode = RCODE_NXDOMAIN}},
        {"nameserver05", "", .tags = "A_UNEXPECTED_RCODE AAAA_WELL_PROCESSED",
         .arg = {"A_UNEXPECTED_RCODE", "rcode", "\"REFUSED\""}, .rule = {.rcode = RCODE_REFUSED}},
        {"nameserver05", "", .tags = "AAAA_WELL_PROCESSED", .arg = {"NO_RESPONSE", "ns", NS2},
         .rule = {.drop = true}},
        {"nameserver06", "", .tags = "CAN_BE_RESOLVED"},
        {"nameserver06", "@ NS gone", .tags = "CAN_NOT_BE_RESOLVED",
         .arg = {"CAN_NOT_BE_RESOLVED", "nsname_list", "[\"gone.d.test\"]"}},
    };
    run_scenarios(rows, COUNT_OF(rows));
}

static void an_aaaa_record_of_four_octets(void **state)
{
    static const char wire[] = "\0\0\x84\0\0\1\0\1\0\0\0\0"
                               "\1d\4test\0\0\x1c\0\1"
                               "\xc0\x0c\0\x1c\0\1\0\0\0\1\0\4\1\2\3\4";
    world_domain(*state, "d.test", "");
    RULE(*state, .qname = "d.test", .type = TYPE_AAAA, .wire = (const uint8_t *)wire,
         .wire_size = sizeof wire - 1);
    json_t *record = world_test(*state, "d.test", "nameserver05");
    assert_tags(record, "AAAA_BAD_RDATA");
    assert_arg(record, "AAAA_BAD_RDATA", "length", "4");
}

static void no_name_resolves(void **state)
{
    world_add(*state, "test", "d NS gone.test.");
    assert_arg(world_test(*state, "d.test", "nameserver06"), "NO_RESOLUTION", "names",
               "[\"gone.test\"]");
}

static void names_out_of_reach_are_no_finding(void **state)
{
    add_domain_behind_ipv6(*state);
    world_settings(*state)->plan.family_off[FAMILY_IPV6] = true;
    json_t *record = world_test(*state, "d.test", "nameserver06");
    assert_null(record_message(record, "NO_RESOLUTION"));
    assert_null(record_message(record, "CAN_NOT_BE_RESOLVED"));
}

static void letter_case(void **state)
{
    (void)state;
    static const struct scenario rows[] = {
        {"nameserver08", "", .tags = "QNAME_CASE_SENSITIVE",
         .arg = {"QNAME_CASE_SENSITIVE", "domain", "\"www.d.test\""}},
        {"nameserver08", "", .tags = "QNAME_CASE_INSENSITIVE QNAME_CASE_SENSITIVE",
         .arg = {"QNAME_CASE_INSENSITIVE", "ns", NS2}, .rule = {.edit = fold_case}},
        {"nameserver09", "", .tags = "CASE_QUERIES_RESULTS_OK",
         .arg = {"CASE_QUERY_SAME_RC", "query1", "\"WwW.d.TeSt\""}},
        {"nameserver09", "www CNAME ns1", .tags = "CASE_QUERIES_RESULTS_OK",
         .arg = {"CASE_QUERY_SAME_ANSWER", "query2", "\"wWw.D.tEsT\""}},
        {"nameserver09", "", .tags = "CASE_QUERY_DIFFERENT_RC CASE_QUERIES_RESULTS_DIFFER",
         .arg = {"CASE_QUERY_DIFFERENT_RC", "rcode1", "\"SERVFAIL\""},
         .rule = {.edit = fail_upper_case}},
        {"nameserver09", "", .tags = "CASE_QUERY_DIFFERENT_RC CASE_QUERIES_RESULTS_DIFFER",
         .arg = {"CASE_QUERY_DIFFERENT_RC", "rcode2", "\"NXDOMAIN\""},
         .rule = {.edit = fail_upper_case}},
        {"nameserver09", "www CNAME ns1",
         .tags = "CASE_QUERY_DIFFERENT_ANSWER CASE_QUERIES_RESULTS_DIFFER",
         .arg = {"CASE_QUERY_DIFFERENT_ANSWER", "ns", NS2}, .rule = {.edit = empty_upper_case}},
        {"nameserver09", "", .tags = "CASE_QUERY_NO_ANSWER CASE_QUERIES_RESULTS_DIFFER",
         .arg = {"CASE_QUERY_NO_ANSWER", "ns", NS2}, .rule = {.edit = lose_upper_case}},
        {"nameserver09", "", .tags = "CASE_QUERIES_RESULTS_OK",
         .arg = {"CASE_QUERIES_RESULTS_OK", "type", "\"SOA\""}, .rule = {.drop = true}},
    };
    run_scenarios(rows, COUNT_OF(rows));
}

static void a_name_with_no_room_for_www(void **state)
{
    char name[254]; /* 255 octets on the wire */
    memset(name, '1', sizeof name);
    name[63] = name[127] = name[191] = '.';
    memcpy(name + sizeof name - sizeof ".test", ".test", sizeof ".test");
    world_zone(*state, name, WORLD_NS1, "@ SOA a.test. a.test. 1 2 3 4 5\n@ NS a.test.");
    json_t *record =
        world_test_given(*state, name, "nameserver08 nameserver09", "a.test/" WORLD_NS1, NULL);
    assert_tags(record, "QNAME_CASE_SENSITIVE CASE_QUERIES_RESULTS_OK");
    assert_non_null(record_message(record, "CASE_QUERY_SAME_ANSWER"));
}

static void versions(void **state)
{
    (void)state;
    static const struct scenario rows[] = {
        {"nameserver15", "", .tags = "N15_NO_VERSION_REVEALED",
         .arg = {"N15_NO_VERSION_REVEALED", "ns_list", "[" NS1 "," NS2 "]"}},
        {"nameserver15", "", .tags = "N15_NO_VERSION_REVEALED",
         .arg = {"N15_NO_VERSION_REVEALED", "ns_list", "[" NS1 "]"}, .rule = {.drop = true}},
        {"nameserver15", "", .tags = "N15_NO_VERSION_REVEALED",
         .arg = {"N15_NO_VERSION_REVEALED", "ns_list", "[" NS1 "," NS2 "]"},
         .rule = {.qname = "version.bind", .answer = "version.bind. 0 CH TXT \" \""}},
        {"nameserver15", "", .tags = "N15_SOFTWARE_VERSION N15_NO_VERSION_REVEALED",
         .arg = {"N15_SOFTWARE_VERSION", "string", "\"v1\""},
         .rule = {.qname = "version.bind", .answer = "version.bind. 0 CH TXT \" v\" \"1 \""}},
        {"nameserver15", "", .tags = "N15_WRONG_CLASS N15_SOFTWARE_VERSION N15_NO_VERSION_REVEALED",
         .arg = {"N15_WRONG_CLASS", "ns_list", "[" NS2 "]"},
         .rule = {.qname = "version.bind", .answer = "version.bind. 0 IN TXT v"}},
        {"nameserver15", "", .tags = "N15_ERROR_ON_VERSION_QUERY N15_NO_VERSION_REVEALED",
         .arg = {"N15_ERROR_ON_VERSION_QUERY", "query_name", "\"version.bind\""},
         .rule = {.qname = "version.bind", .rcode = RCODE_SERVFAIL}},
        {"nameserver15", "", .tags = "N15_ERROR_ON_VERSION_QUERY N15_NO_VERSION_REVEALED",
         .arg = {"N15_ERROR_ON_VERSION_QUERY", "query_name", "\"version.server\""},
         .rule = {.qname = "version.server", .drop = true}},
    };
    run_scenarios(rows, COUNT_OF(rows));
}

static void the_version_is_asked_once_and_is_a_fact(void **state)
{
    world_domain(*state, "d.test", "");
    world_domain(*state, "e.test", "");
    RULE(*state, .address = WORLD_NS2, .qname = "version.server",
         .answer = "version.server. 0 CH TXT v2");
    world_test(*state, "d.test", "nameserver15");
    json_t *record = world_test(*state, "e.test", "nameserver15");
    assert_field(record, "nameservers.0.software", "null");
    assert_field(record, "nameservers.1.software", "\"v2\"");
    assert_int_equal(world_queries(*state, WORLD_NS2, TYPE_TXT), 2);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(strangers),   WORLD_TEST(the_root_has_no_upward_referral),
        cmocka_unit_test(addresses),   WORLD_TEST(an_aaaa_record_of_four_octets),
        WORLD_TEST(no_name_resolves),  WORLD_TEST(names_out_of_reach_are_no_finding),
        cmocka_unit_test(letter_case), WORLD_TEST(a_name_with_no_room_for_www),
        cmocka_unit_test(versions),    WORLD_TEST(the_version_is_asked_once_and_is_a_fact),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
