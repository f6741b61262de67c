/* What a steady night asks, and when it gives the whole plan. */
#include "tests/support/nights.h"

enum {
    NEVER = 365,
    /* The signed SOA at both addresses, NS, MX and TXT; then DNSKEY, CDS, CDNSKEY and two denials.
     */
    UNSIGNED_QUERIES = 5,
    SIGNED_QUERIES = UNSIGNED_QUERIES + 5,
};

static int set_up(void **state)
{
    *state = nights_new(1);
    return 0;
}

static int tear_down(void **state)
{
    nights_free(*state);
    return 0;
}

/* Scans with --refresh, and holds the record against a whole scan's. */
static json_t *steady_scan(struct nights_tld *tld, const json_t *since, const char *reason)
{
    const json_t *whole = json_object_get(nights_scan(tld, since, 0), "d0.test");
    json_t *records = nights_scan(tld, since, NEVER), *record = json_object_get(records, "d0.test");
    const char *differs = nights_difference(whole, record);
    if (differs)
        fail_msg("the records differ in %s", differs);
    assert_field(record, "whole_plan_reason", reason);
    return records;
}

static void an_unchanged_domain_costs_a_few_questions(void **state)
{
    struct nights_tld *tld = *state;
    steady_scan(tld, nights_scan(tld, NULL, 0), "null");
    assert_int_equal(tld->queries, UNSIGNED_QUERIES);
    tld->domains[0].is[IS_SIGNED] = tld->domains[0].is[HAS_DS] = true;
    steady_scan(tld, nights_scan(tld, NULL, 0), "null");
    assert_int_equal(tld->queries, SIGNED_QUERIES);
    tld->parent_from_input = false;
    steady_scan(tld, nights_scan(tld, NULL, 0), "null");
    assert_int_equal(tld->queries, SIGNED_QUERIES + 2); /* SOA and DS at one of the parent's */
}

static void the_speakers_move_on_each_night(void **state)
{
    struct nights_tld *tld = *state;
    const json_t *first = nights_scan(tld, NULL, 0), *speakers[2];
    for (tld->day = 0; tld->day < 2; tld->day++)
        speakers[tld->day] =
            json_object_get(json_object_get(steady_scan(tld, first, "null"), "d0.test"), "sampled");
    assert_non_null(json_object_get(speakers[0], "MX"));
    assert_false(
        json_equal(json_object_get(speakers[0], "MX"), json_object_get(speakers[0], "TXT")));
    assert_true(
        json_equal(json_object_get(speakers[1], "MX"), json_object_get(speakers[0], "TXT")));
}

static void a_new_serial_earns_the_data_and_no_probe(void **state)
{
    struct nights_tld *tld = *state;
    const json_t *first = nights_scan(tld, NULL, 0);
    tld->domains[0].serial++;
    tld->domains[0].is[HAS_TYPE_SPF] = true;
    steady_scan(tld, first, "null");
    assert_int_equal(tld->queries, UNSIGNED_QUERIES + 4); /* A, AAAA, SPF and DNSKEY */
}

static void an_open_transfer_is_confirmed_by_one_question(void **state)
{
    struct nights_tld *tld = *state;
    tld->domains[0].is[HAS_OPEN_TRANSFER] = true;
    const json_t *records = steady_scan(tld, nights_scan(tld, NULL, 0), "null");
    assert_non_null(record_message(json_object_get(records, "d0.test"), "AXFR_AVAILABLE"));
    assert_int_equal(tld->queries, UNSIGNED_QUERIES + 1);
    tld->domains[0].is[HAS_OPEN_TRANSFER] = false;
    records = steady_scan(tld, records, "null");
    assert_null(record_message(json_object_get(records, "d0.test"), "AXFR_AVAILABLE"));
    steady_scan(tld, records, "null");
    assert_int_equal(tld->queries, UNSIGNED_QUERIES);
}

