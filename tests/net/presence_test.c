/* Servers that fall silent or never answer, on the fake network. */
#include "tests/support/crowd.h"

#define A1 "11.10.1.1"
#define S INT64_C(1000000)

static void keep_away(struct fake_host *host, int64_t from_us, int64_t until_us)
{
    host->away_from_us = from_us;
    host->away_until_us = until_us;
}

static void an_outage_of_any_length_is_no_finding(void **state)
{
    (void)state;
    for (int64_t length_us = S / 2; length_us < 400 * S; length_us = length_us * 3 / 2) {
        struct crowd *crowd;
        crowd_set_up_scan((void **)&crowd);
        keep_away(crowd_defence(crowd, 1), 2 * S, 2 * S + length_us);
        crowd_domains(crowd, 1, 0, 80);
        crowd_scan(crowd);
        assert_crowd_healthy(crowd);
        assert_in_range(crowd_done_ms(crowd, ""), length_us / 1000, length_us / 1000 + 35000);
        crowd_free(crowd);
    }
}

static void an_outage_is_probed_gently_and_named(void **state)
{
    struct crowd *crowd = *state;
    struct fake_host *both = crowd_defence(crowd, 1);
    keep_away(both, 3 * S, 303 * S);
    crowd_operator(crowd, 2, false);
    crowd_domains(crowd, 1, 0, 150);
    crowd_domains(crowd, 2, 0, 150);
    crowd_scan_until(crowd, 150);
    while (fake_link_elapsed_us(crowd->link) < 100 * S)
        assert_true(fake_link_step(crowd->link));
    size_t before = both->udp_queries;
    while (fake_link_elapsed_us(crowd->link) < 300 * S)
        assert_true(fake_link_step(crowd->link));
    assert_in_range(both->udp_queries - before, 2 * 19, 2 * 21);
    crowd_scan(crowd);
    assert_crowd_healthy(crowd);
    assert_in_range(crowd_done_ms(crowd, "op2."), 1, 100000);

    const struct incidents *incidents = scheduler_incidents(crowd->scheduler);
    const struct incident *incident = incidents->at;
    assert_int_equal(incidents->count, 1);
    assert_string_equal(incident_operator(incident), "op1.test");
    assert_string_equal(incident_result(incident), "came back");
    assert_in_range(incident->from_ms - INT64_C(1000) * WORLD_NOW_S, 2500, 4000);
    assert_in_range(incident->to_ms - INT64_C(1000) * WORLD_NOW_S, 303000, 315000);
    assert_in_range(incident->domains, 10, 130);
}

static void a_server_that_stays_away_leaves_its_domains_unknown(void **state)
{
    struct crowd *crowd = *state;
    crowd->settings->net.patience_s = 100;
    keep_away(fake_link_host(crowd->link, A1), 2 * S, INT64_MAX);
    crowd_domains(crowd, 1, 0, 80);
    crowd_scan(crowd);
    size_t unknown = crowd_count_outcome(crowd, "unknown");
    assert_in_range(unknown, 55, 75);
    assert_int_equal(crowd_count_tag(crowd, "", "NO_RESPONSE") + crowd_count_outcome(crowd, "fail"),
                     0);
    assert_in_range(crowd_done_ms(crowd, ""), 100000, 120000);
    const char *domain;
    json_t *record;
    json_object_foreach (crowd->records, domain, record) {
        if (json_is_null(json_object_get(record, "reason")))
            continue;
        assert_field(record, "reason",
                     "\"a server fell silent, and did not come back within --patience\"");
        assert_int_equal(json_array_size(json_object_get(record, "problems")), 0);
        assert_field(record, "status.resolves", "null");
    }
    const struct incident *incident = scheduler_incidents(crowd->scheduler)->at;
    assert_string_equal(incident_result(incident), "did not come back");
    assert_int_equal(incident->unknown, unknown);
}

