/* Parents that do not answer, on the fake network. */
#include "tests/support/crowd.h"

static void silence_tld(struct world *world, const char *under)
{
    world_rule(world, (struct rule){.address = WORLD_TLD1, .under = under, .drop = true});
    world_rule(world, (struct rule){.address = WORLD_TLD2, .under = under, .drop = true});
}

static void scan_until_shut_out(struct crowd *crowd)
{
    crowd->settings->net.server_rate = 2000; /* so that many are under test */
    crowd_domains(crowd, 1, 0, 1000);
    crowd_scan_until(crowd, 60);
    silence_tld(crowd->world, NULL);
    crowd_scan(crowd);
    assert_int_equal(crowd_count_outcome(crowd, "fail"), 0);
    assert_int_equal(crowd_count_tag(crowd, "", "B01_") + crowd_count_tag(crowd, "", "DS11_"), 0);
}

static void a_registry_that_shuts_us_out_stops_the_scan_of_its_zone(void **state)
{
    struct crowd *crowd = *state;
    scan_until_shut_out(crowd);
    assert_non_null(strstr(world_network_failure(crowd->world), "blocked"));
    assert_in_range(crowd_done_ms(crowd, ""), 20000, 90000);
}

static void a_list_goes_on_without_that_registry(void **state)
{
    struct crowd *crowd = *state;
    crowd->as_list = true;
    scan_until_shut_out(crowd);
    assert_null(world_network_failure(crowd->world));
    assert_in_range(crowd_count_outcome(crowd, "unknown"), 100, 940);
}

static void a_passing_block_blames_no_domain(void **state)
{
    (void)state;
    for (int64_t block_s = 5; block_s < 60; block_s += 4) {
        struct crowd *crowd = crowd_new();
        crowd_operator(crowd, 1, false);
        crowd_domains(crowd, 1, 0, 150);
        crowd_scan_until(crowd, 20);
        int64_t end_us = fake_link_elapsed_us(crowd->link) + 1000000 * block_s;
        fake_link_host(crowd->link, WORLD_TLD1)->deaf_until_us = end_us;
        fake_link_host(crowd->link, WORLD_TLD2)->deaf_until_us = end_us;
        crowd_scan(crowd);
        assert_int_equal(crowd_count_outcome(crowd, "fail"), 0);
        if (block_s < 20)
            assert_crowd_healthy(crowd);
        else if (block_s < 45)
            assert_int_equal(crowd->done, 150);
        crowd_free(crowd);
    }
}

static void a_tld_that_never_answers_is_no_finding(void **state)
{
    struct world *world = ((struct crowd *)*state)->world;
    silence_tld(world, NULL);
    json_t *record = world_test(world, "op1.test", NULL);
    assert_tags(record, "");
    assert_field(record, "reason", "\"the parent's servers did not answer us\"");
}

static void a_parent_that_ignores_one_name_is_reported(void **state)
{
    struct world *world = ((struct crowd *)*state)->world;
    silence_tld(world, "op1.test");
    assert_tags(world_test(world, "op1.test", "basic01"), "B01_PARENT_NOT_FOUND B01_NO_CHILD");
}

static void a_dead_parent_that_is_no_registry_is_reported(void **state)
{
    struct crowd *crowd = *state;
    world_add(crowd->world, "test", "dead NS ns.dead\nns.dead A 11.99.0.1");
    assert_tags(world_test(crowd->world, "www.dead.test", "basic01"),
                "B01_PARENT_NOT_FOUND B01_NO_CHILD");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        CROWD_TEST(a_registry_that_shuts_us_out_stops_the_scan_of_its_zone),
        CROWD_TEST(a_list_goes_on_without_that_registry),
        cmocka_unit_test(a_passing_block_blames_no_domain),
        CROWD_TEST(a_tld_that_never_answers_is_no_finding),
        CROWD_TEST(a_parent_that_ignores_one_name_is_reported),
        CROWD_TEST(a_dead_parent_that_is_no_registry_is_reported),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
