/* The survey's facts, each by its RFC, and what they cost. */
#include "tests/checks/dnssec_world.h"
#include "tests/diagnosis/problems.h"

#define POST "11.5.0.53"
#define TLSA(host) "_25._tcp." host " TLSA 3 1 1 abababababababababababababababab\n"

static struct world *surveyed(const char *zone)
{
    struct world *w = world_new();
    world_settings(w)->plan.survey = true;
    world_domain(w, "d.test", zone);
    return w;
}

static void add_provider(struct world *w, const char *text)
{
    world_add(w, "test", "post NS ns.post\nns.post A " POST);
    world_zone(w, "post.test", POST, SOA_RECORD "@ NS ns\nns A " POST);
    world_add(w, "post.test", text);
}

struct example {
    const char *zone, *json;
};

static void expect_each(const char *fact, const struct example *examples, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        struct world *w = surveyed(examples[i].zone);
        const json_t *survey = json_object_get(world_test(w, "d.test", "basic00"), "survey");
        char *found = json_dumps(json_object_get(survey, fact), JSON_COMPACT | JSON_ENCODE_ANY);
        if (!found || strcmp(found, examples[i].json) != 0)
            fail_msg("%s is %s, not %s, for: %s", fact, found, examples[i].json, examples[i].zone);
        assert_field(survey, "unknown", "[]");
        free(found);
        world_free(w);
    }
}

#define EXPECT(fact, ...)                                                                          \
    expect_each(fact, (struct example[]){__VA_ARGS__}, COUNT_OF(((struct example[]){__VA_ARGS__})))
#define TXT(owner, text) owner " TXT \"" text "\"\n"
#define DMARC(text) TXT("_dmarc", text)
#define SPF(owner, terms) TXT(owner, "v=spf1 " terms)

static void the_apex_has_records_or_not(void **state)
{
    (void)state;
    EXPECT("apex_a", {"@ A 11.9.9.9", "true"}, {"* A 11.9.9.9", "false"});
    EXPECT("apex_aaaa", {"@ AAAA 2a00::1", "true"}, {"@ A 11.9.9.9", "false"});
    EXPECT("https", {"@ TYPE65 \\# 3 000100", "true"}, {"www TYPE65 \\# 3 000100", "false"});
    EXPECT("zonemd", {"@ ZONEMD 1 1 1 abababababababababababab", "true"}, {"", "false"});
    EXPECT("csync", {"@ CSYNC 1 3 NS", "true"}, {"", "false"});
}

static void caa_names_its_issuers(void **state)
{
    (void)state;
    EXPECT(
        "caa", {"", "[]"}, {"@ CAA 0 issuewild \"a.test\"", "[]"},
        {"@ CAA 0 issue \"b.test; id=7\"\n@ CAA 128 ISSUE \" A.test \"\n@ CAA 0 issue \"b.test\"",
         "[\"a.test\",\"b.test\"]"},
        {"@ CAA 0 issue \";\"", "[\";\"]"}, {"@ TYPE257 \\# 7 00056973737565", "[\";\"]"},
        {"@ CAA 0 issue \"%%%%%\"", "[\";\"]"}, {"@ CAA 0 issue \"a.test; id\"", "[\";\"]"});
}

static void dmarc_is_what_a_receiver_applies(void **state)
{
    (void)state;
    EXPECT("dmarc", {"", "\"absent\""}, {SPF("*", "-all"), "\"absent\""},
           {TXT("@", "v=DMARC1; p=reject"), "\"absent\""},
           {DMARC("v=dmarc1; p=reject"), "\"absent\""}, {DMARC("v=DMARC10; p=none"), "\"absent\""},
           {DMARC("p=reject; v=DMARC1"), "\"absent\""},
           {DMARC("V = DMARC1 ; P = Reject ; pct=x"), "\"reject\""},
           {DMARC("v=DMARC1; sp=reject; p=none") DMARC("other"), "\"none\""},
           {"_dmarc CNAME x\nx TXT \"v=DMARC1; p=quar\" \"antine\"", "\"quarantine\""},
           {DMARC("v=DMARC1; p=none") DMARC("v=DMARC1; p=reject"), "\"invalid\""},
           {DMARC("v=DMARC1"), "\"invalid\""}, {DMARC("v=DMARC1; p=reject; sp=x"), "\"invalid\""},
           {DMARC("v=DMARC1; p=x; rua=mailto:a@d.test!5m"), "\"none\""},
           {DMARC("v=DMARC1; p=x; rua=a@d.test"), "\"invalid\""});
}

