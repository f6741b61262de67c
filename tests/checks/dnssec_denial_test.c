/* Denial of existence: DNSSEC03 and DNSSEC10. */
#include "config.h"
#include "tests/checks/dnssec_world.h"

#define PARAM "@ NSEC3PARAM 1 0 0 -\n"
#define LEGAL_VALUES "DS03_LEGAL_ITERATION_VALUE DS03_LEGAL_EMPTY_SALT "
#define LEGAL "DS03_LEGAL_HASH_ALGO DS03_NSEC3_OPT_OUT_DISABLED " LEGAL_VALUES

static const char *nsec3(struct lab *l, unsigned flags, unsigned iterations, const char *salt)
{
    return nsec3_text(l->s, "d.test.", flags, iterations, salt, NSEC3_TYPES);
}

static const char *nsec3_zone(struct lab *l, const char *record)
{
    return JOIN(l->s, PARAM, with_sig(l->s, l->zsk, record));
}

static void recommended_nsec3_passes(void **state)
{
    struct lab *l = *state;
    l->all.denial = nsec3_zone(l, nsec3(l, 0, 0, "-"));
    expect(l, "dnssec03 dnssec10", LEGAL "DS10_HAS_NSEC3");
    assert_arg(l->record, "DS10_HAS_NSEC3", "ns_list", "[" NS1 "," NS2 "]");
    assert_field(l->record, "facts.denial", "\"nsec3\"");
}

static void parameters_against_the_recommendation(void **state)
{
    struct lab *l = *state;
    l->all.denial = nsec3_zone(l, nsec3(l, 0x41, 10, "aabbcc"));
    expect(l, "dnssec03 dnssec10",
           "DS03_LEGAL_HASH_ALGO DS03_NSEC3_OPT_OUT_ENABLED_NON_TLD DS03_UNASSIGNED_FLAG_USED "
           "DS03_ILLEGAL_ITERATION_VALUE DS03_ILLEGAL_SALT_LENGTH DS10_HAS_NSEC3");
    assert_arg(l->record, "DS03_UNASSIGNED_FLAG_USED", "int", "1");
    assert_arg(l->record, "DS03_ILLEGAL_ITERATION_VALUE", "int", "10");
    assert_arg(l->record, "DS03_ILLEGAL_SALT_LENGTH", "int", "3");
    assert_field(l->record, "facts.nsec3",
                 "{\"algorithm\":1,\"iterations\":10,\"salt_length\":3,\"opt_out\":true}");
}

static void deny_with_the_answer(const ldns_pkt *query, ldns_pkt *reply)
{
    (void)query;
    ldns_rr *soa = NULL;
    ldns_rr_new_frm_str(&soa, "d.test. SOA ns1.d.test. dns.d.test. 1 2 3 4 5", 0, NULL, NULL);
    ldns_pkt_push_rr(reply, LDNS_SECTION_AUTHORITY, soa);
    while (ldns_rr_list_rr_count(ldns_pkt_answer(reply)))
        ldns_pkt_push_rr(reply, LDNS_SECTION_AUTHORITY,
                         ldns_rr_list_pop_rr(ldns_pkt_answer(reply)));
    ldns_pkt_set_ancount(reply, 0);
}

static void an_online_signer_may_deny_the_nsec_record(void **state)
{
    struct lab *l = *state;
    world_rule(serve(l), (struct rule){WORLD_NS2, .type = TYPE_NSEC, .edit = deny_with_the_answer});
    expect_served(l, "dnssec10", "DS10_HAS_NSEC DS10_NONSTANDARD_NSEC_RESPONSE");
    assert_arg(l->record, "DS10_NONSTANDARD_NSEC_RESPONSE", "ns_list", "[" NS2 "]");
    assert_field(l->record, "outcome", "\"pass\"");
}

static void a_tld_may_opt_out(void **state)
{
    struct lab *l = *state;
    world_add(serve(l), "test", SM2_KEY "x NSEC3 1 1 0 - 00000000 SOA");
    assert_tags(world_test(l->world, "test", "dnssec03"),
                "DS03_LEGAL_HASH_ALGO DS03_NSEC3_OPT_OUT_ENABLED_TLD " LEGAL_VALUES);
}