static void an_operators_accident_earns_no_whole_plan(void **state)
{
    struct nights_tld *tld = *state;
    const json_t *records = nights_scan(tld, NULL, 0);
    for (int accident = 0; accident < FIRST_QUIET_ACCIDENT; accident++) {
        for (int has = 1; has >= 0; has--) {
            tld->accidents[0][accident] = has;
            /* Without EDNS it gives no keys, and that is another DNSSEC finding. */
            records = steady_scan(tld, records, accident == DROPS_EDNS ? "\"answers\"" : "null");
        }
    }
}

static void a_change_earns_the_whole_plan(void **state)
{
    struct nights_tld *tld = *state;
    struct nights_domain *d = &tld->domains[0];
    const json_t *records = nights_scan(tld, NULL, 0);
    const enum trait answers[] = {HAS_BAD_SPF,   HAS_OWN_MAIL_HOST, HAS_EXTRA_NS,     IS_SIGNED,
                                  HAS_OTHER_KEY, HAS_BAD_DENIAL,    ASKS_TO_DELETE_DS};
    for (size_t i = 0; i < COUNT_OF(answers); i++) {
        d->is[answers[i]] = true;
        records = steady_scan(tld, records, "\"answers\"");
    }
    d->is[HAS_DS] = true;
    records = steady_scan(tld, records, "\"delegation\"");
    d->is[IS_MOVED] = true;
    records = steady_scan(tld, records, "\"delegation\"");
    d->is[IS_SIGNED] = false; /* what was asked ahead for a signed zone must not show */
    steady_scan(tld, records, "\"answers\"");
}

static void the_keys_signature_runs_out_unchanged(void **state)
{
    struct nights_tld *tld = *state;
    struct nights_domain *d = &tld->domains[0];
    d->is[IS_SIGNED] = d->is[HAS_DS] = d->is[KEY_SIGNER_IS_STOPPED] = true;
    const json_t *first = nights_scan(tld, NULL, 0);
    tld->day = 9;
    const json_t *records = steady_scan(tld, first, "\"answers\"");
    assert_non_null(
        record_message(json_object_get(records, "d0.test"), "DS08_DNSKEY_RRSIG_EXPIRED"));
}

static void turns_are_even_and_missed_ones_are_made_up(void **state)
{
    (void)state;
    enum {
        DOMAINS = 30000,
        DAYS = 30
    };
    char text[128 + JR_PADDING] = "{\"outcome\":\"pass\",\"whole_plan\":\"2027-01-15T08:00:00Z\","
                                  "\"steady\":{\"format\":1,\"basis\":\"\"}}";
    struct jr_node earlier[8];
    struct jr_failure failure;
    assert_true(jr_parse(text, strlen(text), earlier, COUNT_OF(earlier), &failure));
    const struct nights nights = {.refresh_days = DAYS};
    size_t due_before = 0;
    for (int64_t day = 1; day <= DAYS; day++) {
        size_t due = 0;
        for (int i = 0; i < DOMAINS; i++) {
            char name[32];
            int64_t whole_plan_s;
            snprintf(name, sizeof name, "d%d.test", i);
            due += turn_decide(&nights, name, earlier, WORLD_NOW_S + day * DAY_S, &whole_plan_s) ==
                   WHOLE_TURN;
        }
        assert_in_range(due - due_before, DOMAINS / DAYS * 85 / 100, DOMAINS / DAYS * 115 / 100);
        due_before = due;
    }
    assert_int_equal(due_before, DOMAINS);
}

#define NIGHT_TEST(name) cmocka_unit_test_setup_teardown(name, set_up, tear_down)

int main(void)
{
    const struct CMUnitTest tests[] = {
        NIGHT_TEST(an_unchanged_domain_costs_a_few_questions),
        NIGHT_TEST(the_speakers_move_on_each_night),
        NIGHT_TEST(a_new_serial_earns_the_data_and_no_probe),
        NIGHT_TEST(an_open_transfer_is_confirmed_by_one_question),
        NIGHT_TEST(an_operators_accident_earns_no_whole_plan),
        NIGHT_TEST(a_change_earns_the_whole_plan),
        NIGHT_TEST(the_keys_signature_runs_out_unchanged),
        cmocka_unit_test(turns_are_even_and_missed_ones_are_made_up),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
