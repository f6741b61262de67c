/* Keys and their signatures: DNSSEC04 to 06, 08, 09, 13 and 14, and the cap on work. */
#include "tests/checks/dnssec_world.h"

static void zones_of_every_algorithm_verify(void **state)
{
    static const int algorithms[] = {5, 7, 8, 10, 13, 14, 15, 16};
    const char *tests = "dnssec02 dnssec08 dnssec09 dnssec10 dnssec12 dnssec13";
    struct lab *l = *state;
    for (size_t i = 0; i < COUNT_OF(algorithms); i++) {
        ldns_key *key = signer_key(l->s, algorithms[i], 257, 1024);
        l->ds = ds_text(l->s, key, TYPE_DS, 2);
        l->all = (struct parts){with_sig(l->s, key, key_text(l->s, key, TYPE_DNSKEY)),
                                with_sig(l->s, key, SOA_RECORD), with_sig(l->s, key, NS_SET),
                                with_sig(l->s, key, NSEC_RECORD), ""};
        l->on[1].soa = with_bad_sig(l, key, SOA_RECORD);
        expect(l, tests, "DS10_HAS_NSEC DS12_ALGO_COMPLETE DS09_RRSIG_NOT_VALID_BY_DNSKEY");
        assert_arg(l->record, "DS09_RRSIG_NOT_VALID_BY_DNSKEY", "ns_ip_list", IP2);
    }
}

static void soa_valid_for(struct lab *l, uint32_t since_s, uint32_t for_s)
{
    l->all.soa =
        JOIN(l->s, SOA_RECORD,
             sig_dated(l->s, l->zsk, SOA_RECORD, WORLD_NOW_S - since_s, WORLD_NOW_S + for_s));
}

static void dnssec04_judges_lifetimes(void **state)
{
    struct lab *l = *state;
    expect(l, "dnssec04", "RRSIG_EXPIRATION");
    assert_arg(l->record, "RRSIG_EXPIRATION", "date", "\"2027-01-29T08:00:00Z\"");
    assert_arg(l->record, "DURATION_OK", "duration", "1296000");

    soa_valid_for(l, DAY_S, 3600);
    RULE(serve(l), .address = WORLD_NS1, .type = TYPE_SOA, .only_edns = true, .drop = true);
    expect_served(l, "dnssec04", "RRSIG_EXPIRATION REMAINING_SHORT");
    assert_arg(l->record, "REMAINING_SHORT", "types", "\"SOA\"");
    soa_valid_for(l, 170 * DAY_S, 11 * DAY_S);
    expect(l, "dnssec04", "RRSIG_EXPIRATION DURATION_LONG");
    soa_valid_for(l, 0, 181 * DAY_S);
    expect(l, "dnssec04", "RRSIG_EXPIRATION DURATION_LONG REMAINING_LONG");
    l->all.soa = with_old_sig(l, l->zsk, SOA_RECORD);
    expect(l, "dnssec04", "RRSIG_EXPIRATION RRSIG_EXPIRED");
    assert_arg(l->record, "RRSIG_EXPIRED", "expiration", "1799999999");
    assert_field(l->record, "facts.signature_expiry", "\"2027-01-15T07:59:59Z\"");
}

static void dnssec05_classifies_algorithms(void **state)
{
    static const char *const cases[][2] = {
        {"2", "NOT_ZONE_SIGN"},    {"7", "DEPRECATED"}, {"9", "RESERVED"},
        {"10", "NOT_RECOMMENDED"}, {"23", "OK"},        {"19", "UNASSIGNED"},
        {"122", "UNASSIGNED"},     {"123", "RESERVED"}, {"253", "PRIVATE"},
        {"255", "RESERVED"},
    };
    struct lab *l = *state;
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        const char *tag = signer_format(l->s, "DS05_ALGO_%s", cases[i][1]);
        l->all.keys = signer_format(l->s, "@ DNSKEY 256 3 %s AAAA", cases[i][0]);
        expect(l, "dnssec05", tag);
        assert_arg(l->record, tag, "algo_num", cases[i][0]);
    }
}

