/* The chain of trust from the parent: DNSSEC01, 02, 07, 11 and 12, the gates and the facts. */
#include "tests/checks/dnssec_world.h"

#define SIGNED "DS07_SIGNED DS07_SIGNED_ON_SERVER "
#define HAS_DS "DS07_DS_FOR_SIGNED_ZONE DS07_DS_ON_PARENT_SERVER "
#define NO_DS "DS07_NO_DS_FOR_SIGNED_ZONE DS07_NO_DS_ON_PARENT_SERVER "
#define NOT_SIGNED "DS07_NOT_SIGNED DS07_NOT_SIGNED_ON_SERVER "
#define HEALTHY                                                                                    \
    SIGNED HAS_DS "DS01_DS_ALGO_OK DS03_NO_NSEC3 RRSIG_EXPIRATION DS05_ALGO_OK DS10_HAS_NSEC "     \
                  "DS12_ALGO_COMPLETE KEY_SIZE_OK DS15_NO_CDS_CDNSKEY"

static void a_healthy_zone_passes_with_one_question_of_a_kind(void **state)
{
    struct lab *l = *state;
    expect(l, "dnssec", HEALTHY);
    assert_field(l->record, "skipped", "[]");
    assert_field(l->record, "limits", "[]");
    static const uint16_t types[] = {TYPE_DS,         TYPE_DNSKEY, TYPE_NSEC,
                                     TYPE_NSEC3PARAM, TYPE_CDS,    TYPE_CDNSKEY};
    for (size_t i = 0; i < COUNT_OF(types); i++)
        assert_int_equal(world_queries(l->world, NULL, types[i]), 2);

    assert_field(l->record, "facts.signed", "true");
    assert_field(l->record, "facts.ds", "true");
    assert_field(l->record, "facts.cds", "false");
    assert_field(l->record, "facts.denial", "\"nsec\"");
    assert_field(l->record, "facts.nsec3", "null");
    assert_field(l->record, "facts.signature_expiry", "\"2027-01-29T08:00:00Z\"");
    uint16_t ksk = ldns_key_keytag(l->ksk);
    assert_field(
        l->record, ksk < ldns_key_keytag(l->zsk) ? "facts.keys.0" : "facts.keys.1",
        signer_format(l->s, "{\"keytag\":%u,\"algorithm\":13,\"bits\":256,\"sep\":true}", ksk));
}

static void an_unsigned_zone_costs_only_dnskey_and_ds(void **state)
{
    struct lab *l = *state;
    l->all = UNSIGNED;
    l->ds = NULL;
    expect(l, "dnssec", NOT_SIGNED);
    assert_int_equal(json_array_size(json_object_get(l->record, "skipped")), 16);
    assert_field(l->record, "skipped.0.reason", "\"zone is not signed\"");
    assert_int_equal(world_queries(l->world, NULL, TYPE_DNSKEY), 2);
    assert_int_equal(world_queries(l->world, NULL, TYPE_DS), 2);
    assert_int_equal(
        world_queries(l->world, NULL, TYPE_NSEC) + world_queries(l->world, NULL, TYPE_CDS), 0);
    assert_field(l->record, "facts.signed", "false");
    assert_field(l->record, "facts.ds", "false");
    assert_field(l->record, "facts.keys", "[]");
    assert_field(l->record, "facts.cds", "null");
    assert_field(l->record, "facts.signature_expiry", "null");
}

static void withheld_servers_are_no_finding(void **state)
{
    struct lab *l = *state;
    serve(l);
    world_add(l->world, "test", "d NS ns3.d\nns3.d AAAA " NS1_IPV6 "\nns3.d A 10.0.0.1");
    world_settings(l->world)->plan.family_off[FAMILY_IPV6] = true;
    expect_served(l, "dnssec", HEALTHY);
    assert_arg(l->record, "IPV6_DISABLED", "ns", "\"ns3.d.test/" NS1_IPV6 "\"");
}

