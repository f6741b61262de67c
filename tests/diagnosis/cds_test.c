/* The decision on CDS and CDNSKEY records: each step, within one night. */
#include "tests/diagnosis/cds_world.h"

static void no_request_costs_no_query(void **state)
{
    struct lab *l = *state;
    const char *quiet[] = {"", request(l, l->ksk, l->ksk)};
    for (size_t i = 0; i < COUNT_OF(quiet); i++) {
        l->all.more = quiet[i];
        expect_decision(l, "none");
        assert_int_equal(world_queries(l->world, NULL, TYPE_CDS), 2); /* those of DNSSEC15 */
        assert_int_equal(world_queries(l->world, NULL, TYPE_CDNSKEY), 2);
    }
    l->all = UNSIGNED;
    l->all.more = cds(l, l->ksk);
    l->ds = NULL;
    expect_decision(l, "none");
    assert_field(l->record, "cds", "{\"action\":\"none\",\"ds\":null}");
    assert_int_equal(world_queries(l->world, NULL, TYPE_CDS), 0);
    assert_field(world_test(l->world, "d.test", "zone09"), "cds", "null");
}

static void an_update_has_both_sets(void **state)
{
    struct lab *l = *state;
    ldns_key *next = add_ksk(l, 13);
    const char *forms[] = {request(l, next, l->ksk), with_sig(l->s, l->ksk, cds(l, next)),
                           with_sig(l->s, l->ksk, cdnskey(l, next))};
    for (size_t i = 0; i < COUNT_OF(forms); i++) {
        l->all.more = forms[i];
        expect_decision(l, "update");
        expect_set(l, "cds.old_ds", l->ksk, 2);
        expect_set(l, "cds.ds", next, 2);
        assert_field(l->record, "cds.proof", "\"ds\"");
        assert_field(l->record, "cds.asked", "\"all\"");
        assert_field(l->record, "cds.since", "\"2027-01-15T08:00:00Z\"");
    }
}

static void a_deletion_stands_alone_and_is_signed(void **state)
{
    struct lab *l = *state;
    l->all.more = deletion(l, l->ksk);
    expect_decision(l, "delete");
    assert_field(l->record, "cds.ds", "[]");
    l->all.more = deletion(l, l->zsk);
    expect_decision(l, "not_signed_by_ds_key");
    const char *malformed[] = {
        with_sig(l->s, l->ksk, JOIN(l->s, DELETE_CDS, cds(l, l->ksk))),
        JOIN(l->s, with_sig(l->s, l->ksk, DELETE_CDS), with_sig(l->s, l->ksk, cdnskey(l, l->ksk))),
        with_sig(l->s, l->ksk, "@ CDS 1 0 0 00"),
        with_sig(l->s, l->ksk, JOIN(l->s, cds(l, l->ksk), "@ CDS 1 13 2 00")),
    };
    for (size_t i = 0; i < COUNT_OF(malformed); i++) {
        l->all.more = malformed[i];
        expect_decision(l, "malformed");
    }
    l->all.more = deletion(l, l->ksk);
    l->ds = NULL;
    expect_decision(l, "none");
}

static void one_server_of_two_cannot_hijack(void **state)
{
    struct lab *l = *state;
    ldns_key *thief = signer_key(l->s, 13, 257, 0);
    l->on[1] = (struct parts){with_sig(l->s, thief, key_text(l->s, thief, TYPE_DNSKEY)),
                              with_sig(l->s, thief, SOA_RECORD), with_sig(l->s, thief, NS_SET),
                              with_sig(l->s, thief, NSEC_RECORD), request(l, thief, thief)};
    expect_decision(l, "servers_differ");
    assert_field(l->record, "cds.servers", "[" NS1 "," NS2 "]");

    /* Nor an unsigned domain, nor while the other server is silent or lame. */
    l->ds = NULL;
    l->on[0] = UNSIGNED;
    expect_decision(l, "servers_differ");
    RULE(serve(l), .address = WORLD_NS1, .drop = true);
    expect_decision_served(l, "server_unheard");
    assert_field(l->record, "cds.servers", "[" NS1 "]");
    RULE(serve(l), .address = WORLD_NS1, .rcode = RCODE_REFUSED);
    expect_decision_served(l, "server_unheard");

    /* With both servers it would be a first set; under a DS record it is not. */
    l->on[0] = l->on[1];
    expect_decision(l, "bootstrap");
    l->ds = ds_text(l->s, l->ksk, TYPE_DS, 2);
    expect_decision(l, "not_signed_by_ds_key");
}

