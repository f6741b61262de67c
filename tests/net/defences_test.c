/* Each defence that operators have, against a scan with its defaults, on the fake network. */
#include "tests/support/crowd.h"

#define A1 "11.10.1.1"

static void scan_healthy(struct crowd *crowd, unsigned domains)
{
    crowd_domains(crowd, 1, 0, domains);
    crowd_scan(crowd);
    assert_crowd_healthy(crowd);
}

static size_t count_spared(const struct crowd *crowd)
{
    size_t count = 0;
    const char *domain;
    json_t *record;
    json_object_foreach (crowd->records, domain, record) {
        char *skipped = json_dumps(json_object_get(record, "skipped"), 0);
        count += strstr(skipped, "NAMESERVER03") != NULL;
        free(skipped);
    }
    return count;
}

static void the_operator_rate_holds_for_all_its_addresses(void **state)
{
    struct crowd *crowd = *state;
    const struct fake_host *both = crowd_defence(crowd, 1);
    crowd->settings->net.operator_rate = 150;
    crowd->settings->net.shards = 2;
    scan_healthy(crowd, 40);
    assert_in_range(both->most_per_second, 65, 75);
}

static void limits_name_an_operator(void **state)
{
    struct crowd *crowd = *state;
    const struct fake_host *both = crowd_defence(crowd, 1);
    crowd->settings->net.operators = &(struct operator_limit){"op1.test", 50, 1};
    crowd->settings->net.operator_count = 1;
    scan_healthy(crowd, 20);
    assert_in_range(both->most_per_second, 40, 50);
    assert_int_equal(both->most_open, 1);
}

static void a_rate_in_limits_raises_the_budgets_above_it(void **state)
{
    struct crowd *crowd = *state;
    struct prefix_limit limit = {.rate = 3000};
    assert_true(prefix_from_text("11.0.0.0/8", &limit.prefix));
    crowd->settings->net.prefixes = &limit;
    crowd->settings->net.prefix_count = 1;
    const struct fake_host *both = crowd_defence(crowd, 1);
    scan_healthy(crowd, 500);
    assert_in_range(both->most_per_second, 3000, 6000);
}

static void operators_in_one_network_share_its_budget(void **state)
{
    struct crowd *crowd = *state;
    crowd->settings->net.server_rate = 20;
    struct transport *transport = engine_transport(world_engine(crowd->world, NULL, NULL));
    struct fake_host *network = fake_link_host(crowd->link, "11.40.0.0");
    struct request requests[400];
    assert_int_equal(transport_counters(transport)->queries_udp, 0);
    for (size_t i = 0; i < COUNT_OF(requests); i++) {
        char text[32];
        snprintf(text, sizeof text, "11.40.0.%zu", 1 + i % 20);
        struct fake_host *host = fake_link_host(crowd->link, text);
        host->group = network;
        requests[i] = (struct request){
            {question_dns(NAME_ROOT, TYPE_SOA), .address = host->address}, .role = REQUEST_PROBE};
        transport_submit(transport, &requests[i]);
    }
    engine_wake(world_engine(crowd->world, NULL, NULL));
    while (fake_link_elapsed_us(crowd->link) < 15000000)
        assert_true(fake_link_step(crowd->link));
    assert_int_equal(network->udp_queries, COUNT_OF(requests));
    assert_in_range(network->most_per_second, 90, 100);
}

static void a_shared_limit_slows_the_whole_operator(void **state)
{
    struct crowd *crowd = *state;
    struct fake_host *both = crowd_defence(crowd, 1);
    both->limit = 100;
    scan_healthy(crowd, 300);
    assert_in_range(both->limited, 1, both->udp_queries / 15);
    assert_in_range(crowd_done_ms(crowd, ""), 1, both->udp_queries * 1000 / 100 * 3 / 2);
}

static void a_limit_far_below_ten_a_second_is_learnt(void **state)
{
    struct crowd *crowd = *state;
    struct fake_host *host = fake_link_host(crowd->link, A1);
    host->limit = 3;
    scan_healthy(crowd, 60);
    assert_in_range(transport_rate(engine_transport(crowd->engine), &host->address), 1, 9);
}

static void a_limit_for_each_name_is_met_by_many_slow_zones(void **state)
{
    struct crowd *crowd = *state;
    struct fake_host *host = fake_link_host(crowd->link, A1);
    host->limit = 5;
    host->limit_each_name = host->slip = true;
    scan_healthy(crowd, 300);
    assert_in_range(host->limited, 1, host->udp_queries / 30);
    assert_in_range(crowd_done_ms(crowd, ""), 1, 40000); /* with no limit, 27 s */
}

static void a_lossy_path_is_not_taken_for_a_limit(void **state)
{
    struct crowd *crowd = *state;
    struct fake_host *host = fake_link_host(crowd->link, A1);
    host->loss_percent = 6;
    scan_healthy(crowd, 1000);
    assert_in_range(crowd_done_ms(crowd, ""), 1,
                    (host->udp_queries + host->tcp_queries) * 1000 / 200 * 3 / 2);
}

static void a_cap_on_connections_is_no_closed_port(void **state)
{
    struct crowd *crowd = *state;
    struct fake_host *both = crowd_defence(crowd, 1);
    both->connections_max = 1;
    scan_healthy(crowd, 100);
    assert_in_range(both->resets, 1, 5);
}

static void a_closed_port_beside_an_open_one_is_a_finding(void **state)
{
    struct crowd *crowd = *state;
    fake_link_host(crowd->link, A1)->tcp = FAKE_TCP_REFUSED;
    crowd_domains(crowd, 1, 0, 30);
    crowd_scan(crowd);
    assert_int_equal(crowd_count_tag(crowd, "", "CN02_NO_RESPONSE_TCP"), 30);
    assert_in_range(crowd_done_ms(crowd, ""), 1, 10000);
}