static void dnssec01_classifies_digest_types(void **state)
{
    struct lab *l = *state;
    l->ds = "d DS 1 13 0 00\nd DS 1 13 1 00\nd DS 1 13 2 00\nd DS 2 13 7 00\nd DS 2 13 128 00\n"
            "d DS 2 13 253 00";
    expect(l, "dnssec01",
           "DS01_DS_ALGO_NOT_DS DS01_DS_ALGO_DEPRECATED DS01_DS_ALGO_OK DS01_DS_ALGO_UNASSIGNED "
           "DS01_DS_ALGO_RESERVED DS01_DS_ALGO_PRIVATE DS01_DS_ALGO_2_MISSING");
    assert_arg(l->record, "DS01_DS_ALGO_2_MISSING", "keytag", "2");
    assert_arg(l->record, "DS01_DS_ALGO_DEPRECATED", "ds_algo_descr", "\"SHA-1\"");
    assert_arg(l->record, "DS01_DS_ALGO_PRIVATE", "ds_algo_num", "253");
}

static void algorithm_18_is_assigned(void **state)
{
    struct lab *l = *state;
    l->all.keys = "@ DNSKEY 257 3 18 AAAA\n@ DNSKEY 257 3 19 AAAA\n";
    expect(l, "dnssec05", "DS05_ALGO_OK DS05_ALGO_UNASSIGNED");
    assert_arg(l->record, "DS05_ALGO_OK", "algo_mnemo", "\"MLDSA44\"");
}

static void a_parent_without_ds(void **state)
{
    struct lab *l = *state;
    l->ds = NULL;
    expect(l, "dnssec01 dnssec02 dnssec07 dnssec11", "DS01_PARENT_ZONE_NO_DS " SIGNED NO_DS);
    assert_true(was_skipped(world_test(l->world, "d.test", "dnssec"), "DNSSEC12"));
}

static void a_parent_that_disagrees_or_fails(void **state)
{
    struct lab *l = *state;
    RULE(serve(l), .address = WORLD_TLD2, .type = TYPE_DS, .answer = "");
    expect_served(l, "dnssec01 dnssec07 dnssec11",
                  SIGNED
                  "DS01_DS_ALGO_OK DS01_PARENT_SERVER_NO_DS DS07_INCONSISTENT_DS "
                  "DS07_DS_ON_PARENT_SERVER DS07_NO_DS_ON_PARENT_SERVER DS11_INCONSISTENT_DS "
                  "DS11_PARENT_WITH_DS DS11_PARENT_WITHOUT_DS");
    assert_arg(l->record, "DS11_PARENT_WITHOUT_DS", "ns_ip_list", "[\"" WORLD_TLD2 "\"]");

    RULE(serve(l), .type = TYPE_DS, .rcode = RCODE_SERVFAIL);
    expect_served(l, "dnssec01 dnssec02 dnssec07 dnssec11",
                  SIGNED "DS01_NO_RESPONSE DS11_UNDETERMINED_DS");
    assert_field(l->record, "facts.ds", "null");
}

static void the_ds_records_of_all_parent_servers_count(void **state)
{
    struct lab *l = *state;
    RULE(serve(l), .address = WORLD_TLD1, .type = TYPE_DS, .answer = "d.test. DS 0 8 2 00");
    expect_served(l, "dnssec12", "DS12_ALGO_COMPLETE DS12_ALGO_WITHOUT_DNSKEY");
}

static void given_ds_records_replace_the_parent(void **state)
{
    struct lab *l = *state;
    const char *ns = "ns1.d.test/" WORLD_NS1, *tests = "dnssec01 dnssec02 dnssec07 dnssec11";
    assert_tags(world_test_given(serve(l), "d.test", tests, ns, NULL),
                SIGNED "DS01_UNDEL_N_NO_UNDEL_DS");
    json_t *record = world_test_given(l->world, "d.test", tests, ns, l->ds);
    assert_tags(record, SIGNED HAS_DS "DS01_DS_ALGO_OK");
    assert_arg(record, "DS07_DS_ON_PARENT_SERVER", "ns_list", "[\"-\"]");
    assert_tags(world_test_given(l->world, "d.test", "dnssec02", NULL, tampered(l->s, l->ds)),
                "DS02_NO_MATCH_DS_DNSKEY");
    assert_int_equal(world_queries(l->world, NULL, TYPE_DS), 0);
    assert_tags(world_test(l->world, ".", "dnssec01"), "DS01_ROOT_N_NO_UNDEL_DS");
}

