/* The causes in the delegation and the servers, and where each tag goes. */
#include "catalogue/score.h"
#include "diagnosis/tag_rules.h"
#include "tests/checks/fresh_world.h"
#include "tests/diagnosis/problems.h"

#define THIRD "11.3.0.53"

static json_t *test(struct world *w)
{
    return world_test(w, "d.test", NULL);
}

/* A domain whose third name server has this name. */
static void serve_with(struct world *w, const char *name)
{
    struct buffer text = {0};
    buffer_printf(&text, DELEGATION "d NS %s\n", name);
    world_add(w, "test", buffer_text(&text));
    text.size = 0;
    buffer_printf(&text, SOA_RECORD NS_RECORDS "@ NS %s\n", name);
    world_zone(w, "d.test", BOTH_ADDRESSES " " THIRD, buffer_text(&text));
    buffer_free(&text);
}

static void no_tag_is_forgotten(void **state)
{
    (void)state;
    for (int row = 0; row < CATALOGUE_ROWS; row++) {
        const struct tag_rule *rule = tag_rule_of(catalogue[row].tag);
        if (catalogue[row].level >= LEVEL_WARNING && !finding_is_wanted(row))
            fail_msg("%s is not wanted", catalogue[row].name);
        if (finding_is_wanted(row) && (!rule || (!rule->causes && rule->otherwise == NO_PROBLEM)))
            fail_msg("%s belongs to no problem", catalogue[row].name);
    }
}

static void every_score_lies_in_its_grade(void **state)
{
    (void)state;
    struct problem problems[PROBLEM_KIND_COUNT];
    for (enum harm harm = HARM_FLAWED; harm < HARM_COUNT; harm++) {
        struct diagnosis d = {0};
        int last = diagnosis_score(&d);
        assert_int_equal(last, 100);
        for (int kind = 0; kind < PROBLEM_KIND_COUNT; kind++) {
            problems[kind].harm = harm;
            d.problems[kind] = &problems[kind];
            assert_string_equal(grade_of(diagnosis_score(&d)), harm_grade(harm));
            assert_in_range(diagnosis_score(&d), 0, last);
            last = diagnosis_score(&d);
        }
    }
}

static void an_unsigned_domain_has_no_problem_for_that(void **state)
{
    world_domain(*state, "d.test", "");
    json_t *record = test(*state);
    assert_status(record, "yes", "insecure", "B");
    assert_field(record, "problems.0.kind", "\"reverse_missing\"");
    assert_int_equal(json_array_size(json_object_get(record, "problems")), 1);
    assert_field(record, "problems.0.since", "\"2027-01-15T08:00:00Z\"");
    assert_field(record, "as_of", "\"2027-01-15T08:00:00Z\"");
}

static void a_lame_server_explains_its_messages_at_any_level(void **state)
{
    world_settings(*state)->plan.lowest_written = LEVEL_CRITICAL;
    world_domain(*state, "d.test", "");
    RULE(*state, .address = WORLD_NS2, .rcode = RCODE_REFUSED);
    json_t *record = test(*state);
    assert_status(record, "partly", "insecure", "D");
    assert_harmful(record, "server_lame:degraded");
    assert_field(record, "problems.0.servers", "[" NS2 "]");
    assert_field(record, "problems.0.tags.0", "\"CN01_UNEXPECTED_RCODE_NS_QUERY_UDP\"");
    assert_null(problem_of(record, "edns_broken"));
    assert_null(problem_of(record, "tcp_unavailable"));
}

static void with_no_server_left_each_cause_is_down(void **state)
{
    world_domain(*state, "d.test", "");
    RULE(*state, .address = WORLD_NS1, .drop = true);
    RULE(*state, .address = WORLD_NS2, .no_aa = true);
    json_t *record = test(*state);
    assert_status(record, "no", "indeterminate", "F");
    assert_harmful(record, "server_silent:down server_lame:down");
}

static void a_name_that_is_no_zone_is_down(void **state)
{
    assert_harmful(test(*state), "not_delegated:down");
    assert_harmful(world_test(*state, "a..b", NULL), "name_invalid:down");
}

static void a_selection_settles_only_its_part(void **state)
{
    world_domain(*state, "d.test", "");
    assert_field(world_test(*state, "d.test", "zone09"), "status",
                 "{\"resolves\":\"yes\",\"dnssec\":null}");
}

static void one_machine_under_two_names_is_a_single_server(void **state)
{
    world_add(*state, "test", "d NS ns1.d\nd NS ns2.d\nns1.d A " WORLD_NS1 "\nns2.d A " WORLD_NS1);
    world_zone(*state, "d.test", WORLD_NS1,
               SOA_RECORD "@ NS ns1\n@ NS ns2\nns1 A " WORLD_NS1 "\nns2 A " WORLD_NS1);
    json_t *record = test(*state);
    assert_harmful(record, "single_server:at_risk");
    assert_null(problem_of(record, "few_addresses"));
}

static void a_server_in_an_unregistered_domain(void **state)
{
    serve_with(*state, "ns.gone.test.");
    json_t *record = test(*state);
    assert_status(record, "yes", "insecure", "C");
    assert_harmful(record, "server_domain_unregistered:at_risk");
    assert_field(record, "problems.0.servers", "[\"ns.gone.test\"]");
    assert_field(record, "problems.0.names", "[\"gone.test\"]");
}

