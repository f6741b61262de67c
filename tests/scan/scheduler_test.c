/* Lanes, concurrency, shared probes, the spool, and which domains are done. */
#include "scan/done_domains.h"
#include "scan/spool.h"
#include "tests/support/crowd.h"

/* The large operator comes first in the input, and takes some 18 s. */
static void scan_large_and_small(struct crowd *crowd)
{
    crowd_domains(crowd, 1, 0, 200);
    for (unsigned n = 2; n < 12; n++) {
        crowd_operator(crowd, n, false);
        crowd_domains(crowd, n, 0, 20);
    }
    crowd_scan(crowd);
    assert_crowd_healthy(crowd);
    const struct fake_host *busiest = fake_link_host(crowd->link, "11.10.1.1");
    size_t needed_ms = (busiest->udp_queries + busiest->tcp_queries) * 1000 / 200;
    assert_in_range(crowd_done_ms(crowd, ""), needed_ms, needed_ms * 12 / 10);
    /* A small operator's 20 domains are spread over that time, and not sent at its full rate. */
    assert_in_range(crowd_done_ms(crowd, "op11."), needed_ms * 6 / 10, needed_ms * 12 / 10);
    assert_in_range(fake_link_host(crowd->link, "11.10.11.1")->most_per_second, 1,
                    crowd->as_list ? 200 : 70);
}

static void the_scan_takes_as_long_as_its_busiest_server(void **state)
{
    struct crowd *crowd = *state;
    scan_large_and_small(crowd);
    /* Once for each domain and for its own zone, and at most once for each operator's. */
    assert_in_range(world_queries(crowd->world, WORLD_TLD1, TYPE_SOA), 400 + 1, 400 + 1 + 11);
    assert_int_equal(world_queries(crowd->world, WORLD_TLD1, TYPE_NS), 1);
}

static void also_where_the_input_does_not_tell_operators(void **state)
{
    ((struct crowd *)*state)->as_list = true;
    scan_large_and_small(*state);
}

static void a_dead_operator_starves_nobody(void **state)
{
    struct crowd *crowd = *state;
    crowd_operator(crowd, 2, true);
    crowd_domains(crowd, 2, 0, 200);
    crowd_domains(crowd, 1, 0, 40);
    crowd_scan(crowd);
    assert_int_equal(crowd_count_tag(crowd, "", "B02_NS_NO_RESPONSE"), 200);
    assert_in_range(crowd_done_ms(crowd, ""), 1, 30000); /* a living one would need 19 s */
}

/* On the fake clock, a domain costs the core 0.5 ms. Start and end of the scan are left out. */
static void distant_servers_keep_the_core_busy(void **state)
{
    struct crowd *crowd = *state;
    enum {
        OPERATORS = 40,
        EACH = 400,
        ALL = OPERATORS * EACH
    };
    crowd->count_only = true;
    crowd->settings->net.rate = crowd->settings->net.server_rate = 0;
    *crowd->conditions =
        (struct fake_conditions){.rtt_min_us = 10000, .rtt_max_us = 300000, .cpu_per_packet_us = 7};
    for (unsigned n = 2; n < 2 + OPERATORS; n++) {
        crowd_operator(crowd, n, false);
        crowd_domains(crowd, n, 0, EACH);
    }
    crowd_scan_until(crowd, ALL / 3);
    int64_t cpu_us = fake_link_cpu_us(crowd->link), elapsed_us = fake_link_elapsed_us(crowd->link);
    crowd_scan_until(crowd, ALL * 3 / 4);
    int64_t busy_percent = 100 * (fake_link_cpu_us(crowd->link) - cpu_us) /
                           (fake_link_elapsed_us(crowd->link) - elapsed_us);
    print_message("the core was busy %d%% of the time, with up to %zu domains\n", (int)busy_percent,
                  crowd->most_active);
    assert_in_range(busy_percent, 90, 100);
}

static void without_rates_the_first_domain_of_an_operator_leads(void **state)
{
    struct crowd *crowd = *state;
    crowd->settings->net.rate = crowd->settings->net.server_rate = 0;
    crowd_domains(crowd, 1, 0, 20);
    crowd_scan(crowd);
    assert_crowd_healthy(crowd);
    assert_int_equal(crowd->most_active, 19);
}