static void ds_and_key_do_not_meet(void **state)
{
    struct lab *l = *state;
    l->ds = tampered(l->s, l->ds);
    expect(l, "dnssec02 dnssec12", "DS02_NO_MATCH_DS_DNSKEY DS12_ALGO_WITHOUT_DNSKEY");
    expect_keytag(l, "DS02_NO_MATCH_DS_DNSKEY", l->ksk);

    ldns_key *other = signer_key(l->s, 13, 1, 0);
    l->ds = ds_text(l->s, other, TYPE_DS, 2);
    expect(l, "dnssec02", "DS02_NO_DNSKEY_FOR_DS DS02_NO_VALID_DNSKEY_FOR_ANY_DS");
    assert_arg(l->record, "DS02_NO_VALID_DNSKEY_FOR_ANY_DS", "ns_ip_list", BOTH_IPS);

    l->all.keys =
        with_sig(l->s, l->ksk, JOIN(l->s, l->key_set, key_text(l->s, other, TYPE_DNSKEY)));
    expect(l, "dnssec02 dnssec12",
           "DS02_DNSKEY_NOT_FOR_ZONE_SIGNING DS02_NO_VALID_DNSKEY_FOR_ANY_DS "
           "DS12_ALGO_WITHOUT_DNSKEY");
}

static void the_key_of_the_ds_does_not_sign(void **state)
{
    struct lab *l = *state;
    const char *faults[] = {with_bad_sig(l, l->ksk, l->key_set),
                            with_old_sig(l, l->ksk, l->key_set)};
    for (size_t i = 0; i < COUNT_OF(faults); i++) {
        l->on[1].keys = faults[i];
        expect(l, "dnssec02 dnssec12",
               "DS02_RRSIG_NOT_VALID_BY_DNSKEY DS02_DNSKEY_NOT_SIGNED_BY_ANY_DS "
               "DS12_ALGO_COMPLETE DS12_ALGO_WITHOUT_VALID_RRSIG");
        assert_arg(l->record, "DS02_DNSKEY_NOT_SIGNED_BY_ANY_DS", "ns_ip_list", IP2);
        assert_arg(l->record, "DS12_ALGO_COMPLETE", "ns_ip_list", IP1);
    }
    l->ds = ds_text(l->s, l->zsk, TYPE_DS, 4);
    expect(l, "dnssec02",
           "DS02_DNSKEY_NOT_SEP DS02_NO_MATCHING_DNSKEY_RRSIG DS02_DNSKEY_NOT_SIGNED_BY_ANY_DS");
}

static void dnssec12_wants_every_algorithm_but_not_every_ds(void **state)
{
    struct lab *l = *state;
    ldns_key *second = signer_key(l->s, 15, 257, 0);
    const char *keys = JOIN(l->s, l->key_set, key_text(l->s, second, TYPE_DNSKEY));
    l->ds = JOIN(l->s, l->ds, "d DS 0 13 2 00", ds_text(l->s, second, TYPE_DS, 2));
    l->all.keys = with_sig(l->s, l->ksk, keys);
    expect(l, "dnssec12", "DS12_ALGO_COMPLETE DS12_ALGO_WITHOUT_VALID_RRSIG");
    assert_arg(l->record, "DS12_ALGO_WITHOUT_VALID_RRSIG", "algo_mnemo", "\"ED25519\"");
    l->all.keys = JOIN(l->s, l->all.keys, sig_text(l->s, second, keys));
    expect(l, "dnssec12", "DS12_ALGO_COMPLETE");
}