static void servers_without_keys(void **state)
{
    struct lab *l = *state;
    const char *tests = "dnssec03 dnssec05 dnssec06 dnssec08 dnssec09 dnssec10 dnssec13 dnssec14";
    l->on[1] = UNSIGNED;
    expect(l, tests,
           "DS03_NO_NSEC3 DS03_SERVER_NO_DNSSEC_SUPPORT DS05_ALGO_OK DS05_SERVER_NO_DNSSEC "
           "EXTRA_PROCESSING_BROKEN DS10_HAS_NSEC DS10_SERVER_NO_DNSSEC NO_RESPONSE_DNSKEY");
    assert_arg(l->record, "EXTRA_PROCESSING_BROKEN", "server", "\"" WORLD_NS2 "\"");
    assert_arg(l->record, "EXTRA_PROCESSING_OK", "keys", "2");
    assert_arg(l->record, "NO_RESPONSE_DNSKEY", "ns", NS2);
    l->all = UNSIGNED;
    expect(l, "dnssec03 dnssec05 dnssec10",
           "DS03_NO_DNSSEC_SUPPORT DS05_ZONE_NO_DNSSEC DS10_ZONE_NO_DNSSEC");
}

static void expect_fault(struct lab *l, const char *keys, const char *soa, const char *tags)
{
    l->on[1] = (struct parts){.keys = keys, .soa = soa};
    expect(l, "dnssec08 dnssec09", tags);
}

static void faults_in_the_signatures_on_dnskey_and_soa(void **state)
{
    struct lab *l = *state;
    const char *keys = l->key_set;
    expect_fault(l, keys, SOA_RECORD,
                 "DS08_MISSING_RRSIG_IN_RESPONSE DS09_MISSING_RRSIG_IN_RESPONSE");
    expect_fault(l, with_old_sig(l, l->ksk, keys), with_early_sig(l, l->zsk, SOA_RECORD),
                 "DS08_DNSKEY_RRSIG_EXPIRED DS09_SOA_RRSIG_NOT_YET_VALID");
    expect_fault(l, with_early_sig(l, l->ksk, keys), with_old_sig(l, l->zsk, SOA_RECORD),
                 "DS08_DNSKEY_RRSIG_NOT_YET_VALID DS09_SOA_RRSIG_EXPIRED");
    ldns_key *gone = signer_key(l->s, 13, 256, 0);
    expect_fault(l, with_sig(l->s, gone, keys), with_sig(l->s, gone, SOA_RECORD),
                 "DS08_NO_MATCHING_DNSKEY DS09_NO_MATCHING_DNSKEY");
    expect_keytag(l, "DS09_NO_MATCHING_DNSKEY", gone);
    expect_fault(l, with_bad_sig(l, l->ksk, keys), NULL, "DS08_RRSIG_NOT_VALID_BY_DNSKEY");
    assert_arg(l->record, "DS08_RRSIG_NOT_VALID_BY_DNSKEY", "ns_ip_list", IP2);
}

static void a_signature_made_during_the_test_is_in_force(void **state)
{
    struct lab *l = *state;
    l->all.soa = JOIN(l->s, SOA_RECORD,
                      sig_dated(l->s, l->zsk, SOA_RECORD, WORLD_NOW_S + 2, WORLD_NOW_S + DAY_S));
    expect(l, "dnssec09", "");
    world_settings(serve(l))->plan.now_s = WORLD_NOW_S;
    expect_served(l, "dnssec09", "DS09_SOA_RRSIG_NOT_YET_VALID");
}

/* The other server's verdict on the same signature must not be taken over. */
static void one_signature_with_other_data_or_another_key(void **state)
{
    struct lab *l = *state;
    const char *sig = sig_text(l->s, l->zsk, SOA_RECORD), *tag = "DS09_RRSIG_NOT_VALID_BY_DNSKEY";
    l->all.soa = JOIN(l->s, SOA_RECORD, sig);
    expect_fault(l, NULL, JOIN(l->s, "@ SOA ns1 hostmaster 2 14400 3600 1209600 3600", sig), tag);
    assert_arg(l->record, tag, "ns_ip_list", IP2);
    const char *keys = JOIN(l->s, key_text(l->s, l->ksk, TYPE_DNSKEY), twin_text(l->s, l->zsk, 1));
    expect_fault(l, with_sig(l->s, l->ksk, keys), NULL, tag);
    assert_arg(l->record, tag, "ns_ip_list", IP2);
}

/* Twins sort before the true key, but for a few cases in a thousand. */
static const char *with_twins(struct lab *l, const char *keys, const ldns_key *key, unsigned count)
{
    for (unsigned n = 1; n <= count; n++)
        keys = JOIN(l->s, keys, twin_text(l->s, key, n));
    return keys;
}

static void all_keys_with_one_tag_are_tried(void **state)
{
    struct lab *l = *state;
    const char *keys = with_twins(l, with_twins(l, l->key_set, l->ksk, 30), l->zsk, 30);
    l->all.keys = with_sig(l->s, l->ksk, keys);
    expect(l, "dnssec02 dnssec08 dnssec09 dnssec10 dnssec12", "DS10_HAS_NSEC DS12_ALGO_COMPLETE");
    assert_field(l->record, "limits", "[]");
}