static void sts_and_reports_need_one_valid_record(void **state)
{
    (void)state;
#define STS(text) TXT("_mta-sts", text)
#define REPORTS(text) TXT("_smtp._tls", text)
    EXPECT("mta_sts", {STS("v=STSv1; id=20260101T00;") STS("other"), "true"},
           {STS("v=STSv1;x-y=z ;id=1"), "true"}, {SPF("*", "-all"), "false"},
           {STS("v=STSv1;"), "false"}, {STS("v=STSv1; id=a-b"), "false"},
           {STS("v=stsv1; id=1"), "false"}, {STS("v=STSv1; id=1") STS("v=STSv1; id=2"), "false"});
    EXPECT("tls_rpt", {REPORTS("v=TLSRPTv1;rua=mailto:a@d.test, https://d.test/r?a=b"), "true"},
           {REPORTS("v=TLSRPTv1; rua=a@d.test"), "false"}, {REPORTS("v=TLSRPTv1"), "false"});
}

static void spf_is_walked_as_by_a_receiver(void **state)
{
    (void)state;
    EXPECT("spf", {"", "\"absent\""}, {TXT("@", "v=spf10"), "\"absent\""},
           {TXT("@", "v=spf1"), "\"valid\""}, {SPF("@", "-all") SPF("@", "~all"), "\"invalid\""},
           {SPF("@", "redirect=a.test redirect=b.test"), "\"invalid\""});
    EXPECT("spf_all", {SPF("@", "all"), "\"+\""}, {SPF("@", "?ALL -all"), "\"?\""},
           {SPF("@", "include:a.d.test") SPF("a", "-all"), "null"},
           {SPF("@", "redirect=a.d.test") SPF("a", "~all"), "\"~\""},
           {SPF("@", "redirect=a.d.test -all") SPF("a", "~all"), "\"-\""},
           {SPF("@", "redirect=d.test"), "null"}, {SPF("@", "wrong -all"), "null"});
    EXPECT("spf_lookups", {"", "null"}, {SPF("@", "ip4:11.0.0.0/8 exp=a.d.test a=b"), "0"},
           {SPF("@", "a/24 mx:a.test ptr exists:%{i}.d.test -all mx"), "4"},
           {SPF("@", "include:a.d.test include:a.%{d}") SPF("a", "a mx -all"), "6"},
           {SPF("@", "redirect=a.d.test mx") SPF("a", "a"), "3"},
           {SPF("@", "redirect=a.d.test -all") SPF("a", "a"), "0"},
           {SPF("@", "include:none.d.test include:%{l}.d.test"), "2"},
           {SPF("@", "include:d.test"), "11"});
}

static void the_eleventh_lookup_is_a_problem(void **state)
{
    (void)state;
    const char *zones[] = {SPF("@", "a a a a a a a a a a"), SPF("@", "a a a a a a a a a a a a")};
    for (size_t i = 0; i < COUNT_OF(zones); i++) {
        struct world *w = surveyed(zones[i]);
        json_t *record = world_test(w, "d.test", NULL);
        assert_field(record, "survey.spf_lookups", i ? "11" : "10");
        assert_int_equal(problem_of(record, "spf_too_many_lookups") != NULL, i);
        world_free(w);
    }
}

static void no_answer_is_not_absence(void **state)
{
    (void)state;
    struct world *w = surveyed(SPF("@", "include:post.test -all"));
    add_provider(w, SPF("@", "a"));
    RULE(w, .address = POST, .rcode = RCODE_SERVFAIL);
    RULE(w, .qname = "_dmarc.d.test", .rcode = RCODE_REFUSED);
    RULE(w, .type = TYPE_CAA, .drop = true);
    json_t *record = world_test(w, "d.test", NULL);
    assert_field(record, "survey.unknown", "[\"caa\",\"dmarc\",\"spf_lookups\"]");
    assert_field(record, "survey.dmarc", "null");
    assert_field(record, "survey.spf_all", "\"-\"");
    assert_status(record, "yes", "insecure", "B");
    world_free(w);
}

static void a_mail_host_may_be_unregistered(void **state)
{
    (void)state;
    for (int whole = 0; whole < 2; whole++) {
        struct world *w = surveyed("@ MX 10 mx.gone.test.\n@ MX 20 none.d.test.");
        json_t *record = world_test(w, "d.test", whole ? NULL : "basic00");
        assert_field(problem_of(record, "mail_domain_unregistered"), "names", "[\"gone.test\"]");
        assert_field(record, "survey.dane", "\"none\"");
        world_free(w);
    }
    EXPECT("dane", {"@ MX 0 .", "null"}, {"@ A 11.9.9.9", "null"});
}

