/* Validation, and the causes that it meets, under a signed parent that is the trust anchor. */
#include <strings.h>

#include "tests/checks/dnssec_world.h"
#include "tests/diagnosis/problems.h"

/* How the parent signs. */
struct parent {
    bool wrong_anchor, spoilt_ds;
    const char *nsec_types; /* at the delegation; NULL for no NSEC record */
};

static struct world *serve_under(struct lab *l, struct parent how)
{
    const char *ds = l->ds;
    l->ds = NULL;
    struct world *w = serve(l);
    l->ds = ds;
    struct signer *s = signer_new("test.");
    ldns_key *key = signer_key(s, 13, 257, 0);
    world_add(w, "test", with_sig(s, key, key_text(s, key, TYPE_DNSKEY)));
    if (ds) {
        const char *sig = sig_text(s, key, ds);
        world_add(w, "test", JOIN(s, ds, how.spoilt_ds ? tampered(s, sig) : sig));
    }
    if (how.nsec_types)
        world_add(w, "test", with_sig(s, key, signer_format(s, "d NSEC e %s\n", how.nsec_types)));
    const ldns_key *anchor = how.wrong_anchor ? signer_key(s, 13, 257, 0) : key;
    world_settings(w)->anchors =
        (struct anchors){ANCHORS_FILE, signer_section(l->s, ds_text(s, anchor, TYPE_DS, 2))};
    signer_free(s);
    return w;
}

static json_t *test_under(struct lab *l, struct parent how)
{
    return l->record = world_test(serve_under(l, how), "d.test", NULL);
}

static json_t *test(struct lab *l)
{
    return test_under(l, (struct parent){0});
}

static void expect_bogus(struct lab *l, const char *harmful)
{
    assert_status(test(l), "yes", "bogus", "F");
    assert_harmful(l->record, harmful);
    assert_field(l->record, "outcome", "\"fail\"");
    assert_null(problem_of(l->record, "dnssec_flawed"));
}

static void a_sound_zone_costs_no_question_more(void **state)
{
    struct lab *l = *state;
    assert_status(test(l), "yes", "secure", "B");
    assert_harmful(l->record, "");
    json_int_t queries = json_integer_value(json_object_get(l->record, "queries"));
    struct world *w = serve_under(l, (struct parent){0});
    world_settings(w)->plan.selected[TESTCASE_ZONESWEEP01] = false;
    world_settings(w)->plan.selected[TESTCASE_ZONESWEEP02] = false;
    json_t *without = world_test(w, "d.test", NULL);
    assert_int_equal(json_integer_value(json_object_get(without, "queries")), queries);
}

static void each_breach_has_its_kind(void **state)
{
    struct lab *l = *state;
    l->all = UNSIGNED;
    expect_bogus(l, "ds_without_keys:down");
    l->all.keys = l->key_set;
    expect_bogus(l, "signatures_missing:down");
    l->all = (struct parts){.soa = SOA_RECORD};
    expect_bogus(l, "signatures_missing:down");
    l->all = (struct parts){.soa = with_bad_sig(l, l->zsk, SOA_RECORD)};
    expect_bogus(l, "signatures_invalid:down");
    l->all = (struct parts){.keys = with_early_sig(l, l->ksk, l->key_set)};
    expect_bogus(l, "signatures_not_yet_valid:down");
    l->all = (struct parts){.keys = with_old_sig(l, l->ksk, l->key_set)};
    expect_bogus(l, "signatures_expired:down");
    assert_field(l->record, "problems.0.expires", "\"2027-01-15T07:59:59Z\"");
}

static void a_wrong_ds_shows_the_right_one(void **state)
{
    struct lab *l = *state;
    const char *right = l->ds;
    l->ds = ds_text(l->s, signer_key(l->s, 13, 257, 0), TYPE_DS, 2);
    expect_bogus(l, "ds_matches_no_key:down");
    const json_t *problem = problem_of(l->record, "ds_matches_no_key");
    assert_field(problem, "who", "\"registrar\"");
    assert_int_equal(json_array_size(json_object_get(problem, "ds")), 1);
    assert_non_null(
        strcasestr(right, json_string_value(json_array_get(json_object_get(problem, "ds"), 0))));
}

static void one_bad_server_is_the_operators_to_repair(void **state)
{
    struct lab *l = *state;
    l->on[1] = UNSIGNED;
    assert_status(test(l), "yes", "partly_bogus", "D");
    assert_harmful(l->record, "ds_without_keys:degraded");
    assert_field(l->record, "problems.0.who", "\"operator\"");
    assert_field(l->record, "problems.0.servers", "[" NS2 "]");
}

static void a_rollover_is_no_problem(void **state)
{
    struct lab *l = *state;
    l->ds = JOIN(l->s, l->ds, ds_text(l->s, signer_key(l->s, 13, 257, 0), TYPE_DS, 2));
    l->all.soa = JOIN(l->s, l->good.soa, sig_text(l->s, signer_key(l->s, 15, 256, 0), SOA_RECORD));
    assert_status(test(l), "yes", "secure", "B");
    assert_non_null(record_message(l->record, "DS09_NO_MATCHING_DNSKEY"));
    assert_non_null(record_message(l->record, "DS02_NO_DNSKEY_FOR_DS"));
    assert_null(problem_of(l->record, "dnssec_flawed"));
    assert_null(problem_of(l->record, "ds_flawed"));
}