static void a_missing_server_stops_only_a_change(void **state)
{
    struct lab *l = *state;
    l->all.more = request(l, l->ksk, l->ksk);
    RULE(serve(l), .address = WORLD_NS2, .drop = true);
    expect_decision_served(l, "none");
    l->all.more = deletion(l, l->ksk);
    world_add(serve(l), "test", "d NS ns.nowhere");
    expect_decision_served(l, "server_unheard");
}

static void an_address_that_we_do_not_ask_is_noted(void **state)
{
    struct lab *l = *state;
    l->all.more = deletion(l, l->ksk);
    world_add(serve(l), "test", "ns1.d AAAA 2a00::53");
    world_settings(l->world)->plan.family_off[FAMILY_IPV6] = true;
    expect_decision_served(l, "delete");
    assert_field(l->record, "cds.asked", "\"one_family\"");
    world_add(serve(l), "test", "ns1.d A 10.0.0.53");
    expect_decision_served(l, "delete");
    assert_field(l->record, "cds.asked", "\"some\"");
}

static void the_parent_must_say_what_it_has(void **state)
{
    struct lab *l = *state;
    l->all.more = request(l, l->ksk, l->ksk);
    RULE(serve(l), .qname = "d.test", .type = TYPE_DS, .rcode = RCODE_SERVFAIL);
    expect_decision_served(l, "parent_unclear");
    assert_field(refusal_among_problems(l->record), "who", "\"registry\"");
    l->all.more = deletion(l, l->ksk);
    RULE(serve(l), .address = WORLD_TLD2, .qname = "d.test", .type = TYPE_DS,
         .answer = ds_text(l->s, l->zsk, TYPE_DS, 2));
    expect_decision_served(l, "parent_unclear");
}

static void a_present_key_signs_everywhere(void **state)
{
    struct lab *l = *state;
    ldns_key *next = add_ksk(l, 13);
    const char *unfit[] = {
        request(l, next, next), JOIN(l->s, cds(l, next), cdnskey(l, next)),
        JOIN(l->s, with_sig(l->s, l->ksk, cds(l, next)), with_old_sig(l, l->ksk, cdnskey(l, next))),
        JOIN(l->s, with_bad_sig(l, l->ksk, cds(l, next)),
             with_sig(l->s, l->ksk, cdnskey(l, next)))};
    l->all.more = request(l, next, l->ksk);
    for (size_t i = 0; i < COUNT_OF(unfit); i++) {
        l->on[1].more = unfit[i];
        expect_decision(l, "not_signed_by_ds_key");
        assert_field(l->record, "cds.servers", "[" NS2 "]");
    }
}

static void cds_and_cdnskey_name_the_same_keys(void **state)
{
    struct lab *l = *state;
    ldns_key *next = add_ksk(l, 13);
    const char *others[] = {cdnskey(l, l->ksk), JOIN(l->s, cdnskey(l, next), cdnskey(l, l->ksk))};
    for (size_t i = 0; i < COUNT_OF(others); i++) {
        l->all.more =
            JOIN(l->s, with_sig(l->s, l->ksk, cds(l, next)), with_sig(l->s, l->ksk, others[i]));
        expect_decision(l, "cds_cdnskey_differ");
    }
}

static void the_registry_chooses_digests_and_algorithms(void **state)
{
    struct lab *l = *state;
    struct error error;
    ldns_key *next = add_ksk(l, 13);
    const char *sha1 = ds_text(l->s, next, TYPE_CDS, 1), *sha384 = ds_text(l->s, next, TYPE_CDS, 4);
    l->on[0].more = with_sig(l->s, l->ksk, JOIN(l->s, sha1, cds(l, next), sha384));
    l->on[1].more = with_sig(l->s, l->ksk, JOIN(l->s, cds(l, next), sha384));
    expect_decision(l, "update");
    expect_set(l, "cds.ds", next, 2);
    assert_true(cds_policy_set_digests(&world_settings(serve(l))->plan.cds, "4,2", &error));
    expect_decision_served(l, "update");
    expect_set(l, "cds.ds", next, 4);
    assert_true(cds_policy_set_algorithms(&world_settings(serve(l))->plan.cds, "8,15", &error));
    expect_decision_served(l, "algorithm_not_accepted");
    assert_non_null(strstr(cds_member(l->record, "advice"), "Accepted: 8,15."));

    l->on[0].more = l->on[1].more = NULL;
    l->all.more = with_sig(l->s, l->ksk, sha1);
    expect_decision(l, "digest_not_accepted");
    l->all.more = JOIN(l->s, l->all.more, with_sig(l->s, l->ksk, cdnskey(l, next)));
    expect_decision(l, "update");
    expect_set(l, "cds.ds", next, 2);
    l->all.more = with_sig(l->s, l->ksk, JOIN(l->s, sha1, cds(l, l->zsk)));
    expect_decision(l, "digest_not_accepted");

    const char *bad[] = {"", "2,", ",2", "3", "2 4", "0002", "sha256"};
    for (size_t i = 0; i < COUNT_OF(bad); i++)
        assert_false(cds_policy_set_digests(&world_settings(l->world)->plan.cds, bad[i], &error));
}

