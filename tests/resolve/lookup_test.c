/* A lookup goes on where a resolver does, and tells how it ended. */
#include "tests/resolve/lookup_world.h"

#define HOST_ZONE SOA "a A 11.9.0.1\n"

static void add_sibling_glue(struct world *w, const char *glue)
{
    world_add(w, "test", "host NS ns.dns\ndns NS own.dns\nown.dns A 11.5.0.1");
    world_add(w, "test", glue);
    world_zone(w, "dns.test", "11.5.0.1", SOA "ns A 11.5.0.2");
    world_zone(w, "host.test", "11.5.0.2", HOST_ZONE);
    world_rule(w, (struct rule){.address = "11.5.0.9", .rcode = RCODE_REFUSED});
}

static void stale_sibling_glue(void **state)
{
    add_sibling_glue(world_of(state), "ns.dns A 11.5.0.9");
    assert_works(test_user_of(world_of(state), "a.host.test."));
}

static void sibling_glue_of_a_family_that_is_off(void **state)
{
    add_sibling_glue(world_of(state), "ns.dns AAAA 2a00::9");
    world_settings(world_of(state))->plan.family_off[FAMILY_IPV6] = true;
    assert_works(test_user_of(world_of(state), "a.host.test."));
}

static void stale_glue_on_the_way_to_the_parent(void **state)
{
    struct world *w = world_of(state);
    add_sibling_glue(w, "ns.dns A 11.5.0.9");
    world_add(w, "host.test", "@ NS ns.dns.test.\nsub NS a");
    world_zone(w, "sub.host.test", "11.9.0.1", SOA "@ NS a.host.test.");
    assert_works(world_test(w, "sub.host.test", "basic01 basic02"));
}

/* That recording holds no reply to a question that its release did not ask. */
static void a_replay_of_the_first_release_asks_no_more_than_that_did(void **state)
{
    struct world *w = world_of(state);
    add_sibling_glue(w, "ns.dns A 11.5.0.9");
    world_settings(w)->replays_first_release = true;
    assert_field(test_user_of(w, "a.host.test."), "outcome", "\"fail\"");
    assert_int_equal(world_queries(w, "11.5.0.1", 0), 0);
}

static void refer_upward(const ldns_pkt *query, ldns_pkt *reply)
{
    (void)query;
    claim(reply, LDNS_RCODE_NOERROR, ". NS a.root.test.");
}

static void refer_to_itself(const ldns_pkt *query, ldns_pkt *reply)
{
    (void)query;
    claim(reply, LDNS_RCODE_NOERROR, "host.test. NS ns.host.test.");
}

static void deny_as_the_root(const ldns_pkt *query, ldns_pkt *reply)
{
    (void)query;
    claim(reply, LDNS_RCODE_NXDOMAIN, ". SOA a. b. 1 2 3 4 5");
}

static void answer_another_question(const ldns_pkt *query, ldns_pkt *reply)
{
    refer_to_itself(query, reply);
    push_record(reply, LDNS_SECTION_ANSWER, "parked.test. A 11.6.6.6");
}

static void one_good_server_among_lame_ones_is_found(void **state)
{
    (void)state;
    static void (*const faults[])(const ldns_pkt *, ldns_pkt *) = {
        refer_upward, refer_to_itself, deny_as_the_root, answer_another_question};
    static const char *const addresses[] = {"11.5.0.1", "11.5.0.2"};
    for (size_t i = 0; i < 2 * COUNT_OF(faults); i++) {
        struct crowd *crowd = crowd_new();
        struct world *w = crowd->world;
        world_add(w, "test", "host NS ns.host\nns.host A 11.5.0.1\nns.host A 11.5.0.2");
        world_zone(w, "host.test", addresses[i % 2], HOST_ZONE);
        world_zone(w, "other.test", addresses[1 - i % 2], SOA);
        world_rule(w, (struct rule){.address = addresses[1 - i % 2], .edit = faults[i / 2]});
        assert_works(test_user_of(w, "a.host.test."));
        crowd_free(crowd);
    }
}

static void deny_the_target(const ldns_pkt *query, ldns_pkt *reply)
{
    (void)query;
    claim(reply, LDNS_RCODE_NXDOMAIN, "host.test. SOA a. b. 1 2 3 4 5");
}

static void add_host_with_subzone(struct world *w)
{
    world_add(w, "test", "host NS ns.host\nns.host A 11.5.0.1");
    world_zone(w, "host.test", "11.5.0.1", SOA "sub NS ns.sub\nns.sub A 11.5.0.2");
    world_zone(w, "sub.host.test", "11.5.0.2", HOST_ZONE);
}

static void an_alias_that_comes_with_the_upper_zones_denial(void **state)
{
    struct world *w = world_of(state);
    add_host_with_subzone(w);
    world_rule(w, (struct rule){.qname = "a.host.test",
                                .answer = "a.host.test. CNAME a.sub.host.test.",
                                .edit = deny_the_target});
    assert_works(test_user_of(w, "a.host.test."));
}

static void an_alias_that_comes_with_the_upper_zones_stale_address(void **state)
{
    struct world *w = world_of(state);
    add_host_with_subzone(w);
    world_rule(w,
               (struct rule){
                   .qname = "a.host.test",
                   .answer = "a.host.test. CNAME a.sub.host.test.\na.sub.host.test. A 11.6.6.6"});
    assert_works(test_user_of(w, "a.host.test."));
}