static void what_we_cannot_verify_is_only_a_notice(void **state)
{
    struct lab *l = *state;
    l->ds = SM2_DS;
    l->all =
        (struct parts){SM2_KEY SM2_SIG("DNSKEY"), SOA_RECORD SM2_SIG("SOA"), NS_SET SM2_SIG("NS"),
                       NSEC_RECORD SM2_SIG("NSEC"), "@ CDS 1047 17 6 00\n" SM2_SIG("CDS")};
    expect(l, "dnssec02 dnssec08 dnssec09 dnssec10 dnssec12 dnssec16 dnssec18",
           "DS02_ALGO_NOT_SUPPORTED_BY_ZM DS08_ALGO_NOT_SUPPORTED_BY_ZM DS10_HAS_NSEC "
           "DS09_ALGO_NOT_SUPPORTED_BY_ZM DS10_ALGO_NOT_SUPPORTED_BY_ZM DS12_ALGO_NOT_VERIFIED");
    assert_arg(l->record, "DS02_ALGO_NOT_SUPPORTED_BY_ZM", "algo_mnemo", "\"SM2SM3\"");
}

static void refuse_with_authority(const ldns_pkt *query, ldns_pkt *reply)
{
    (void)query;
    ldns_pkt_set_rcode(reply, RCODE_REFUSED);
}

static void bad_replies_to_the_dnskey_question(void **state)
{
    struct lab *l = *state;
    RULE(serve(l), .address = WORLD_NS1, .type = TYPE_DNSKEY, .drop = true);
    RULE(l->world, .address = WORLD_NS2, .type = TYPE_DNSKEY, .no_aa = true);
    expect_served(l, "dnssec05 dnssec07 dnssec11",
                  "DS07_NO_RESPONSE_DNSKEY DS07_NON_AUTH_RESPONSE_DNSKEY DS07_NOT_SIGNED "
                  "DS11_UNDETERMINED_SIGNED_ZONE DS05_NO_RESPONSE");
    assert_field(l->record, "facts.signed", "null");

    RULE(serve(l), .address = WORLD_NS2, .type = TYPE_DNSKEY, .edit = refuse_with_authority);
    expect_served(l, "dnssec07", SIGNED HAS_DS "DS07_UNEXP_RCODE_RESP_DNSKEY");
    assert_arg(l->record, "DS07_UNEXP_RCODE_RESP_DNSKEY", "rcode", "\"REFUSED\"");
}

static void a_ds_needs_keys_on_every_server(void **state)
{
    struct lab *l = *state;
    l->on[1] = UNSIGNED;
    expect(l, "dnssec07 dnssec11",
           "DS07_INCONSISTENT_SIGNED DS07_SIGNED_ON_SERVER DS07_NOT_SIGNED_ON_SERVER "
           "DS07_DS_ON_PARENT_SERVER DS11_INCONSISTENT_SIGNED_ZONE DS11_NS_WITH_SIGNED_ZONE "
           "DS11_NS_WITH_UNSIGNED_ZONE");
    assert_arg(l->record, "DS07_NOT_SIGNED_ON_SERVER", "ns_list", "[" NS2 "]");
    l->all = UNSIGNED;
    expect(l, "dnssec", NOT_SIGNED "DS11_DS_BUT_UNSIGNED_ZONE");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        LAB_TEST(a_healthy_zone_passes_with_one_question_of_a_kind),
        LAB_TEST(an_unsigned_zone_costs_only_dnskey_and_ds),
        LAB_TEST(withheld_servers_are_no_finding),
        LAB_TEST(dnssec01_classifies_digest_types),
        LAB_TEST(algorithm_18_is_assigned),
        LAB_TEST(a_parent_without_ds),
        LAB_TEST(a_parent_that_disagrees_or_fails),
        LAB_TEST(the_ds_records_of_all_parent_servers_count),
        LAB_TEST(given_ds_records_replace_the_parent),
        LAB_TEST(ds_and_key_do_not_meet),
        LAB_TEST(the_key_of_the_ds_does_not_sign),
        LAB_TEST(dnssec12_wants_every_algorithm_but_not_every_ds),
        LAB_TEST(what_we_cannot_verify_is_only_a_notice),
        LAB_TEST(bad_replies_to_the_dnskey_question),
        LAB_TEST(a_ds_needs_keys_on_every_server),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
