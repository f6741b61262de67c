/* Servers that are awkward over TCP, on the fake network. */
#include "tests/support/crowd.h"

#define A1 "11.10.1.1"

enum {
    DOMAINS = 60
};

static const struct fake_host *scan_with(struct crowd *crowd, enum fake_tcp behaviour)
{
    struct fake_host *host = fake_link_host(crowd->link, A1);
    host->tcp = behaviour;
    crowd_domains(crowd, 1, 0, DOMAINS);
    crowd_scan(crowd);
    assert_in_range(host->most_open, 0, 4);
    return host;
}

static void one_query_a_connection_is_no_fault(void **state)
{
    scan_with(*state, FAKE_TCP_ONE_QUERY);
    assert_crowd_healthy(*state);
}

static void no_pipelining_is_no_fault(void **state)
{
    scan_with(*state, FAKE_TCP_NO_PIPELINING);
    assert_crowd_healthy(*state);
    assert_in_range(crowd_done_ms(*state, ""), 1, 30000);
}

static void one_connection_a_client_is_no_fault(void **state)
{
    struct crowd *crowd = *state;
    crowd->settings->net.server_rate = 0;
    crowd->conditions->rtt_min_us = crowd->conditions->rtt_max_us = 200000;
    scan_with(crowd, FAKE_TCP_ONE_CONNECTION);
    assert_crowd_healthy(crowd);
}

static void few_descriptors_only_slow_the_scan(void **state)
{
    struct crowd *crowd = *state;
    crowd->link->streams_max = crowd->link->sockets = 1;
    scan_with(crowd, FAKE_TCP_WORKS);
    assert_crowd_healthy(crowd);
}

static void refused_connections_are_reported_at_full_speed(void **state)
{
    scan_with(*state, FAKE_TCP_REFUSED);
    assert_int_equal(crowd_count_tag(*state, "", "CN02_NO_RESPONSE_TCP"), DOMAINS);
    assert_in_range(crowd_done_ms(*state, ""), 1, 8000); /* the rate alone needs 5.5 s */
}

static void a_filtered_port_costs_few_connections(void **state)
{
    const struct fake_host *host = scan_with(*state, FAKE_TCP_FILTERED);
    assert_int_equal(crowd_count_tag(*state, "", "CN02_NO_RESPONSE_TCP"), DOMAINS);
    assert_in_range(host->connections, 2, 12);
}

static const enum fake_tcp troubles[] = {FAKE_TCP_REFUSED, FAKE_TCP_FILTERED, FAKE_TCP_MUTE,
                                         FAKE_TCP_HANGS_UP};

/* The port works for the first domains, has the trouble for a while, and works again. */
static struct crowd *scan_with_spell(enum fake_tcp trouble, int64_t spell_ms)
{
    struct crowd *crowd = crowd_new();
    struct fake_host *host = fake_link_host(crowd->link, A1);
    crowd_operator(crowd, 1, false);
    crowd_domains(crowd, 1, 0, 3);
    crowd_scan(crowd);
    crowd_domains(crowd, 1, 3, DOMAINS);
    engine_wake(crowd->engine);
    host->tcp = trouble;
    int64_t end_us = fake_link_elapsed_us(crowd->link) + 1000 * spell_ms;
    while (crowd->done < crowd->added) {
        assert_true(fake_link_step(crowd->link));
        if (fake_link_elapsed_us(crowd->link) >= end_us)
            host->tcp = FAKE_TCP_WORKS;
    }
    assert_in_range(host->most_open, 1, 4);
    return crowd;
}

static void a_bad_spell_of_a_working_port_is_sat_out(void **state)
{
    (void)state;
    for (size_t i = 0; i < COUNT_OF(troubles); i++) {
        for (int64_t spell_ms = 1000; spell_ms < 30000; spell_ms += 4700) {
            struct crowd *crowd = scan_with_spell(troubles[i], spell_ms);
            assert_crowd_healthy(crowd);
            crowd_free(crowd);
        }
    }
}