static void after_a_second_ban_the_pace_stays_low(void **state)
{
    struct crowd *crowd = *state;
    struct fake_host *both = crowd_defence(crowd, 1);
    both->ban_above = 2500;
    scan_healthy(crowd, 900);
    assert_in_range(both->bans, 2, 3);
    assert_int_equal(scheduler_incidents(crowd->scheduler)->count, both->bans);
}

static void refusals_stay_below_what_fail2ban_allows(void **state)
{
    struct crowd *crowd = *state;
    scan_healthy(crowd, 50);
    const struct fake_host *host = fake_link_host(crowd->link, A1);
    assert_int_equal(host->transfers, 2);
    assert_int_equal(world_queries(crowd->world, A1, TYPE_A),
                     50 + 1); /* the one is NAMESERVER01's */
    assert_in_range(count_spared(crowd), 48, 50);
}

static void transfers_are_asked_for_again_after_the_window(void **state)
{
    struct crowd *crowd = *state;
    crowd->settings->net.server_rate = 2;
    scan_healthy(crowd, 130);
    assert_in_range(crowd_done_ms(crowd, ""), 960000, 1200000); /* past one window, within two */
    assert_int_equal(fake_link_host(crowd->link, A1)->transfers, 2 + 3);
}

static void shards_divide_the_transfers(void **state)
{
    (void)state;
    size_t transfers = 0;
    for (unsigned shard = 1; shard <= 5; shard++) {
        struct crowd *crowd;
        crowd_set_up_scan((void **)&crowd);
        crowd->settings->net.shards = 5;
        crowd->settings->net.shard = shard;
        scan_healthy(crowd, 5);
        transfers += fake_link_host(crowd->link, A1)->transfers;
        crowd_free(crowd);
    }
    assert_int_equal(transfers, 2);
}

static void other_zones_are_asked_on_other_nights(void **state)
{
    (void)state;
    json_t *asked = json_object();
    for (uint32_t night = 0; night < 5; night++) {
        struct crowd *crowd;
        crowd_set_up_scan((void **)&crowd);
        crowd->settings->net.night = night;
        crowd->settings->plan.lowest_written = LEVEL_INFO;
        crowd_domains(crowd, 1, 0, 40);
        crowd_scan(crowd);
        const char *domain;
        json_t *record;
        json_object_foreach (crowd->records, domain, record)
            if (record_message(record, "AXFR_FAILURE"))
                json_object_set_new(asked, domain, json_true());
        crowd_free(crowd);
    }
    assert_in_range(json_object_size(asked), 6, 10);
    json_decref(asked);
}

static void allow_transfer(const ldns_pkt *query, ldns_pkt *reply)
{
    ldns_rr *soa;
    const ldns_rdf *zone = ldns_rr_owner(ldns_rr_list_rr(ldns_pkt_question(query), 0));
    assert_int_equal(ldns_rr_new_frm_str(&soa, "@ SOA a. b. 1 1 1 1 1", 1, zone, NULL), 0);
    ldns_pkt_set_rcode(reply, LDNS_RCODE_NOERROR);
    ldns_pkt_push_rr(reply, LDNS_SECTION_ANSWER, soa);
}

static void an_address_that_allows_transfers_is_asked_for_every_zone(void **state)
{
    struct crowd *crowd = *state;
    world_rule(crowd->world,
               (struct rule){.address = A1, .type = TYPE_AXFR, .edit = allow_transfer});
    crowd_domains(crowd, 1, 0, 150);
    crowd_scan(crowd);
    assert_int_equal(crowd_count_tag(crowd, "", "AXFR_AVAILABLE"), 150);
    assert_int_equal(fake_link_host(crowd->link, "11.20.1.1")->transfers, 2);
}

static void a_resend_takes_another_path(void **state)
{
    struct crowd *crowd = *state;
    crowd->conditions->dead_flow_percent = 15;
    for (unsigned n = 2; n < 20; n++) {
        crowd_operator(crowd, n, false);
        crowd_domains(crowd, n, 0, 5);
    }
    scan_healthy(crowd, 200);
    assert_true(engine_counters(crowd->engine)->lost > 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        SCAN_TEST(the_operator_rate_holds_for_all_its_addresses),
        SCAN_TEST(limits_name_an_operator),
        SCAN_TEST(a_rate_in_limits_raises_the_budgets_above_it),
        SCAN_TEST(operators_in_one_network_share_its_budget),
        SCAN_TEST(a_shared_limit_slows_the_whole_operator),
        SCAN_TEST(a_limit_far_below_ten_a_second_is_learnt),
        SCAN_TEST(a_limit_for_each_name_is_met_by_many_slow_zones),
        SCAN_TEST(a_lossy_path_is_not_taken_for_a_limit),
        SCAN_TEST(a_cap_on_connections_is_no_closed_port),
        SCAN_TEST(a_closed_port_beside_an_open_one_is_a_finding),
        SCAN_TEST(after_a_second_ban_the_pace_stays_low),
        SCAN_TEST(refusals_stay_below_what_fail2ban_allows),
        SCAN_TEST(transfers_are_asked_for_again_after_the_window),
        cmocka_unit_test(shards_divide_the_transfers),
        cmocka_unit_test(other_zones_are_asked_on_other_nights),
        SCAN_TEST(an_address_that_allows_transfers_is_asked_for_every_zone),
        SCAN_TEST(a_resend_takes_another_path),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
