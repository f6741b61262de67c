/* The decision on CDS and CDNSKEY records from night to night. */
#include "tests/diagnosis/cds_world.h"

enum {
    HOUR_S = 3600,
    REFRESH_DAYS = 365, /* so that the domain's turn does not come in these days */
};

/* Serves the parts on that day, with the last record as --since. */
static struct world *night(struct lab *l, int day, unsigned refresh_days)
{
    json_t *last = json_incref(l->record);
    world_settings(serve(l))->plan.now_s = WORLD_NOW_S + (int64_t)day * DAY_S;
    world_since(l->world, last, refresh_days);
    json_decref(last);
    return l->world;
}

static void expect_night(struct lab *l, int day, const char *expected)
{
    night(l, day, 0);
    expect_decision_served(l, expected);
}

static void expect_since(struct lab *l, int day)
{
    assert_string_equal(cds_member(l->record, "since"),
                        signer_format(l->s, "2027-01-%dT08:00:00Z", 15 + day));
}

static void expect_first_set(struct lab *l, int day, int since_day)
{
    expect_night(l, day, "bootstrap");
    expect_since(l, since_day);
}

static void expect_unknown_night(struct lab *l, int day)
{
    fake_link_conditions(world_link(night(l, day, 0)))->down_until_us = INT64_MAX;
    expect_decision_served(l, "null");
    assert_field(l->record, "outcome", "\"unknown\"");
}

static void a_replayed_signal_cannot_undo_a_newer_one(void **state)
{
    struct lab *l = *state;
    ldns_key *next = add_ksk(l, 13);
    const char *old = request_aged(l, l->ksk, l->ksk, 2 * HOUR_S);
    const char *both = JOIN(l->s, cds(l, l->ksk), cds(l, next));
    l->all.more = JOIN(
        l->s, both, sig_dated(l->s, l->ksk, both, WORLD_NOW_S - HOUR_S, WORLD_NOW_S + 9 * DAY_S));
    expect_night(l, 0, "update");
    l->ds = JOIN(l->s, l->ds, ds_text(l->s, next, TYPE_DS, 2));

    /* Neither a quiet night, an unknown one nor the refusal itself makes it forget. */
    l->all.more = "";
    expect_night(l, 1, "none");
    expect_unknown_night(l, 2);
    l->all.more = old;
    expect_night(l, 3, "older_signal");
    expect_night(l, 4, "older_signal");
    expect_since(l, 3);
    l->all.more = deletion(l, l->ksk);
    expect_night(l, 5, "older_signal");
    l->all.more = request_aged(l, l->ksk, l->ksk, 0);
    expect_night(l, 6, "update");
}

static void equal_dates_lead_forward_but_not_back(void **state)
{
    struct lab *l = *state;
    l->all.more = request(l, l->ksk, l->ksk);
    expect_night(l, 0, "none");
    l->all.more = deletion(l, l->ksk);
    expect_night(l, 1, "delete");
    l->ds = NULL;
    expect_night(l, 2, "none");
    l->all.more = request(l, l->ksk, l->ksk);
    expect_night(l, 3, "older_signal");
}

static void a_refused_request_does_not_count_as_the_newest(void **state)
{
    struct lab *l = *state;
    ldns_key *next = add_ksk(l, 13);
    l->all.more = request_aged(l, signer_key(l->s, 13, 257, 0), l->ksk, 0);
    expect_night(l, 0, "would_break_validation");
    l->all.more = request(l, next, l->ksk);
    expect_night(l, 1, "update");
}

static void a_first_set_must_stand_on_every_night(void **state)
{
    struct lab *l = *state;
    ldns_key *next = add_ksk(l, 13);
    l->ds = NULL;
    l->all.more = request(l, l->ksk, l->ksk);
    expect_first_set(l, 0, 0);
    l->all.more = request_aged(l, l->ksk, l->ksk, HOUR_S); /* only signed anew */
    expect_first_set(l, 1, 0);
    expect_first_set(l, 2, 0);
    expect_first_set(l, 4, 4); /* a night was missed */
    expect_unknown_night(l, 5);
    expect_first_set(l, 5, 5);
    RULE(night(l, 6, 0), .only_tcp = true, .type = TYPE_CDS, .rcode = RCODE_REFUSED);
    expect_decision_served(l, "not_confirmed_over_tcp");
    expect_first_set(l, 7, 7);
    l->all.more = request_aged(l, next, next, 0);
    expect_first_set(l, 8, 8);
    l->all.more = "";
    expect_night(l, 9, "none");
    l->all.more = request_aged(l, next, next, 0);
    expect_first_set(l, 10, 10);
    expect_first_set(l, 9, 9); /* the earlier record is from the future */
}

static void another_delegation_starts_the_count_anew(void **state)
{
    struct lab *l = *state;
    l->ds = NULL;
    l->all.more = request(l, l->ksk, l->ksk);
    const char *changes[] = {"d NS ns3.d\nns3.d A " WORLD_NS2, "ns1.d A " WORLD_NS2};
    for (size_t i = 0; i < COUNT_OF(changes); i++) {
        l->record = NULL;
        expect_first_set(l, 0, 0);
        world_add(night(l, 1, 0), "test", changes[i]);
        expect_decision_served(l, "bootstrap");
        expect_since(l, 1);
    }
}

static void a_steady_night_asks_every_server_for_a_request(void **state)
{
    struct lab *l = *state;
    l->all.more = request(l, l->ksk, l->ksk);
    expect_night(l, 0, "none");
    night(l, 1, REFRESH_DAYS);
    expect_decision_served(l, "none");
    assert_field(l->record, "whole_plan_reason", "null");
    assert_int_equal(world_queries(l->world, NULL, TYPE_CDS), 1);

    l->ds = NULL;
    for (int day = 2; day < 5; day++) {
        night(l, day, REFRESH_DAYS);
        expect_decision_served(l, "bootstrap");
        expect_since(l, 2);
        assert_field(l->record, "cds.asked", "\"all\"");
        assert_int_equal(world_queries(l->world, WORLD_NS1, TYPE_CDS), 2); /* UDP and TCP */
        assert_int_equal(world_queries(l->world, WORLD_NS2, TYPE_CDS), 2);
    }
    assert_field(l->record, "whole_plan_reason", "null");
    l->on[1].more = "";
    night(l, 5, REFRESH_DAYS);
    expect_decision_served(l, "servers_differ");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        LAB_TEST(a_replayed_signal_cannot_undo_a_newer_one),
        LAB_TEST(equal_dates_lead_forward_but_not_back),
        LAB_TEST(a_refused_request_does_not_count_as_the_newest),
        LAB_TEST(a_first_set_must_stand_on_every_night),
        LAB_TEST(another_delegation_starts_the_count_anew),
        LAB_TEST(a_steady_night_asks_every_server_for_a_request),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