#ifdef HAVE_LIBPSL
static void assert_opt_out(struct world *w, const char *zone, const char *tag)
{
    char delegation[100];
    snprintf(delegation, sizeof delegation, "%s. NS a.nic.test.", zone);
    world_add(w, ".", delegation);
    world_zone(w, zone, WORLD_TLD1,
               "@ SOA a.nic.test. a.nic.test. 1 2 3 4 5\n@ NS a.nic.test.\n" SM2_KEY
               "x NSEC3 1 1 0 - 00000000 SOA");
    assert_non_null(record_message(world_test(w, zone, "dnssec03"), tag));
}

static void a_public_suffix_may_opt_out(void **state)
{
    struct world *w = serve(*state);
    assert_opt_out(w, "co.uk", "DS03_NSEC3_OPT_OUT_ENABLED_TLD");
    assert_opt_out(w, "xn--55qx5d.cn", "DS03_NSEC3_OPT_OUT_ENABLED_TLD");
    assert_opt_out(w, "example.uk", "DS03_NSEC3_OPT_OUT_ENABLED_NON_TLD");
}
#else
static void a_public_suffix_may_opt_out(void **state)
{
    (void)state;
    skip();
}
#endif

/* The owner of a record with an unknown hash cannot be judged, and is not. */
static void servers_disagree_on_every_parameter(void **state)
{
    struct lab *l = *state;
    l->on[0].denial = nsec3_zone(l, nsec3(l, 0, 0, "-"));
    l->on[1].denial = nsec3_zone(l, "x NSEC3 2 1 1 aa 00000000 SOA");
    expect(
        l, "dnssec03 dnssec10",
        LEGAL
        "DS03_ILLEGAL_HASH_ALGO DS03_NSEC3_OPT_OUT_ENABLED_NON_TLD DS10_HAS_NSEC3 "
        "DS03_ILLEGAL_ITERATION_VALUE DS03_ILLEGAL_SALT_LENGTH DS03_INCONSISTENT_HASH_ALGO "
        "DS03_INCONSISTENT_NSEC3_FLAGS DS03_INCONSISTENT_ITERATION DS03_INCONSISTENT_SALT_LENGTH");
    assert_arg(l->record, "DS03_ILLEGAL_HASH_ALGO", "ns_list", "[" NS2 "]");
}

static void too_many_iterations_are_not_hashed(void **state)
{
    struct lab *l = *state;
    l->all.denial = nsec3_zone(l, nsec3_text(l->s, "x.d.test.", 0, 2501, "-", NSEC3_TYPES));
    expect(l, "dnssec10", "DS10_HAS_NSEC3");
    assert_field(l->record, "limits", "[\"nsec3_iterations\"]");
}

static void both_methods_or_neither(void **state)
{
    struct lab *l = *state;
    l->on[1].denial = nsec3_zone(l, nsec3(l, 0, 0, "-"));
    expect(l, "dnssec03 dnssec10", LEGAL "DS03_SERVER_NO_NSEC3 DS10_INCONSISTENT_NSEC_NSEC3");
    assert_arg(l->record, "DS10_INCONSISTENT_NSEC_NSEC3", "ns_list_nsec3", "[" NS2 "]");
    l->on[1].denial = JOIN(l->s, PARAM, l->good.denial);
    expect(l, "dnssec10", "DS10_MIXED_NSEC_NSEC3");
    l->on[1].denial = PARAM;
    l->on[0].denial = "";
    expect(l, "dnssec10",
           "DS10_HAS_NSEC3 DS10_INCONSISTENT_NSEC3 DS10_EXPECTED_NSEC_NSEC3_MISSING");
    assert_arg(l->record, "DS10_EXPECTED_NSEC_NSEC3_MISSING", "ns_list", "[" NS1 "]");
}

