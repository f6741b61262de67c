/* Rates, loss and silence, on the fake network. */
#include "tests/support/crowd.h"

#define A1 "11.10.1.1"

static void no_second_holds_more_than_the_server_rate(void **state)
{
    struct crowd *crowd = *state;
    crowd_domains(crowd, 1, 0, 100);
    crowd_scan(crowd);
    assert_crowd_healthy(crowd);
    const struct fake_host *host = fake_link_host(crowd->link, A1);
    assert_in_range(host->most_per_second, 180, 200);
    assert_in_range(host->most_open, 1, 4);
    assert_in_range(host->connections, 1, 4);
    assert_int_equal(engine_counters(crowd->engine)->resends, 0);
}

static void a_prefix_limit_and_shards_lower_the_rate(void **state)
{
    struct crowd *crowd = *state;
    struct prefix_limit limits[2] = {{.rate = 40}, {.rate = 400}};
    assert_true(prefix_from_text("11.10.0.0/16", &limits[0].prefix));
    assert_true(prefix_from_text("11.0.0.0/8", &limits[1].prefix));
    crowd->settings->net.prefixes = limits;
    crowd->settings->net.prefix_count = 2;
    crowd->settings->net.shards = 2;
    crowd_domains(crowd, 1, 0, 30);
    crowd_scan(crowd);
    assert_crowd_healthy(crowd);
    assert_in_range(fake_link_host(crowd->link, A1)->most_per_second, 17, 20);
    assert_in_range(fake_link_host(crowd->link, "11.20.1.1")->most_per_second, 21, 200);
}

static void the_overall_rate_holds(void **state)
{
    struct crowd *crowd = *state;
    crowd->settings->net.rate = 100;
    crowd_domains(crowd, 1, 0, 30);
    crowd_scan(crowd);
    assert_crowd_healthy(crowd);
    const struct net_counters *counters = engine_counters(crowd->engine);
    uint64_t least_ms = 10 * (counters->queries_udp + counters->queries_tcp);
    assert_in_range(crowd_done_ms(crowd, ""), least_ms, least_ms * 12 / 10);
}

static void loss_delay_and_reordering_change_no_finding(void **state)
{
    struct crowd *crowd = *state;
    *crowd->conditions = (struct fake_conditions){.loss_percent = 10,
                                                  .rtt_min_us = 10000,
                                                  .rtt_max_us = 300000,
                                                  .jitter_us = 80000,
                                                  .full_buffer_every = 97};
    crowd_domains(crowd, 1, 0, 200);
    crowd_scan(crowd);
    assert_crowd_healthy(crowd);
    assert_true(engine_counters(crowd->engine)->lost > 400);
}

static void a_send_that_this_machine_refuses_is_tried_again(void **state)
{
    struct crowd *crowd = *state;
    crowd->conditions->refused_percent = 5;
    crowd_domains(crowd, 1, 0, 50);
    crowd_scan(crowd);
    assert_crowd_healthy(crowd);
    const char *domain;
    json_t *record;
    json_object_foreach (crowd->records, domain, record)
        assert_field(record, "nameservers.0.not_contacted", "null");
}

static void the_rate_falls_to_what_a_limiter_allows(void **state)
{
    struct crowd *crowd = *state;
    struct fake_host *host = fake_link_host(crowd->link, A1);
    host->limit = 80;
    crowd_domains(crowd, 1, 0, 300);
    crowd_scan(crowd);
    assert_crowd_healthy(crowd);
    assert_in_range(host->limited, 1, host->udp_queries / 25);
    assert_in_range(crowd_done_ms(crowd, ""), 1, host->udp_queries * 1000 / 80 * 5 / 4);

    /* Once the limiter is gone, the rate climbs back. */
    host->limit = 0;
    crowd_domains(crowd, 1, 300, 300);
    crowd_scan(crowd);
    assert_int_equal((int)transport_rate(engine_transport(crowd->engine), &host->address), 200);
}

static void truncation_by_a_limiter_lowers_the_rate(void **state)
{
    struct crowd *crowd = *state;
    struct fake_host *host = fake_link_host(crowd->link, A1);
    host->limit = 80;
    host->slip = true;
    crowd_domains(crowd, 1, 0, 300);
    crowd_scan(crowd);
    assert_int_equal(crowd_count_tag(crowd, "", "NO_RESPONSE"), 0);
    assert_in_range(host->limited, 1, host->udp_queries / 8);
}