static void past_the_cap_nothing_is_called_wrong(void **state)
{
    struct lab *l = *state;
    l->all.keys = with_sig(l->s, l->ksk, with_twins(l, l->key_set, l->zsk, 260));
    l->all.soa = with_bad_sig(l, l->zsk, SOA_RECORD);
    expect(l, "dnssec08 dnssec09 dnssec12", "DS12_ALGO_COMPLETE");
    assert_field(l->record, "limits", "[\"signatures\"]");
}

/* Each server needs 200 tries, so two fit under the cap only if the work is done once. */
static void data_in_another_order_and_ttl_is_verified_once(void **state)
{
    struct lab *l = *state;
    const char *twins = with_twins(l, "", l->zsk, 199);
    const char *sig = sig_text(l->s, l->ksk, JOIN(l->s, twins, l->key_set));
    const char *bad = tampered(l->s, sig_text(l->s, l->zsk, SOA_RECORD));
    l->on[0] =
        (struct parts){JOIN(l->s, twins, l->key_set, sig), .soa = JOIN(l->s, SOA_RECORD, bad)};
    l->on[1].keys = JOIN(l->s, sig, l->key_set, twins);
    l->on[1].soa = JOIN(l->s, "@ 5 SOA ns1 hostmaster 1 14400 3600 1209600 3600", bad);
    expect(l, "dnssec09", "DS09_RRSIG_NOT_VALID_BY_DNSKEY");
    assert_arg(l->record, "DS09_RRSIG_NOT_VALID_BY_DNSKEY", "ns_ip_list", BOTH_IPS);
    assert_field(l->record, "limits", "[]");
}

static void dnssec13_wants_a_signature_of_each_algorithm(void **state)
{
    struct lab *l = *state;
    l->all.keys = with_sig(l->s, l->ksk, JOIN(l->s, l->key_set, SM2_KEY));
    l->on[0].ns = JOIN(l->s, l->good.ns, SM2_SIG("NS"));
    expect(l, "dnssec13",
           "DS13_ALGO_NOT_SIGNED_DNSKEY DS13_ALGO_NOT_SIGNED_SOA DS13_ALGO_NOT_SIGNED_NS");
    assert_arg(l->record, "DS13_ALGO_NOT_SIGNED_NS", "ns_ip_list", IP2);
    assert_arg(l->record, "DS13_ALGO_NOT_SIGNED_SOA", "algo_num", "17");
}

static void dnssec14_judges_rsa_sizes(void **state)
{
    static const struct {
        int algorithm, bits;
        const char *tag;
    } cases[] = {
        {8, 504, "DNSKEY_TOO_SMALL_FOR_ALGO"},
        {5, 512, "DNSKEY_SMALLER_THAN_REC"},
        {10, 1016, "DNSKEY_TOO_SMALL_FOR_ALGO"},
        {7, 2040, "DNSKEY_SMALLER_THAN_REC"},
        {8, 2048, "KEY_SIZE_OK"},
        {8, 4096, "KEY_SIZE_OK"},
        {8, 4104, "DNSKEY_TOO_LARGE_FOR_ALGO"},
        {1, 504, "KEY_SIZE_OK"},
    };
    struct lab *l = *state;
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        int octets = cases[i].bits / 8;
        l->all.keys = signer_format(l->s, "@ DNSKEY \\# %d 010003%02x 0103 ff%0*d", 6 + octets,
                                    cases[i].algorithm, 2 * (octets - 1), 1);
        expect(l, "dnssec14", cases[i].tag);
        if (cases[i].tag[0] == 'D')
            assert_arg(l->record, cases[i].tag, "keysize",
                       signer_format(l->s, "%d", cases[i].bits));
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        LAB_TEST(zones_of_every_algorithm_verify),
        LAB_TEST(dnssec04_judges_lifetimes),
        LAB_TEST(dnssec05_classifies_algorithms),
        LAB_TEST(servers_without_keys),
        LAB_TEST(faults_in_the_signatures_on_dnskey_and_soa),
        LAB_TEST(a_signature_made_during_the_test_is_in_force),
        LAB_TEST(one_signature_with_other_data_or_another_key),
        LAB_TEST(all_keys_with_one_tag_are_tried),
        LAB_TEST(past_the_cap_nothing_is_called_wrong),
        LAB_TEST(data_in_another_order_and_ttl_is_verified_once),
        LAB_TEST(dnssec13_wants_a_signature_of_each_algorithm),
        LAB_TEST(dnssec14_judges_rsa_sizes),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