static void every_algorithm_must_keep_the_zone_secure(void **state)
{
    struct lab *l = *state;
    ldns_key *spare = signer_key(l->s, 13, 257, 0), *other = signer_key(l->s, 14, 257, 0);
    l->all.more = with_sig(l->s, l->ksk, JOIN(l->s, cds(l, l->ksk), cds(l, spare)));
    expect_decision(l, "update");
    l->all.more = request(l, spare, l->ksk);
    expect_decision(l, "would_break_validation");
    l->all.more = with_sig(l->s, l->ksk, JOIN(l->s, cds(l, l->ksk), cds(l, other)));
    expect_decision(l, "would_break_validation");

    other = add_ksk(l, 14);
    l->all.more = with_sig(l->s, l->ksk, JOIN(l->s, cds(l, l->ksk), cds(l, other)));
    l->on[0].soa = JOIN(l->s, l->good.soa, sig_text(l->s, other, SOA_RECORD));
    expect_decision(l, "would_break_validation");
    assert_field(l->record, "cds.servers", "[" NS2 "]");
    l->on[1].soa = l->on[0].soa;
    expect_decision(l, "update");
}

static void a_first_set_must_not_break_the_zone(void **state)
{
    struct lab *l = *state;
    l->ds = NULL;
    l->all.more = request(l, l->ksk, l->zsk);
    expect_decision(l, "not_signed_by_new_key");
    l->all.more = request(l, l->ksk, l->ksk);
    l->on[1].denial = with_bad_sig(l, l->zsk, NSEC_RECORD);
    expect_decision(l, "would_break_validation");
    l->on[1].denial = NULL;

    /* A server that only the zone lists has an unsigned copy. */
    l->all.ns = JOIN(l->s, with_sig(l->s, l->zsk, NS_SET "@ NS ns3"), "ns3 A 11.3.0.53");
    world_zone(serve(l), "d.test", "11.3.0.53", SOA_RECORD NS_RECORDS);
    expect_decision_served(l, "would_break_validation");
    assert_field(l->record, "cds.servers", "[\"ns3.d.test/11.3.0.53\"]");
}

static void a_first_set_comes_over_tcp(void **state)
{
    struct lab *l = *state;
    l->ds = NULL;
    l->all.more = request(l, l->ksk, l->ksk);
    expect_decision(l, "bootstrap");
    expect_set(l, "cds.ds", l->ksk, 2);
    assert_field(l->record, "cds.old_ds", "[]");
    assert_field(l->record, "cds.proof", "\"tcp\"");
    RULE(serve(l), .address = WORLD_NS2, .only_tcp = true, .drop = true);
    expect_decision_served(l, "not_confirmed_over_tcp");
    RULE(serve(l), .address = WORLD_NS2, .only_tcp = true, .type = TYPE_CDS,
         .answer = cds(l, l->zsk));
    expect_decision_served(l, "not_confirmed_over_tcp");
    assert_field(l->record, "cds.servers", "[" NS2 "]");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        LAB_TEST(no_request_costs_no_query),
        LAB_TEST(an_update_has_both_sets),
        LAB_TEST(a_deletion_stands_alone_and_is_signed),
        LAB_TEST(one_server_of_two_cannot_hijack),
        LAB_TEST(a_missing_server_stops_only_a_change),
        LAB_TEST(an_address_that_we_do_not_ask_is_noted),
        LAB_TEST(the_parent_must_say_what_it_has),
        LAB_TEST(a_present_key_signs_everywhere),
        LAB_TEST(cds_and_cdnskey_name_the_same_keys),
        LAB_TEST(the_registry_chooses_digests_and_algorithms),
        LAB_TEST(every_algorithm_must_keep_the_zone_secure),
        LAB_TEST(a_first_set_must_not_break_the_zone),
        LAB_TEST(a_first_set_comes_over_tcp),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