static void a_lost_name_explains_why_few_servers_are_left(void **state)
{
    world_add(*state, "test", "d NS ns1.d\nd NS ns.gone\nns1.d A " WORLD_NS1);
    world_zone(*state, "d.test", WORLD_NS1,
               SOA_RECORD "@ NS ns1\n@ NS ns.gone.test.\nns1 A " WORLD_NS1);
    json_t *record = test(*state);
    assert_non_null(record_message(record, "NOT_ENOUGH_IPV4_NS_DEL"));
    assert_harmful(record, "server_domain_unregistered:at_risk");
    assert_null(problem_of(record, "few_addresses"));
}

static void through_an_alias(void **state)
{
    world_domain(*state, "host.test", "old CNAME ns.gone.test.");
    serve_with(*state, "old.host.test.");
    assert_field(test(*state), "problems.0.names", "[\"gone.test\"]");
}

static void through_the_servers_of_its_zone(void **state)
{
    world_domain(*state, "host.test", "ns3 A " THIRD);
    world_add(*state, "test", "host NS ns.gone");
    serve_with(*state, "ns3.host.test.");
    json_t *record = test(*state);
    assert_harmful(record, "server_domain_unregistered:at_risk");
    assert_field(record, "problems.0.servers", "[\"ns3.host.test/" THIRD "\"]");
}

static void nobody_can_register_a_lost_host(void **state)
{
    world_domain(*state, "host.test", "");
    serve_with(*state, "ns9.host.test.");
    assert_harmful(test(*state), "server_name_unresolvable:degraded");
}

static void nor_a_name_without_a_tld(void **state)
{
    serve_with(*state, "ns.host.tset.");
    assert_harmful(test(*state), "server_name_unresolvable:degraded");
}

static void a_mail_host_in_an_unregistered_domain(void **state)
{
    world_domain(*state, "d.test", "@ MX 10 mx.gone.test.");
    assert_harmful(test(*state), "mail_domain_unregistered:at_risk");
}

static void orphan_glue(void **state)
{
    world_add(*state, "test", "ns.dropped A " THIRD);
    serve_with(*state, "ns.dropped.test.");
    assert_harmful(test(*state), "orphan_glue:at_risk");
}

static void a_registry_may_name_its_own_servers(void **state)
{
    world_add(*state, "test", "ns.nic A " THIRD);
    serve_with(*state, "ns.nic.test.");
    assert_harmful(test(*state), "");
}

static void a_cycle(void **state)
{
    world_add(*state, "test", "d NS ns.e\ne NS ns.d");
    assert_harmful(test(*state), "delegation_cycle:down");
}

static void deny_with_authority(const ldns_pkt *query, ldns_pkt *reply)
{
    (void)query;
    ldns_pkt_set_rcode(reply, LDNS_RCODE_NXDOMAIN);
    ldns_pkt_set_aa(reply, true);
}

static void offer_recursion(const ldns_pkt *query, ldns_pkt *reply)
{
    (void)query;
    ldns_pkt_set_ra(reply, true);
}

static void a_parking_server_is_no_open_resolver(void **state)
{
    world_domain(*state, "d.test", "");
    RULE(*state, .under = "se", .edit = deny_with_authority);
    RULE(*state, .under = "org", .edit = deny_with_authority);
    RULE(*state, .under = "net", .edit = deny_with_authority);
    RULE(*state, .address = WORLD_NS2, .edit = offer_recursion);
    json_t *record = test(*state);
    assert_arg(record, "IS_A_RECURSOR", "ns", NS1);
    assert_field(problem_of(record, "open_recursion"), "servers", "[" NS2 "]");
}

static void an_underscore_in_a_mail_host_is_allowed(void **state)
{
    world_domain(*state, "d.test", "@ MX 0 _relay\n_relay A 11.9.9.9");
    world_domain(*state, "e.test", "@ MX 0 a=b\na=b A 11.9.9.9");
    json_t *record = test(*state);
    assert_non_null(record_message(record, "MX_NON_ALLOWED_CHARS"));
    assert_null(problem_of(record, "mx_flawed"));
    assert_non_null(problem_of(world_test(*state, "e.test", NULL), "mx_flawed"));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(no_tag_is_forgotten),
        cmocka_unit_test(every_score_lies_in_its_grade),
        WORLD_TEST(an_unsigned_domain_has_no_problem_for_that),
        WORLD_TEST(a_lame_server_explains_its_messages_at_any_level),
        WORLD_TEST(with_no_server_left_each_cause_is_down),
        WORLD_TEST(a_name_that_is_no_zone_is_down),
        WORLD_TEST(a_selection_settles_only_its_part),
        WORLD_TEST(one_machine_under_two_names_is_a_single_server),
        WORLD_TEST(a_server_in_an_unregistered_domain),
        WORLD_TEST(a_lost_name_explains_why_few_servers_are_left),
        WORLD_TEST(through_an_alias),
        WORLD_TEST(through_the_servers_of_its_zone),
        WORLD_TEST(nobody_can_register_a_lost_host),
        WORLD_TEST(nor_a_name_without_a_tld),
        WORLD_TEST(a_mail_host_in_an_unregistered_domain),
        WORLD_TEST(orphan_glue),
        WORLD_TEST(a_registry_may_name_its_own_servers),
        WORLD_TEST(a_cycle),
        WORLD_TEST(a_parking_server_is_no_open_resolver),
        WORLD_TEST(an_underscore_in_a_mail_host_is_allowed),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
