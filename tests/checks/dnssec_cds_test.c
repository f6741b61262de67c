/* CDS and CDNSKEY: DNSSEC15 to 18. */
#include "tests/checks/dnssec_world.h"

#define ALL_FOUR "dnssec15 dnssec16 dnssec17 dnssec18"
#define BOTH "DS15_HAS_CDS_AND_CDNSKEY "
#define UNTRUSTED "DS18_NO_MATCH_CDS_RRSIG_DS DS18_NO_MATCH_CDNSKEY_RRSIG_DS "
#define NOT_BY_ITSELF "DS16_CDS_NOT_SIGNED_BY_CDS DS17_CDNSKEY_NOT_SIGNED_BY_CDNSKEY "
#define DELETE_CDS "@ CDS 0 0 0 00"
#define DELETE_CDNSKEY "@ CDNSKEY 0 3 0 AA=="

static const char *cds(struct lab *l, const ldns_key *key)
{
    return ds_text(l->s, key, TYPE_CDS, 2);
}

static const char *cdnskey(struct lab *l, const ldns_key *key)
{
    return key_text(l->s, key, TYPE_CDNSKEY);
}

static const char *request(struct lab *l, const ldns_key *key, ldns_key *signer)
{
    return JOIN(l->s, with_sig(l->s, signer, cds(l, key)), with_sig(l->s, signer, cdnskey(l, key)));
}

static void a_sound_request_passes(void **state)
{
    struct lab *l = *state;
    l->all.more = request(l, l->ksk, l->ksk);
    expect(l, ALL_FOUR, BOTH);
    assert_arg(l->record, "DS15_HAS_CDS_AND_CDNSKEY", "ns_ip_list", BOTH_IPS);
    assert_field(l->record, "facts.cds", "true");
}

static void servers_have_one_type_each(void **state)
{
    struct lab *l = *state;
    l->on[0].more = with_sig(l->s, l->ksk, cds(l, l->ksk));
    l->on[1].more = with_sig(l->s, l->ksk, cdnskey(l, l->ksk));
    expect(l, ALL_FOUR,
           "DS15_HAS_CDS_NO_CDNSKEY DS15_HAS_CDNSKEY_NO_CDS DS15_INCONSISTENT_CDS "
           "DS15_INCONSISTENT_CDNSKEY");
    assert_arg(l->record, "DS15_HAS_CDS_NO_CDNSKEY", "ns_ip_list", IP1);
}

static void each_record_needs_its_counterpart(void **state)
{
    struct lab *l = *state;
    const char *pair = JOIN(l->s, cds(l, l->ksk), cdnskey(l, l->ksk));
    const char *mismatches[] = {
        JOIN(l->s, tampered(l->s, cds(l, l->ksk)), cdnskey(l, l->ksk)),
        JOIN(l->s, pair, cds(l, l->zsk)),
        JOIN(l->s, pair, cdnskey(l, l->zsk)),
        JOIN(l->s, DELETE_CDS, cdnskey(l, l->ksk)),
    };
    for (size_t i = 0; i < COUNT_OF(mismatches); i++) {
        l->all.more = mismatches[i];
        expect(l, "dnssec15", BOTH "DS15_MISMATCH_CDS_CDNSKEY");
    }
    l->all.more = JOIN(l->s, pair, ds_text(l->s, l->ksk, TYPE_CDS, 4),
                       signer_format(l->s, "@ CDS %u 13 6 00", ldns_key_keytag(l->ksk)));
    expect(l, "dnssec15", BOTH);
}