static void what_a_present_server_ignores_is_a_finding(void **state)
{
    struct crowd *crowd = *state;
    world_rule(crowd->world, (struct rule){.address = A1, .under = "d3-op1.test", .drop = true});
    crowd_domains(crowd, 1, 0, 5);
    crowd_scan(crowd);
    assert_int_equal(crowd_count_tag(crowd, "", "CN01_NO_RESPONSE_UDP"), 1);
    assert_int_equal(scheduler_incidents(crowd->scheduler)->put_aside, 0);
    assert_in_range(crowd_done_ms(crowd, ""), 1, 45000);
}

static void a_server_that_never_answers_is_watched_for_a_minute(void **state)
{
    struct crowd *crowd = *state;
    crowd_operator(crowd, 2, true);
    crowd_domains(crowd, 2, 0, 100);
    crowd_scan(crowd);
    assert_int_equal(crowd_count_tag(crowd, "", "B02_NS_NO_RESPONSE"), 100);
    assert_in_range(crowd_done_ms(crowd, ""), 65000, 90000);
    assert_int_equal(scheduler_incidents(crowd->scheduler)->count, 0);
}

static void one_that_answers_within_that_minute_is_tested_again(void **state)
{
    struct crowd *crowd = *state;
    keep_away(crowd_defence(crowd, 1), 0, 58 * S);
    crowd_domains(crowd, 1, 0, 100);
    crowd_scan(crowd);
    assert_crowd_healthy(crowd);
    assert_int_equal(scheduler_incidents(crowd->scheduler)->count, 1);
}

static void dead_servers_make_no_tail(void **state)
{
    struct crowd *crowd = *state;
    crowd->settings->net.server_rate = 40;
    crowd_domains(crowd, 1, 0, 400);
    for (unsigned n = 2; n < 42; n++) {
        crowd_operator(crowd, n, true);
        crowd_domains(crowd, n, 0, 1);
    }
    crowd_scan(crowd);
    const struct fake_host *busiest = fake_link_host(crowd->link, A1);
    size_t needed_ms = (busiest->udp_queries + busiest->tcp_queries) * 1000 / 40;
    assert_int_equal(crowd_count_outcome(crowd, "fail"), 40);
    assert_in_range(crowd_done_ms(crowd, ""), needed_ms, needed_ms * 11 / 10);
}

static void a_silence_at_the_zone_of_the_servers_names_is_waited_for(void **state)
{
    struct crowd *crowd = *state;
    keep_away(fake_link_host(crowd->link, WORLD_NS1), 0, 40 * S);
    keep_away(fake_link_host(crowd->link, WORLD_NS2), 0, 40 * S);
    crowd_domains(crowd, 1, 0, 50);
    crowd_scan(crowd);
    assert_crowd_healthy(crowd);
}

static void a_lookup_that_another_server_answers_waits_for_nothing(void **state)
{
    struct crowd *crowd = *state;
    keep_away(fake_link_host(crowd->link, WORLD_NS1), 0, INT64_MAX);
    crowd_domains(crowd, 1, 0, 50);
    crowd_scan(crowd);
    assert_crowd_healthy(crowd);
    assert_int_equal(scheduler_incidents(crowd->scheduler)->put_aside, 0);
}

static void nor_does_one_absent_server_of_the_parent_hold_up_the_zone(void **state)
{
    struct crowd *crowd = *state;
    keep_away(fake_link_host(crowd->link, WORLD_TLD1), 2 * S, INT64_MAX);
    crowd_domains(crowd, 1, 0, 150);
    crowd_scan(crowd);
    assert_crowd_healthy(crowd);
    assert_in_range(crowd_done_ms(crowd, ""), 1, 30000);
}

static void but_a_domain_waits_for_one_that_serves_it_too(void **state)
{
    struct crowd *crowd = *state;
    world_domain(crowd->world, "op2.test", "a A " WORLD_TLD1 "\nb A 11.20.2.1");
    crowd_domains(crowd, 2, 0, 40);
    for (unsigned i = 0; i < 40; i++) {
        char name[32];
        snprintf(name, sizeof name, "d%u-op2.test", i);
        world_zone(crowd->world, name, WORLD_TLD1 " 11.20.2.1",
                   "@ NS a.op2.test.\n@ NS b.op2.test.\n"
                   "@ SOA a.op2.test. dns.op2.test. 1 14400 3600 1209600 3600");
    }
    keep_away(fake_link_host(crowd->link, WORLD_TLD1), S, 100 * S);
    crowd_scan(crowd);
    assert_int_equal(crowd_count_tag(crowd, "", "NO_RESPONSE"), 0);
    assert_int_equal(crowd_count_outcome(crowd, "unknown"), 0);
    assert_in_range(crowd_done_ms(crowd, ""), 100000, 140000);
}