static void answer_with_glue(const ldns_pkt *query, ldns_pkt *reply)
{
    (void)query;
    push_record(reply, LDNS_SECTION_ANSWER, "a.sub.host.test. A 11.6.6.6");
}

static void glue_in_the_answer_yields_to_the_zone_below(void **state)
{
    struct world *w = world_of(state);
    add_host_with_subzone(w);
    world_rule(w, (struct rule){.address = "11.5.0.1", .edit = answer_with_glue});
    assert_works(test_user_of(w, "a.sub.host.test."));
}

static void ignore_end(void *context, const struct job_result *result)
{
    (void)context;
    (void)result;
}

/* A domain that is never tested, for the sake of its resolver. */
static struct domain *idle_domain(struct world *w)
{
    struct job job = {.text = "", .on_done = ignore_end};
    struct domain *domain =
        domain_new(world_engine(w, NULL, NULL), &job, WORLD_NOW_S * INT64_C(1000));
    list_init(&domain->node);
    return domain;
}

static void await_round(struct world *w, struct domain *domain)
{
    domain->asker.pending++; /* so that the engine does not run the domain */
    engine_wake(domain->engine);
    while (domain->asker.pending > 1)
        assert_true(fake_link_step(world_link(w)));
    domain->asker.pending--;
}

static void a_signed_question_keeps_its_do_flag(void **state)
{
    struct domain *domain = idle_domain(world_of(state));
    const struct reply *reply;
    while (
        (reply = resolver_ask_signed(&domain->discovery.resolver, NAME_ROOT, TYPE_SOA))->status ==
        REPLY_PENDING)
        await_round(world_of(state), domain);
    assert_int_equal(reply->edns_flags, EDNS_DO);
    domain_free(domain);
}

static void assert_ending(struct world *w, const char *text, enum lookup_ending ending,
                          const char *zone)
{
    dname name[NAME_SIZE_MAX];
    char reached[NAME_TEXT_SIZE];
    assert_true(name_from_text(text, name));
    struct domain *domain = idle_domain(w);
    const struct host *host;
    while ((host = resolver_host(&domain->discovery.resolver, name))->ending == LOOKUP_PENDING)
        await_round(w, domain);
    assert_int_equal(host->ending, ending);
    name_to_text(host->zone, reached);
    assert_string_equal(reached, zone);
    domain_free(domain);
}

static void a_lookup_tells_how_and_where_it_ended(void **state)
{
    struct world *w = world_of(state);
    world_add(w, "test",
              "host NS ns.host\nns.host A 11.5.0.1\nx NS ns.y\ny NS ns.x\norphan NS ns.gone\n"
              "lame NS ns.host\ndead NS ns.dead\nns.dead A 11.5.0.7\nbehind NS a.dead\n"
              "inside NS ns.inside\nns.inside A 10.0.0.1");
    world_zone(w, "host.test", "11.5.0.1", HOST_ZONE "text TXT x\nb CNAME c\nc CNAME b");
    assert_ending(w, "a.host.test", LOOKUP_FOUND, "host.test");
    assert_ending(w, "text.host.test", LOOKUP_NO_DATA, "host.test");
    assert_ending(w, "none.host.test", LOOKUP_NXDOMAIN, "host.test");
    assert_ending(w, "ns.gone.test", LOOKUP_NXDOMAIN, "test");
    assert_ending(w, "b.host.test", LOOKUP_ALIAS_LOOP, "host.test");
    assert_ending(w, "a.orphan.test", LOOKUP_NO_SERVER, "orphan.test");
    assert_ending(w, "ns.x.test", LOOKUP_DELEGATION_CYCLE, "x.test");
    assert_ending(w, "a.lame.test", LOOKUP_LAME, "lame.test");
    assert_ending(w, "a.dead.test", LOOKUP_SILENT, "dead.test");
    assert_ending(w, "a.behind.test", LOOKUP_SILENT, "behind.test");
    assert_ending(w, "a.inside.test", LOOKUP_WITHHELD, "inside.test");
}

static void a_domain_whose_servers_were_not_asked_does_not_pass(void **state)
{
    static const char *const servers[] = {"ns1.x.test/fec0::1", "ns1.x.test/224.0.0.1",
                                          "ns1.x.test/64:ff9b::a00:1"};
    for (size_t i = 0; i < COUNT_OF(servers); i++) {
        json_t *record = world_test_given(world_of(state), "x.test", NULL, servers[i], NULL);
        assert_field(record, "outcome", "\"unknown\"");
        assert_field(record, "grade", "null");
    }
    assert_field(world_test_given(world_of(state), "x.test", "zone09", "ns1.x.test/10.0.0.1", NULL),
                 "outcome", "\"unknown\"");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        CROWD_TEST(stale_sibling_glue),
        CROWD_TEST(sibling_glue_of_a_family_that_is_off),
        CROWD_TEST(stale_glue_on_the_way_to_the_parent),
        CROWD_TEST(a_replay_of_the_first_release_asks_no_more_than_that_did),
        CROWD_TEST(one_good_server_among_lame_ones_is_found),
        CROWD_TEST(an_alias_that_comes_with_the_upper_zones_denial),
        CROWD_TEST(an_alias_that_comes_with_the_upper_zones_stale_address),
        CROWD_TEST(glue_in_the_answer_yields_to_the_zone_below),
        CROWD_TEST(a_signed_question_keeps_its_do_flag),
        CROWD_TEST(a_lookup_tells_how_and_where_it_ended),
        CROWD_TEST(a_domain_whose_servers_were_not_asked_does_not_pass),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