static void unknown_ds_records_are_disregarded(void **state)
{
    struct lab *l = *state;
    l->ds = SM2_DS;
    l->all = UNSIGNED;
    assert_status(test(l), "yes", "insecure", "B");
}

static void sha1_does_not_save_a_wrong_sha256(void **state)
{
    struct lab *l = *state;
    const char *sha256 = l->ds;
    l->ds = ds_text(l->s, l->ksk, TYPE_DS, 1);
    assert_status(test(l), "yes", "secure", "B");
    l->ds = JOIN(l->s, l->ds, tampered(l->s, sha256));
    assert_status(test(l), "yes", "bogus", "F");
}

static void a_denial_without_proof_degrades(void **state)
{
    struct lab *l = *state;
    l->all.denial = "";
    assert_status(test(l), "yes", "secure", "D");
    assert_harmful(l->record, "denial_broken:degraded");
}

static void expect_lifetime(struct lab *l, int age_h, int left_h, const char *harmful)
{
    l->all.soa = JOIN(l->s, SOA_RECORD,
                      sig_dated(l->s, l->zsk, SOA_RECORD, (uint32_t)(WORLD_NOW_S - age_h * 3600),
                                (uint32_t)(WORLD_NOW_S + left_h * 3600)));
    assert_harmful(test(l), harmful);
}

static void a_signer_that_has_stopped_shows_in_time(void **state)
{
    expect_lifetime(*state, 28 * 24, 48, "signatures_expiring:at_risk");
    expect_lifetime(*state, 6 * 24, 24, "signatures_expiring:at_risk");
    expect_lifetime(*state, 23 * 24, 7 * 24, "");
    expect_lifetime(*state, 24, 24, "");
    expect_lifetime(*state, 1, 2, "");
}

static void the_parent_must_sign_the_ds_or_prove_its_absence(void **state)
{
    struct lab *l = *state;
    assert_harmful(test_under(l, (struct parent){.spoilt_ds = true}),
                   "parent_signature_broken:down");
    l->ds = NULL;
    assert_status(test_under(l, (struct parent){.nsec_types = "NS RRSIG NSEC"}), "yes", "insecure",
                  "B");
    assert_status(test_under(l, (struct parent){.nsec_types = "NS DS RRSIG NSEC"}), "yes", "bogus",
                  "F");
    assert_harmful(test(l), "parent_signature_broken:down");
    assert_field(l->record, "outcome", "\"fail\"");
}

static void a_fault_above_the_parent_is_not_the_domains(void **state)
{
    struct lab *l = *state;
    assert_status(test_under(l, (struct parent){.wrong_anchor = true}), "yes", "secure", "B");
    assert_arg(l->record, "ZS01_PARENT_CHAIN_BROKEN", "domain", "\"test\"");
    l->all = UNSIGNED;
    assert_status(test_under(l, (struct parent){.wrong_anchor = true}), "yes", "bogus", "F");
}

static void without_the_parents_keys_nothing_is_settled(void **state)
{
    struct world *w = serve_under(*state, (struct parent){0});
    RULE(w, .qname = "test", .type = TYPE_DNSKEY, .rcode = RCODE_SERVFAIL);
    assert_status(world_test(w, "d.test", NULL), "yes", "indeterminate", "B");
}

static void under_an_unsigned_parent_all_are_insecure(void **state)
{
    struct lab *l = *state;
    l->all = UNSIGNED;
    assert_status(world_test(serve(l), "d.test", NULL), "yes", "insecure", "B");
}

static void a_given_ds_is_trusted(void **state)
{
    struct lab *l = *state;
    json_t *record = world_test_given(serve(l), "d.test", NULL, NULL, l->ds);
    assert_status(record, "yes", "secure", "B");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        LAB_TEST(a_sound_zone_costs_no_question_more),
        LAB_TEST(each_breach_has_its_kind),
        LAB_TEST(a_wrong_ds_shows_the_right_one),
        LAB_TEST(one_bad_server_is_the_operators_to_repair),
        LAB_TEST(a_rollover_is_no_problem),
        LAB_TEST(unknown_ds_records_are_disregarded),
        LAB_TEST(sha1_does_not_save_a_wrong_sha256),
        LAB_TEST(a_denial_without_proof_degrades),
        LAB_TEST(a_signer_that_has_stopped_shows_in_time),
        LAB_TEST(the_parent_must_sign_the_ds_or_prove_its_absence),
        LAB_TEST(a_fault_above_the_parent_is_not_the_domains),
        LAB_TEST(without_the_parents_keys_nothing_is_settled),
        LAB_TEST(under_an_unsigned_parent_all_are_insecure),
        LAB_TEST(a_given_ds_is_trusted),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