static void a_port_that_stops_working_is_reported(void **state)
{
    (void)state;
    for (size_t i = 0; i < COUNT_OF(troubles); i++) {
        struct crowd *crowd = scan_with_spell(troubles[i], 1000000);
        assert_int_equal(crowd_count_tag(crowd, "", "CN02_NO_RESPONSE_TCP"), DOMAINS);
        assert_in_range(crowd_done_ms(crowd, ""), 30000,
                        troubles[i] == FAKE_TCP_MUTE ? 180000 : 45000);
        crowd_free(crowd);
    }
}

static void one_ignored_zone_does_not_harm_its_neighbours(void **state)
{
    struct crowd *crowd = *state;
    world_rule(
        crowd->world,
        (struct rule){.address = A1, .under = "d7-op1.test", .only_tcp = true, .drop = true});
    scan_with(crowd, FAKE_TCP_WORKS);
    assert_int_equal(crowd_count_tag(crowd, "", "CN02_"), 1);
    assert_int_equal(crowd_count_tag(crowd, "d7-", "CN02_NO_RESPONSE_TCP"), 1);
}

static void ignored_transfers_do_not_hold_up_the_scan(void **state)
{
    struct crowd *crowd = *state;
    world_rule(crowd->world, (struct rule){.type = TYPE_AXFR, .drop = true});
    scan_with(crowd, FAKE_TCP_WORKS);
    assert_crowd_healthy(crowd);
    assert_in_range(crowd_done_ms(crowd, ""), 1, 30000);
}

static void an_open_transfer_is_closed_and_costs_others_nothing(void **state)
{
    struct crowd *crowd = *state;
    world_rule(crowd->world, (struct rule){.address = A1,
                                           .qname = "d7-op1.test",
                                           .type = TYPE_AXFR,
                                           .answer = "d7-op1.test. SOA a. b. 1 1 1 1 1"});
    const struct fake_host *host = scan_with(crowd, FAKE_TCP_WORKS);
    assert_int_equal(crowd_count_tag(crowd, "", "AXFR_AVAILABLE"), 1);
    assert_int_equal(crowd_count_tag(crowd, "", "CN02_"), 0);
    assert_int_equal(host->connections, 2);
}

static void change_id(const ldns_pkt *query, ldns_pkt *reply)
{
    ldns_pkt_set_id(reply, ldns_pkt_id(query) + 1000);
}

static void replies_with_the_wrong_id_are_silence(void **state)
{
    struct crowd *crowd = *state;
    world_rule(crowd->world,
               (struct rule){.address = A1, .under = "d7-op1.test", .edit = change_id});
    const struct fake_host *host = scan_with(crowd, FAKE_TCP_WORKS);
    assert_int_equal(crowd_count_tag(crowd, "", "CN02_NO_RESPONSE_TCP"), 1);
    assert_int_equal(crowd_count_tag(crowd, "", "CN01_NO_RESPONSE_UDP"), 1);
    assert_in_range(host->connections, 2, 10);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        CROWD_TEST(one_query_a_connection_is_no_fault),
        CROWD_TEST(no_pipelining_is_no_fault),
        CROWD_TEST(one_connection_a_client_is_no_fault),
        CROWD_TEST(few_descriptors_only_slow_the_scan),
        CROWD_TEST(refused_connections_are_reported_at_full_speed),
        CROWD_TEST(a_filtered_port_costs_few_connections),
        cmocka_unit_test(a_bad_spell_of_a_working_port_is_sat_out),
        cmocka_unit_test(a_port_that_stops_working_is_reported),
        CROWD_TEST(one_ignored_zone_does_not_harm_its_neighbours),
        CROWD_TEST(ignored_transfers_do_not_hold_up_the_scan),
        CROWD_TEST(an_open_transfer_is_closed_and_costs_others_nothing),
        CROWD_TEST(replies_with_the_wrong_id_are_silence),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