static void requests_for_deletion(void **state)
{
    struct lab *l = *state;
    l->all.more =
        JOIN(l->s, with_sig(l->s, l->ksk, DELETE_CDS), with_sig(l->s, l->ksk, DELETE_CDNSKEY));
    expect(l, ALL_FOUR, BOTH "DS16_DELETE_CDS DS17_DELETE_CDNSKEY");
    l->all.more = JOIN(l->s, DELETE_CDS, DELETE_CDNSKEY);
    expect(l, ALL_FOUR,
           BOTH UNTRUSTED
           "DS16_DELETE_CDS DS17_DELETE_CDNSKEY DS16_CDS_UNSIGNED DS17_CDNSKEY_UNSIGNED");
    l->all.more = JOIN(l->s, with_sig(l->s, l->ksk, JOIN(l->s, DELETE_CDS, cds(l, l->ksk))),
                       with_sig(l->s, l->ksk, JOIN(l->s, DELETE_CDNSKEY, cdnskey(l, l->ksk))));
    expect(l, ALL_FOUR, BOTH "DS16_MIXED_DELETE_CDS DS17_MIXED_DELETE_CDNSKEY");
}

static void requests_for_unfit_keys(void **state)
{
    struct lab *l = *state;
    l->all.more = request(l, l->zsk, l->ksk);
    expect(l, ALL_FOUR,
           BOTH NOT_BY_ITSELF "DS16_CDS_MATCHES_NON_SEP_DNSKEY DS17_CDNSKEY_IS_NON_SEP "
                              "DS16_DNSKEY_NOT_SIGNED_BY_CDS DS17_DNSKEY_NOT_SIGNED_BY_CDNSKEY");
    expect_keytag(l, "DS17_CDNSKEY_IS_NON_SEP", l->zsk);

    l->all.more = request(l, signer_key(l->s, 13, 257, 0), l->ksk);
    expect(l, ALL_FOUR, BOTH "DS16_CDS_MATCHES_NO_DNSKEY DS17_CDNSKEY_MATCHES_NO_DNSKEY");

    ldns_key *no_zone = signer_key(l->s, 13, 1, 0);
    l->all.keys =
        with_sig(l->s, l->ksk, JOIN(l->s, l->key_set, key_text(l->s, no_zone, TYPE_DNSKEY)));
    l->all.more = request(l, no_zone, l->ksk);
    expect(l, ALL_FOUR, BOTH "DS16_CDS_MATCHES_NON_ZONE_DNSKEY DS17_CDNSKEY_IS_NON_ZONE");
}

static void faults_in_the_signatures(void **state)
{
    struct lab *l = *state;
    l->all.more = request(l, l->ksk, l->zsk);
    expect(l, ALL_FOUR, BOTH NOT_BY_ITSELF UNTRUSTED);

    ldns_key *gone = signer_key(l->s, 13, 256, 0);
    l->all.more = request(l, l->ksk, gone);
    expect(l, "dnssec16 dnssec17",
           NOT_BY_ITSELF "DS16_CDS_SIGNED_BY_UNKNOWN_DNSKEY DS17_CDNSKEY_SIGNED_BY_UNKNOWN_DNSKEY");
    expect_keytag(l, "DS16_CDS_SIGNED_BY_UNKNOWN_DNSKEY", gone);

    l->all.more = JOIN(l->s, with_bad_sig(l, l->ksk, cds(l, l->ksk)),
                       with_old_sig(l, l->ksk, cdnskey(l, l->ksk)));
    expect(l, ALL_FOUR, BOTH "DS16_CDS_INVALID_RRSIG DS17_CDNSKEY_INVALID_RRSIG");
}

static void a_request_on_a_server_without_keys(void **state)
{
    struct lab *l = *state;
    l->all.more = request(l, l->ksk, l->ksk);
    l->on[1].keys = "";
    expect(l, ALL_FOUR, BOTH UNTRUSTED "DS16_CDS_WITHOUT_DNSKEY DS17_CDNSKEY_WITHOUT_DNSKEY");
    assert_arg(l->record, "DS18_NO_MATCH_CDS_RRSIG_DS", "ns_ip_list", IP2);
    l->ds = NULL;
    expect(l, "dnssec18", "");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        LAB_TEST(a_sound_request_passes),
        LAB_TEST(servers_have_one_type_each),
        LAB_TEST(each_record_needs_its_counterpart),
        LAB_TEST(requests_for_deletion),
        LAB_TEST(requests_for_unfit_keys),
        LAB_TEST(faults_in_the_signatures),
        LAB_TEST(a_request_on_a_server_without_keys),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