static void one_zone_that_is_always_truncated_does_not(void **state)
{
    struct crowd *crowd = *state;
    world_rule(crowd->world,
               (struct rule){.address = A1, .under = "d3-op1.test", .truncate = true});
    crowd_domains(crowd, 1, 0, 10);
    crowd_scan(crowd);
    assert_int_equal(engine_counters(crowd->engine)->rate_cuts, 0);
}

static void a_server_that_ignores_one_type_is_not_slowed(void **state)
{
    struct crowd *crowd = *state;
    world_rule(crowd->world, (struct rule){.address = A1, .type = TYPE_AAAA, .drop = true});
    crowd_domains(crowd, 1, 0, 60);
    crowd_scan(crowd);
    assert_int_equal(crowd_count_tag(crowd, "", "AAAA_QUERY_DROPPED"), 60);
    assert_int_equal(crowd_count_tag(crowd, "", "CN01_"), 0);
    assert_int_equal((int)transport_rate(engine_transport(crowd->engine),
                                         &fake_link_host(crowd->link, A1)->address),
                     200);
}

static void a_dead_address_soon_costs_little_and_can_come_back(void **state)
{
    struct crowd *crowd = *state;
    const struct fake_host *host = fake_link_host(crowd->link, A1);
    static char names[30][32];
    for (int i = 0; i < 30; i++) {
        snprintf(names[i], sizeof names[i], "d%d-op1.test", i);
        world_rule(crowd->world, (struct rule){.address = A1, .under = names[i], .drop = true});
    }
    crowd_domains(crowd, 1, 0, 10);
    crowd_scan(crowd);
    size_t before = host->udp_queries;
    crowd_domains(crowd, 1, 10, 20);
    crowd_scan(crowd);
    assert_int_equal(crowd_count_tag(crowd, "", "CN01_NO_RESPONSE_UDP"), 30);
    assert_in_range(host->udp_queries - before, 2 * 20, 8 * 20);

    /* The one zone that it does serve is not blamed for the others. */
    crowd_domains(crowd, 1, 100, 1);
    crowd_scan(crowd);
    assert_int_equal(crowd_count_tag(crowd, "d100-", "NO_RESPONSE"), 0);
}

static void a_slow_server_is_waited_for(void **state)
{
    struct crowd *crowd = *state;
    world_rule(crowd->world, (struct rule){.address = A1, .only_udp = true, .delay_ms = 2500});
    crowd_domains(crowd, 1, 0, 5);
    crowd_scan(crowd);
    assert_crowd_healthy(crowd);
}

static void a_slow_witness_is_no_outage(void **state)
{
    struct crowd *crowd = *state;
    crowd->settings->net.outage_s = 5;
    crowd_operator(crowd, 2, true);
    crowd_domains(crowd, 1, 0, 1);
    crowd_scan(crowd);
    world_rule(crowd->world, (struct rule){.only_udp = true, .delay_ms = 1000});
    crowd_domains(crowd, 2, 0, 1);
    crowd_scan(crowd);
    assert_null(world_network_failure(crowd->world));
    assert_int_equal(crowd_count_tag(crowd, "op2", "B02_NS_NO_RESPONSE"), 1);
}

static void tries_are_a_hard_limit(void **state)
{
    struct crowd *crowd = *state;
    crowd->settings->net.tries = 2;
    world_rule(crowd->world, (struct rule){.address = A1, .type = TYPE_SPF, .drop = true});
    crowd_domains(crowd, 1, 0, 1);
    crowd_scan(crowd);
    assert_int_equal(world_queries(crowd->world, A1, TYPE_SPF), 2);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        CROWD_TEST(no_second_holds_more_than_the_server_rate),
        CROWD_TEST(a_prefix_limit_and_shards_lower_the_rate),
        CROWD_TEST(the_overall_rate_holds),
        CROWD_TEST(loss_delay_and_reordering_change_no_finding),
        CROWD_TEST(a_send_that_this_machine_refuses_is_tried_again),
        CROWD_TEST(the_rate_falls_to_what_a_limiter_allows),
        CROWD_TEST(truncation_by_a_limiter_lowers_the_rate),
        CROWD_TEST(one_zone_that_is_always_truncated_does_not),
        CROWD_TEST(a_server_that_ignores_one_type_is_not_slowed),
        CROWD_TEST(a_dead_address_soon_costs_little_and_can_come_back),
        CROWD_TEST(a_slow_server_is_waited_for),
        CROWD_TEST(a_slow_witness_is_no_outage),
        CROWD_TEST(tries_are_a_hard_limit),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
