/* Failures of our own network, on the fake network. */
#include "tests/support/crowd.h"

static void scan_through_an_outage(struct crowd *crowd, unsigned tries, bool without_route)
{
    crowd->settings->net.tries = tries;
    crowd->conditions->down_from_us = 2000000;
    crowd->conditions->down_until_us = 50000000;
    crowd->conditions->down_without_route = without_route;
    crowd_domains(crowd, 1, 0, 80);
    crowd_scan(crowd);
    assert_crowd_healthy(crowd);
    assert_in_range(crowd_done_ms(crowd, ""), 50000, 80000);
}

static void an_outage_blames_no_domain(void **state)
{
    scan_through_an_outage(*state, 0, false);
}

static void an_outage_blames_no_domain_with_two_tries(void **state)
{
    scan_through_an_outage(*state, 2, false);
}

static void a_lost_route_blames_no_domain(void **state)
{
    scan_through_an_outage(*state, 0, true);
}

static void a_lasting_outage_stops_the_scan(void **state)
{
    struct crowd *crowd = *state;
    crowd->conditions->down_from_us = 2000000;
    crowd->conditions->down_until_us = INT64_MAX;
    crowd_domains(crowd, 1, 0, 80);
    crowd_scan(crowd);
    assert_non_null(strstr(world_network_failure(crowd->world), "IPv4"));
    assert_true(crowd_count_outcome(crowd, "unknown") > 0);
    assert_int_equal(crowd_count_tag(crowd, "", "NO_RESPONSE") + crowd_count_outcome(crowd, "fail"),
                     0);
}

static void no_network_at_all_is_no_finding(void **state)
{
    struct crowd *crowd = *state;
    crowd->conditions->black_hole[FAMILY_IPV4] = true;
    crowd_domains(crowd, 1, 0, 3);
    crowd_scan(crowd);
    assert_non_null(strstr(world_network_failure(crowd->world), "no network"));
    assert_true(crowd->done > 0);
    assert_int_equal(crowd_count_outcome(crowd, "unknown"), crowd->done);
    assert_int_equal(crowd_count_tag(crowd, "", "B01"), 0);
}

static void a_resolver_in_the_place_of_the_root_is_no_finding(void **state)
{
    struct crowd *crowd = *state;
    world_rule(crowd->world, (struct rule){.no_aa = true});
    crowd_domains(crowd, 1, 0, 3);
    crowd_scan(crowd);
    assert_non_null(strstr(world_network_failure(crowd->world), "intercepts"));
    assert_true(crowd->done > 0);
    assert_int_equal(crowd_count_outcome(crowd, "unknown"), crowd->done);
    assert_int_equal(crowd_count_tag(crowd, "", "B01"), 0);
}

static void add_root(struct crowd *crowd, const char *text)
{
    struct address root;
    assert_true(address_from_text(text, &root));
    struct arena *arena = &crowd->settings->arena;
    servers_add(arena, &crowd->settings->roots,
                server_new(arena, (const dname *)"\1b\4root", &root));
}

static void one_lame_root_stops_nothing(void **state)
{
    struct crowd *crowd = *state;
    add_root(crowd, WORLD_NS1);
    crowd_domains(crowd, 1, 0, 3);
    crowd_scan(crowd);
    assert_crowd_healthy(crowd);
}

static void scan_without_ipv6(struct crowd *crowd)
{
    add_root(crowd, "2a00::1");
    world_add(crowd->world, "op1.test", "a AAAA 2a00::53");
    crowd_domains(crowd, 1, 0, 3);
    crowd_scan(crowd);
    assert_int_equal(
        crowd_count_tag(crowd, "", "NO_RESPONSE") + crowd_count_outcome(crowd, "unknown"), 0);
    assert_field(json_object_get(crowd->records, "d0-op1.test"), "nameservers.1.not_contacted",
                 "\"no route\"");
}

static void ipv6_with_no_route_is_left_out(void **state)
{
    ((struct crowd *)*state)->conditions->no_route[FAMILY_IPV6] = true;
    scan_without_ipv6(*state);
}

static void ipv6_into_a_black_hole_is_left_out(void **state)
{
    ((struct crowd *)*state)->conditions->black_hole[FAMILY_IPV6] = true;
    scan_without_ipv6(*state);
}