static void bad_replies(void **state)
{
    struct lab *l = *state;
    RULE(serve(l), .address = WORLD_NS1, .type = TYPE_NSEC, .drop = true);
    RULE(l->world, .address = WORLD_NS2, .type = TYPE_NSEC, .rcode = RCODE_REFUSED);
    expect_served(l, "dnssec03 dnssec10",
                  "DS03_NO_RESPONSE_NSEC_QUERY DS03_ERROR_RESPONSE_NSEC_QUERY DS10_HAS_NSEC "
                  "DS10_NSEC_QUERY_RESPONSE_ERR DS10_INCONSISTENT_NSEC");

    static const struct {
        struct rule rule;
        const char *tags;
    } cases[] = {
        {{.type = TYPE_NSEC, .answer = "d.test. TXT x"},
         "DS10_HAS_NSEC DS10_INCONSISTENT_NSEC DS10_NSEC_GIVES_ERR_ANSWER"},
        {{.type = TYPE_NSEC, .answer = "x.d.test. NSEC d.test. A"},
         "DS10_HAS_NSEC DS10_NSEC_MISMATCHES_APEX"},
        {{.type = TYPE_NSEC, .answer = "d.test. NSEC a.d.test. A\nd.test. NSEC b.d.test. A"},
         "DS10_HAS_NSEC DS10_ERR_MULT_NSEC"},
        {{.type = TYPE_NSEC3PARAM, .no_aa = true},
         "DS10_HAS_NSEC DS10_INCONSISTENT_NSEC DS10_NSEC3PARAM_QUERY_RESPONSE_ERR"},
        {{.type = TYPE_NSEC3PARAM, .answer = "d.test. TXT x"},
         "DS10_HAS_NSEC DS10_INCONSISTENT_NSEC DS10_NSEC3PARAM_GIVES_ERR_ANSWER"},
        {{.type = TYPE_NSEC3PARAM, .answer = "x.d.test. NSEC3PARAM 1 0 0 -"},
         "DS10_MIXED_NSEC_NSEC3 DS10_NSEC3PARAM_MISMATCHES_APEX"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        world_rule(serve(l), cases[i].rule);
        expect_served(l, "dnssec10", cases[i].tags);
    }
}

static void wrong_records(void **state)
{
    struct lab *l = *state;
    l->all.denial = with_sig(l->s, l->zsk, "@ NSEC ns1 NS SOA RRSIG NSEC");
    expect(l, "dnssec10", "DS10_HAS_NSEC DS10_NSEC_ERR_TYPE_LIST");
    l->all.denial = nsec3_zone(l, nsec3_text(l->s, "d.test.", 0, 0, "-", NSEC3_TYPES " NSEC"));
    expect(l, "dnssec10", "DS10_HAS_NSEC3 DS10_NSEC3_ERR_TYPE_LIST");
    const char *other = nsec3_text(l->s, "x.d.test.", 0, 0, "-", "A");
    l->all.denial = nsec3_zone(l, other);
    expect(l, "dnssec10", "DS10_HAS_NSEC3 DS10_NSEC3_MISMATCHES_APEX");
    l->all.denial = JOIN(l->s, PARAM "@ NSEC3PARAM 1 0 1 -", other, nsec3(l, 0, 0, "-"));
    expect(l, "dnssec03 dnssec10",
           LEGAL "DS03_ERR_MULT_NSEC3 DS10_HAS_NSEC3 DS10_ERR_MULT_NSEC3 DS10_ERR_MULT_NSEC3PARAM");
}

/* `faults` has a # in place of NSEC or NSEC3. */
static void expect_of_method(struct lab *l, bool hashed, const char *denial, const char *faults)
{
    const char *tags = "", *method = hashed ? "NSEC3" : "NSEC";
    const char *rest = signer_format(l->s, "DS10_HAS_# %s", faults);
    for (const char *mark; (mark = strchr(rest, '#')); rest = mark + 1)
        tags = signer_format(l->s, "%s%.*s%s", tags, (int)(mark - rest), rest, method);
    if (denial) {
        l->all.denial = JOIN(l->s, hashed ? PARAM : "", denial);
        serve(l);
    }
    expect_served(l, "dnssec10", signer_format(l->s, "%s%s", tags, rest));
}

static void faults_in_the_signatures(void **state)
{
    struct lab *l = *state;
    ldns_key *gone = signer_key(l->s, 13, 256, 0);
    for (int hashed = 0; hashed < 2; hashed++) {
        const char *record = hashed ? nsec3(l, 0, 0, "-") : NSEC_RECORD;
        expect_of_method(l, hashed, record, "DS10_#_MISSING_SIGNATURE");
        expect_of_method(l, hashed, with_bad_sig(l, l->zsk, record),
                         "DS10_#_RRSIG_VERIFY_ERROR DS10_#_NO_VERIFIED_SIGNATURE");
        expect_of_method(l, hashed, with_old_sig(l, l->zsk, record),
                         "DS10_#_RRSIG_EXPIRED DS10_#_NO_VERIFIED_SIGNATURE");
        expect_of_method(l, hashed, with_early_sig(l, l->zsk, record),
                         "DS10_#_RRSIG_NOT_YET_VALID DS10_#_NO_VERIFIED_SIGNATURE");
        expect_of_method(l, hashed,
                         JOIN(l->s, with_sig(l->s, l->zsk, record), sig_text(l->s, gone, record)),
                         "DS10_#_RRSIG_NO_DNSKEY");
        expect_keytag(l, hashed ? "DS10_NSEC3_RRSIG_NO_DNSKEY" : "DS10_NSEC_RRSIG_NO_DNSKEY", gone);
    }
}

static ldns_rr *authority_soa(ldns_pkt *reply)
{
    for (size_t i = 0; i < ldns_pkt_nscount(reply); i++) {
        ldns_rr *rr = ldns_rr_list_rr(ldns_pkt_authority(reply), i);
        if (ldns_rr_get_type(rr) == LDNS_RR_TYPE_SOA)
            return rr;
    }
    return NULL;
}

static void hide_soa(const ldns_pkt *query, ldns_pkt *reply)
{
    (void)query;
    if (authority_soa(reply))
        ldns_rr_set_type(authority_soa(reply), LDNS_RR_TYPE_NULL);
}

static void move_soa(const ldns_pkt *query, ldns_pkt *reply)
{
    ldns_rr *soa = authority_soa(reply);
    (void)query;
    if (!soa)
        return;
    ldns_rdf_deep_free(ldns_rr_owner(soa));
    ldns_rr_set_owner(soa, ldns_dname_new_frm_str("test."));
}

static void a_denial_needs_the_soa_of_the_zone(void **state)
{
    struct lab *l = *state;
    for (int hashed = 0; hashed < 2; hashed++) {
        uint16_t denied = hashed ? TYPE_NSEC : TYPE_NSEC3PARAM;
        l->all.denial = hashed ? nsec3_zone(l, nsec3(l, 0, 0, "-")) : NULL;
        RULE(serve(l), .address = WORLD_NS1, .type = denied, .edit = hide_soa);
        RULE(l->world, .address = WORLD_NS2, .type = denied, .edit = move_soa);
        expect_of_method(l, hashed, NULL, "DS10_#_NODATA_MISSING_SOA DS10_#_NODATA_WRONG_SOA");
        assert_arg(l->record, hashed ? "DS10_NSEC3_NODATA_WRONG_SOA" : "DS10_NSEC_NODATA_WRONG_SOA",
                   "domain", "\"test\"");
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        LAB_TEST(recommended_nsec3_passes),
        LAB_TEST(parameters_against_the_recommendation),
        LAB_TEST(an_online_signer_may_deny_the_nsec_record),
        LAB_TEST(a_tld_may_opt_out),
        LAB_TEST(a_public_suffix_may_opt_out),
        LAB_TEST(servers_disagree_on_every_parameter),
        LAB_TEST(too_many_iterations_are_not_hashed),
        LAB_TEST(both_methods_or_neither),
        LAB_TEST(bad_replies),
        LAB_TEST(wrong_records),
        LAB_TEST(faults_in_the_signatures),
        LAB_TEST(a_denial_needs_the_soa_of_the_zone),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