static void an_absent_parent_is_waited_for(void **state)
{
    struct crowd *crowd = *state;
    keep_away(fake_link_host(crowd->link, WORLD_TLD1), 2 * S, 200 * S);
    keep_away(fake_link_host(crowd->link, WORLD_TLD2), 2 * S, 200 * S);
    crowd_domains(crowd, 1, 0, 150);
    crowd_scan(crowd);
    assert_crowd_healthy(crowd);
}

static void retests_have_a_cap(void **state)
{
    struct crowd *crowd = *state;
    crowd_defence(crowd, 1)->ban_above = 2;
    crowd_domains(crowd, 1, 0, 1);
    crowd_scan(crowd);
    assert_field(json_object_get(crowd->records, "d0-op1.test"), "reason",
                 "\"its servers kept falling silent\"");
    assert_int_equal(scheduler_incidents(crowd->scheduler)->put_aside, 6);
}

static void a_single_test_with_patience_waits_in_place(void **state)
{
    struct crowd *crowd = *state;
    keep_away(fake_link_host(crowd->link, WORLD_NS1), 0, 30 * S);
    assert_tags(world_test(crowd->world, "op1.test", "connectivity01 connectivity02"), "");
    assert_in_range(fake_link_elapsed_us(crowd->link), 30 * S, 45 * S);
}

static void without_patience_one_dead_server_takes_under_ten_seconds(void **state)
{
    struct crowd *crowd = *state;
    keep_away(fake_link_host(crowd->link, WORLD_NS1), 0, INT64_MAX);
    json_t *record = world_test(crowd->world, "op1.test", NULL);
    assert_non_null(record_message(record, "CN01_NO_RESPONSE_UDP"));
    assert_non_null(record_message(record, "CN02_NO_RESPONSE_TCP"));
    assert_in_range(fake_link_elapsed_us(crowd->link), 3 * S, 9 * S + S / 2);
}

static void an_icmp_error_shortens_the_wait_and_spares_no_try(void **state)
{
    struct crowd *crowd = *state;
    struct fake_host *host = fake_link_host(crowd->link, WORLD_NS1);
    host->port_closed = true;
    json_t *record = world_test(crowd->world, "op1.test", "connectivity01");
    assert_non_null(record_message(record, "CN01_NO_RESPONSE_UDP"));
    assert_in_range(fake_link_elapsed_us(crowd->link), 1, 2 * S);
    assert_true(host->udp_queries >= 6);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(an_outage_of_any_length_is_no_finding),
        SCAN_TEST(an_outage_is_probed_gently_and_named),
        SCAN_TEST(a_server_that_stays_away_leaves_its_domains_unknown),
        SCAN_TEST(what_a_present_server_ignores_is_a_finding),
        SCAN_TEST(a_server_that_never_answers_is_watched_for_a_minute),
        SCAN_TEST(one_that_answers_within_that_minute_is_tested_again),
        SCAN_TEST(dead_servers_make_no_tail),
        SCAN_TEST(a_silence_at_the_zone_of_the_servers_names_is_waited_for),
        SCAN_TEST(a_lookup_that_another_server_answers_waits_for_nothing),
        SCAN_TEST(nor_does_one_absent_server_of_the_parent_hold_up_the_zone),
        SCAN_TEST(but_a_domain_waits_for_one_that_serves_it_too),
        SCAN_TEST(an_absent_parent_is_waited_for),
        SCAN_TEST(retests_have_a_cap),
        SCAN_TEST(a_single_test_with_patience_waits_in_place),
        CROWD_TEST(without_patience_one_dead_server_takes_under_ten_seconds),
        CROWD_TEST(an_icmp_error_shortens_the_wait_and_spares_no_try),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