static void expect_dane(struct lab *l, const char *zone, const char *json)
{
    l->all.more = zone;
    for (int whole = 0; whole < 2; whole++) {
        struct world *w = serve(l);
        add_provider(w, "mx A 11.9.9.9\n" TLSA("mx") "odd A 11.9.9.9");
        RULE(w, .qname = "_25._tcp.odd.post.test", .rcode = RCODE_SERVFAIL);
        struct signer *s = signer_new("test.");
        ldns_key *key = signer_key(s, 13, 257, 0);
        world_add(w, "test",
                  JOIN(s, with_sig(s, key, key_text(s, key, TYPE_DNSKEY)), sig_text(s, key, l->ds),
                       with_sig(s, key, "post NSEC q NS RRSIG NSEC\n")));
        world_settings(w)->anchors =
            (struct anchors){ANCHORS_FILE, signer_section(l->s, ds_text(s, key, TYPE_DS, 2))};
        signer_free(s);
        world_settings(w)->plan.survey = true;
        assert_field(world_test(w, "d.test", whole ? NULL : "basic00"), "survey.dane", json);
    }
}

static void dane_needs_records_that_validate(void **state)
{
    struct lab *l = *state;
    const char *host = with_sig(l->s, l->zsk, "mx A 11.9.9.9\n");
    const char *tlsa = with_sig(l->s, l->zsk, TLSA("mx"));
    const char *spoilt = tampered(l->s, sig_text(l->s, l->zsk, TLSA("mx")));
    const char *alias = with_sig(l->s, l->zsk, "alias CNAME mx\n");
    expect_dane(l, JOIN(l->s, "@ MX 1 mx", host, tlsa), "\"all\"");
    expect_dane(l, JOIN(l->s, "@ MX 1 alias", alias, host, tlsa), "\"all\"");
    expect_dane(l, JOIN(l->s, "@ MX 1 mx\n@ MX 2 mx.post.test.", host, tlsa), "\"some\"");
    expect_dane(l, JOIN(l->s, "@ MX 1 mx", host, TLSA("mx"), spoilt), "\"none\"");
    expect_dane(l, "@ MX 1 mx.post.test.", "\"none\"");
    expect_dane(l, "@ MX 1 odd.post.test.", "\"none\"");
}

static json_int_t queries_of(const json_t *record)
{
    return json_integer_value(json_object_get(record, "queries"));
}

#define HOSTED "@ MX 1 mx.post.test.\n" SPF("@", "include:post.test -all")

static void it_costs_few_questions(void **state)
{
    (void)state;
    json_int_t queries[3];
    for (int mode = 0; mode < 3; mode++) {
        struct world *w = surveyed(HOSTED);
        world_domain(w, "e.test", HOSTED);
        add_provider(w, "mx A 11.9.9.9\n" SPF("@", "a"));
        world_settings(w)->plan.survey = mode;
        const char *tests = mode == 2 ? "basic00" : NULL;
        json_t *record = world_test(w, "d.test", tests);
        assert_int_equal(json_is_null(json_object_get(record, "survey")), !mode);
        assert_int_equal(world_queries(w, NULL, TYPE_HTTPS), mode > 0);
        size_t to_provider = world_queries(w, POST, 0), before = world_queries(w, NULL, 0);
        world_test(w, "e.test", tests);
        assert_int_equal(world_queries(w, POST, 0), to_provider);
        queries[mode] = (json_int_t)(world_queries(w, NULL, 0) - before);
        world_free(w);
    }
    assert_int_equal(queries[1] - queries[0], 7);
    assert_in_range(queries[2], 13, 15); /* two if its server is asked for the first time */
}

/* The record of a night `days` after the first, which the caller releases. */
static json_t *night(const json_t *earlier, int days, const char *zone)
{
    struct world *w = surveyed(zone);
    world_settings(w)->plan.now_s = WORLD_NOW_S + days * DAY_S;
    world_since(w, earlier, 300);
    json_t *record = json_incref(world_test(w, "d.test", NULL));
    world_free(w);
    return record;
}

static void a_steady_night_carries_the_facts_over(void **state)
{
    (void)state;
    json_t *first = night(NULL, 0, DMARC("v=DMARC1; p=none"));
    json_t *steady = night(first, 1, DMARC("v=DMARC1; p=reject"));
    json_t *edited = night(
        steady, 2, "@ SOA ns1 hostmaster 99 14400 3600 1209600 3600\n" DMARC("v=DMARC1; p=reject"));
    json_t *turn = night(steady, 301, DMARC("v=DMARC1; p=reject"));
    assert_true(json_equal(json_object_get(first, "survey"), json_object_get(steady, "survey")));
    assert_field(edited, "whole_plan_reason", "null");
    assert_field(edited, "survey.dmarc", "\"reject\"");
    assert_field(edited, "survey.as_of", "\"2027-01-17T08:00:00Z\"");
    assert_true(queries_of(steady) + 7 <= queries_of(edited));
    assert_field(turn, "survey.dmarc", "\"reject\"");
    json_t *all[] = {first, steady, edited, turn};
    for (size_t i = 0; i < COUNT_OF(all); i++)
        json_decref(all[i]);
}

