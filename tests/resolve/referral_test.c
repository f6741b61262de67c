/* Glue that does not fit into 512 octets. */
#include "tests/resolve/lookup_world.h"

/* big.test has so many servers, each with an A and an AAAA record. */
static void add_big_domain(struct world *w, unsigned servers)
{
    char text[200];
    world_zone(w, "big.test", "11.5.0.1 2a00::1", SOA "a A 11.9.0.1");
    for (unsigned i = 0; i < servers; i++) {
        snprintf(text, sizeof text,
                 "big.test. NS ns%u.big.test.\nns%u.big.test. A 11.5.0.1\n"
                 "ns%u.big.test. AAAA 2a00::1",
                 i, i, i);
        world_add(w, "test", text);
        world_add(w, "big.test", text);
    }
}

static size_t wire_size(const ldns_pkt *reply)
{
    uint8_t *wire = NULL;
    size_t size = 0;
    assert_int_equal(ldns_pkt2wire(&wire, reply, &size), LDNS_STATUS_OK);
    free(wire);
    return size;
}

/* The fake servers compress no names and set TC, so this writes the referral anew. */
static void send_what_fits(const ldns_pkt *query, ldns_pkt *reply, unsigned servers)
{
    static const char *const forms[] = {"big.test. NS ns%u.big.test.", "ns%u.big.test. A 11.5.0.1",
                                        "ns%u.big.test. AAAA 2a00::1"};
    char text[100];
    ldns_pkt_set_tc(reply, false);
    empty_section(reply, LDNS_SECTION_AUTHORITY, ldns_pkt_authority(reply));
    empty_section(reply, LDNS_SECTION_ADDITIONAL, ldns_pkt_additional(reply));
    for (unsigned i = 0; i < 3 * servers; i++) {
        snprintf(text, sizeof text, forms[i / servers], i % servers);
        push_record(reply, i < servers ? LDNS_SECTION_AUTHORITY : LDNS_SECTION_ADDITIONAL, text);
    }
    while (wire_size(reply) > MAX_OF(ldns_pkt_edns_udp_size(query), 512U)) {
        ldns_rr_free(ldns_rr_list_pop_rr(ldns_pkt_additional(reply)));
        ldns_pkt_set_arcount(reply, ldns_pkt_arcount(reply) - 1);
    }
}

static void fit_6(const ldns_pkt *query, ldns_pkt *reply)
{
    send_what_fits(query, reply, 6);
}

static void fit_8(const ldns_pkt *query, ldns_pkt *reply)
{
    send_what_fits(query, reply, 8);
}

static void fit_22(const ldns_pkt *query, ldns_pkt *reply)
{
    send_what_fits(query, reply, 22);
}

static void send_no_glue_without_edns(const ldns_pkt *query, ldns_pkt *reply)
{
    if (!ldns_pkt_edns(query))
        empty_section(reply, LDNS_SECTION_ADDITIONAL, ldns_pkt_additional(reply));
}

static void trim(struct world *w, void (*how)(const ldns_pkt *, ldns_pkt *))
{
    world_rule(w, (struct rule){WORLD_TLD1, "big.test", .only_udp = true, .edit = how});
    world_rule(w, (struct rule){WORLD_TLD2, "big.test", .only_udp = true, .edit = how});
}

static void assert_whole(struct world *w)
{
    world_settings(w)->plan.lowest_written = LEVEL_INFO;
    json_t *record = world_test(w, "big.test", "basic02 consistency05");
    assert_non_null(record_message(record, "B02_AUTH_RESPONSE_SOA"));
    assert_non_null(record_message(record, "ADDRESSES_MATCH"));
}

static void trimmed_glue_is_fetched_with_edns(void **state)
{
    add_big_domain(world_of(state), 8);
    trim(world_of(state), fit_8);
    assert_whole(world_of(state));
}

static void a_replay_of_the_first_release_makes_do_without(void **state)
{
    struct world *w = world_of(state);
    add_big_domain(w, 8);
    trim(w, fit_8);
    world_settings(w)->replays_first_release = true;
    assert_tags(world_test(w, "big.test", "consistency05"), "EXTRA_ADDRESS_CHILD");
}

static void and_over_tcp_where_that_is_too_small(void **state)
{
    add_big_domain(world_of(state), 22);
    trim(world_of(state), fit_22);
    assert_whole(world_of(state));
}

static void reject(const ldns_pkt *query, ldns_pkt *reply)
{
    (void)query;
    ldns_pkt_set_rcode(reply, LDNS_RCODE_FORMERR);
}

static void or_is_not_understood(void **state)
{
    add_big_domain(world_of(state), 8);
    trim(world_of(state), fit_8);
    world_rule(world_of(state), (struct rule){.only_edns = true, .edit = reject});
    assert_whole(world_of(state));
}

static void a_referral_that_lost_all_glue(void **state)
{
    add_big_domain(world_of(state), 2);
    trim(world_of(state), send_no_glue_without_edns);
    assert_works(test_user_of(world_of(state), "a.big.test."));
    assert_whole(world_of(state));
}

static void truncate_without_edns(const ldns_pkt *query, ldns_pkt *reply)
{
    send_no_glue_without_edns(query, reply);
    ldns_pkt_set_tc(reply, !ldns_pkt_edns(query));
}

static void a_truncated_referral_from_a_parent_without_tcp(void **state)
{
    struct world *w = world_of(state);
    static const char *const parents[] = {WORLD_TLD1, WORLD_TLD2};
    add_big_domain(w, 2);
    for (size_t i = 0; i < COUNT_OF(parents); i++) {
        world_rule(w, (struct rule){parents[i], "big.test", .edit = truncate_without_edns});
        world_rule(w, (struct rule){parents[i], .only_tcp = true, .drop = true});
    }
    assert_works(test_user_of(w, "a.big.test."));
    assert_whole(w);
}

static void a_referral_with_room_to_spare_is_asked_for_once(void **state)
{
    struct world *w = world_of(state);
    add_big_domain(w, 6);
    trim(w, fit_6);
    world_test(w, "op1.test", "basic02");
    size_t before = world_queries(w, WORLD_TLD1, TYPE_SOA);
    assert_whole(w);
    assert_int_equal(world_queries(w, WORLD_TLD1, TYPE_SOA) - before, 1);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        CROWD_TEST(trimmed_glue_is_fetched_with_edns),
        CROWD_TEST(a_replay_of_the_first_release_makes_do_without),
        CROWD_TEST(and_over_tcp_where_that_is_too_small),
        CROWD_TEST(or_is_not_understood),
        CROWD_TEST(a_referral_that_lost_all_glue),
        CROWD_TEST(a_truncated_referral_from_a_parent_without_tcp),
        CROWD_TEST(a_referral_with_room_to_spare_is_asked_for_once),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