static size_t count_shared(const struct crowd *crowd)
{
    size_t count = 0;
    const char *domain;
    json_t *record;
    json_object_foreach (crowd->records, domain, record)
        count += json_is_true(
            json_object_get(record_message(record, "EDNS_RESPONSE_WITHOUT_EDNS"), "shared_probe"));
    return count;
}

static void probes_that_agree_are_shared_and_marked(void **state)
{
    struct crowd *crowd = *state;
    crowd->settings->share_probes = true;
    world_rule(crowd->world, (struct rule){.address = "11.10.1.1", .no_opt = true});
    crowd_domains(crowd, 1, 0, 30);
    crowd_scan(crowd);
    assert_int_equal(crowd_count_tag(crowd, "", "EDNS_RESPONSE_WITHOUT_EDNS"), 30);
    assert_in_range(count_shared(crowd), 27, 30);
    assert_in_range(fake_link_host(crowd->link, "11.20.1.1")->tcp_queries, 30, 30 + 2 * 6);
}

static void probes_that_differ_are_not(void **state)
{
    struct crowd *crowd = *state;
    crowd->settings->share_probes = true;
    world_rule(crowd->world, (struct rule){.under = "d1-op1.test", .no_opt = true});
    world_rule(crowd->world, (struct rule){.under = "d20-op1.test", .no_opt = true});
    crowd_domains(crowd, 1, 0, 3);
    crowd_scan(crowd);
    crowd_domains(crowd, 1, 3, 27);
    crowd_scan(crowd);
    assert_int_equal(crowd_count_tag(crowd, "", "EDNS_RESPONSE_WITHOUT_EDNS"), 2);
    assert_int_equal(count_shared(crowd), 0);
}

static void a_domain_ends_within_its_time(void **state)
{
    struct crowd *crowd = *state;
    crowd->settings->net.server_rate = 0.01;
    crowd_domains(crowd, 1, 0, 1);
    crowd_scan(crowd);
    const json_t *record = json_object_get(crowd->records, "d0-op1.test");
    assert_field(record, "outcome", "\"unknown\"");
    assert_field(record, "limits", "[\"time\"]");
    assert_in_range(crowd_done_ms(crowd, ""), 900000, 901000);
}

static void queues_keep_their_order_through_the_file(void **state)
{
    (void)state;
    struct spool spool = {0};
    struct spool_queue queues[2] = {0};
    struct spooled out;
    char text[32];
    unsigned popped[2] = {0};
    for (unsigned i = 0; i < 6000; i++) {
        snprintf(text, sizeof text, "bad name %u", i / 2);
        assert_true(spool_push(&spool, &queues[i % 2], &(struct input_domain){NULL, text, i / 2}));
        for (int n = 0; i % 1001 == 1000 && n < 300; n++) {
            assert_true(spool_pop(&spool, &queues[0], &out));
            assert_int_equal(out.domain.operator_key, popped[0]++);
        }
    }
    for (int q = 0; q < 2; q++) {
        while (spool_pop(&spool, &queues[q], &out)) {
            snprintf(text, sizeof text, "bad name %u", popped[q]++);
            assert_string_equal(out.domain.text, text);
        }
        assert_int_equal(popped[q], 3000);
    }
    assert_true(spool.opened);
    spool_close(&spool);
}

static void a_domain_is_claimed_once(void **state)
{
    (void)state;
    struct done_domains done = {0};
    done_domains_add(&done, "a.test");
    done_domains_add(&done, "b.test");
    assert_true(done_domains_claim(&done, "b.test"));
    assert_false(done_domains_claim(&done, "b.test") || done_domains_claim(&done, "c.test"));
    assert_true(done_domains_has(&done, "b.test") && !done_domains_has(&done, "a.test"));
    done_domains_free(&done);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        CROWD_TEST(the_scan_takes_as_long_as_its_busiest_server),
        CROWD_TEST(also_where_the_input_does_not_tell_operators),
        CROWD_TEST(a_dead_operator_starves_nobody),
        CROWD_TEST(distant_servers_keep_the_core_busy),
        CROWD_TEST(without_rates_the_first_domain_of_an_operator_leads),
        CROWD_TEST(probes_that_agree_are_shared_and_marked),
        CROWD_TEST(probes_that_differ_are_not),
        CROWD_TEST(a_domain_ends_within_its_time),
        cmocka_unit_test(queues_keep_their_order_through_the_file),
        cmocka_unit_test(a_domain_is_claimed_once),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