static void too_many_lookups_are_counted_again_each_night(void **state)
{
    (void)state;
#define INCLUDING(term) SPF("@", "include:more.d.test") SPF("more", term)
    json_t *first = night(NULL, 0, INCLUDING("include:d.test"));
    json_t *second = night(first, 1, INCLUDING("include:d.test"));
    json_t *repaired = night(second, 2, INCLUDING("a"));
    assert_field(problem_of(second, "spf_too_many_lookups"), "since", "\"2027-01-15T08:00:00Z\"");
    assert_field(repaired, "whole_plan_reason", "null");
    assert_field(repaired, "survey.spf_lookups", "2");
    json_decref(first);
    json_decref(second);
    json_decref(repaired);
}

static void answer_options(const ldns_pkt *query, ldns_pkt *reply)
{
    const ldns_rdf *asked = ldns_pkt_edns_data(query);
    uint8_t cookie[20] = {0, EDNS_OPTION_COOKIE, 0, 16};
    if (!asked || ldns_rdf_size(asked) < 4)
        return;
    memcpy(cookie + 4, ldns_rdf_data(asked) + 4, MIN_OF(ldns_rdf_size(asked) - 4, 8));
    ldns_pkt_set_edns_data(reply,
                           ldns_rdf_data(asked)[1] == EDNS_OPTION_NSID
                               ? ldns_rdf_new_frm_data(LDNS_RDF_TYPE_UNKNOWN, 7, "\0\3\0\3ams")
                               : ldns_rdf_new_frm_data(LDNS_RDF_TYPE_UNKNOWN, 20, cookie));
}

static void each_address_tells_its_traits_once(void **state)
{
    (void)state;
    struct world *w = surveyed("");
    world_domain(w, "e.test", "");
    RULE(w, .address = WORLD_NS1, .edit = answer_options);
    json_t *record = world_test(w, "d.test", "basic02");
    assert_field(record, "nameservers.0.nsid", "\"ams\"");
    assert_field(record, "nameservers.0.cookies", "true");
    assert_field(record, "nameservers.1.nsid", "null");
    assert_field(record, "nameservers.1.cookies", "false");
    size_t first = world_queries(w, WORLD_NS1, TYPE_SOA);
    assert_field(world_test(w, "e.test", "basic02"), "nameservers.0.nsid", "\"ams\"");
    assert_int_equal(world_queries(w, WORLD_NS1, TYPE_SOA), 2 * first - 2);
    world_free(w);
}

/* Each host has thirteen silent servers, which uses up the cap on lookups. */
static void the_cap_ends_the_survey_and_not_the_test(void **state)
{
    (void)state;
    struct buffer zone = {0}, parent = {0};
    for (int host = 0; host < 32; host++) {
        buffer_printf(&zone, "@ MX 1 mx.h%d.test.\n", host);
        for (int server = 1; server <= 13; server++)
            buffer_printf(&parent, "h%d NS n%d.h%d\nn%d.h%d A 11.7.%d.%d\n", host, server, host,
                          server, host, host, server);
    }
    struct world *w = surveyed(buffer_text(&zone));
    world_add(w, "test", buffer_text(&parent));
    json_t *record = world_test(w, "d.test", "basic02");
    assert_field(record, "limits", "[\"lookups\"]");
    assert_field(record, "survey.dane", "null");
    assert_field(record, "outcome", "\"pass\"");
    assert_field(record, "skipped", "[]");
    world_free(w);
    buffer_free(&zone);
    buffer_free(&parent);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_apex_has_records_or_not),
        cmocka_unit_test(caa_names_its_issuers),
        cmocka_unit_test(dmarc_is_what_a_receiver_applies),
        cmocka_unit_test(sts_and_reports_need_one_valid_record),
        cmocka_unit_test(spf_is_walked_as_by_a_receiver),
        cmocka_unit_test(the_eleventh_lookup_is_a_problem),
        cmocka_unit_test(no_answer_is_not_absence),
        cmocka_unit_test(a_mail_host_may_be_unregistered),
        LAB_TEST(dane_needs_records_that_validate),
        cmocka_unit_test(it_costs_few_questions),
        cmocka_unit_test(a_steady_night_carries_the_facts_over),
        cmocka_unit_test(too_many_lookups_are_counted_again_each_night),
        cmocka_unit_test(each_address_tells_its_traits_once),
        cmocka_unit_test(the_cap_ends_the_survey_and_not_the_test),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