static void scan_with_tcp_blocked(struct crowd *crowd, enum fake_tcp how, int64_t from_us,
                                  int64_t until_us)
{
    crowd->conditions->firewall = how;
    crowd->conditions->firewall_from_us = from_us;
    crowd->conditions->firewall_until_us = until_us;
    crowd_domains(crowd, 1, 0, 80);
    crowd_scan(crowd);
    assert_int_equal(crowd_count_tag(crowd, "", "NO_RESPONSE"), 0);
}

static void a_firewall_that_stops_tcp_stops_the_scan(void **state)
{
    (void)state;
    for (int variant = 0; variant < 8; variant++) {
        struct crowd *crowd = crowd_new();
        crowd_operator(crowd, 1, false);
        crowd->settings->net.tries = variant & 1 ? 2 : 0;
        scan_with_tcp_blocked(crowd, variant & 2 ? FAKE_TCP_REFUSED : FAKE_TCP_FILTERED,
                              variant & 4 ? 2000000 : 0, INT64_MAX);
        assert_non_null(strstr(world_network_failure(crowd->world), "TCP over IPv4"));
        assert_true(crowd_count_outcome(crowd, "unknown") > 0);
        crowd_free(crowd);
    }
}

static void an_outage_of_tcp_alone_is_waited_out(void **state)
{
    (void)state;
    for (int variant = 0; variant < 4; variant++) {
        struct crowd *crowd = crowd_new();
        crowd_operator(crowd, 1, false);
        crowd->settings->net.tries = variant & 1 ? 2 : 0;
        scan_with_tcp_blocked(crowd, variant & 2 ? FAKE_TCP_REFUSED : FAKE_TCP_FILTERED, 2000000,
                              90000000);
        assert_crowd_healthy(crowd);
        assert_in_range(crowd_done_ms(crowd, ""), 90000, 105000);
        crowd_free(crowd);
    }
}

static void servers_that_all_lack_tcp_are_reported_and_the_root_is_spared(void **state)
{
    struct crowd *crowd = *state;
    fake_link_host(crowd->link, "11.10.1.1")->tcp = FAKE_TCP_REFUSED;
    fake_link_host(crowd->link, "11.20.1.1")->tcp = FAKE_TCP_REFUSED;
    crowd_domains(crowd, 1, 0, 80);
    crowd_scan(crowd);
    assert_int_equal(crowd_count_tag(crowd, "", "CN02_NO_RESPONSE_TCP"), 80);
    assert_in_range(fake_link_host(crowd->link, "11.0.0.1")->connections, 1,
                    1 + crowd_done_ms(crowd, "") / 500);
}

static void a_witness_that_waits_for_a_descriptor_is_not_silent(void **state)
{
    struct crowd *crowd = *state;
    crowd->link->streams_max = 1;
    fake_link_host(crowd->link, "11.10.1.1")->tcp = FAKE_TCP_FILTERED;
    fake_link_host(crowd->link, "11.20.1.1")->tcp = FAKE_TCP_FILTERED;
    crowd_domains(crowd, 1, 0, 20);
    crowd_scan(crowd);
    assert_null(world_network_failure(crowd->world));
    assert_int_equal(crowd_count_tag(crowd, "", "CN02_NO_RESPONSE_TCP"), 20);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        CROWD_TEST(an_outage_blames_no_domain),
        CROWD_TEST(an_outage_blames_no_domain_with_two_tries),
        CROWD_TEST(a_lost_route_blames_no_domain),
        CROWD_TEST(a_lasting_outage_stops_the_scan),
        CROWD_TEST(no_network_at_all_is_no_finding),
        CROWD_TEST(a_resolver_in_the_place_of_the_root_is_no_finding),
        CROWD_TEST(one_lame_root_stops_nothing),
        CROWD_TEST(ipv6_with_no_route_is_left_out),
        CROWD_TEST(ipv6_into_a_black_hole_is_left_out),
        cmocka_unit_test(a_firewall_that_stops_tcp_stops_the_scan),
        cmocka_unit_test(an_outage_of_tcp_alone_is_waited_out),
        CROWD_TEST(servers_that_all_lack_tcp_are_reported_and_the_root_is_spared),
        CROWD_TEST(a_witness_that_waits_for_a_descriptor_is_not_silent),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
