/* The caps on what one domain can make the scanner do. */
#include <unistd.h>

#include "recording/recording.h"
#include "recording/replay.h"
#include "tests/checks/fresh_world.h"
#include "tests/resolve/lookup_world.h"

#define THIRD_PARTY "11.5.0.1"

/* Adds the line once for each number, which stands in for every #. A + is the next number. */
static void add_series(struct world *w, const char *zone, const char *line, unsigned first,
                       unsigned end)
{
    struct buffer text = {0};
    for (unsigned i = first; i < end; i++) {
        for (const char *at = line; *at; at++) {
            if (*at == '#' || *at == '+')
                buffer_add_number(&text, i + (*at == '+'));
            else
                buffer_add_char(&text, *at);
        }
        buffer_add_char(&text, '\n');
    }
    world_add(w, zone, buffer_text(&text));
    buffer_free(&text);
}

static struct world *with_third_party(struct world *w)
{
    world_add(w, "test", "third NS ns.third\nns.third A " THIRD_PARTY);
    world_zone(w, "third.test", THIRD_PARTY, SOA);
    return w;
}

static void assert_same_result(const json_t *a, const json_t *b)
{
    static const char *const fields[] = {"outcome", "reason", "limits", "messages", "skipped"};
    for (size_t i = 0; i < COUNT_OF(fields); i++)
        assert_true(json_equal(json_object_get(a, fields[i]), json_object_get(b, fields[i])));
    assert_int_equal(json_array_size(json_object_get(a, "nameservers")),
                     json_array_size(json_object_get(b, "nameservers")));
}

static void thousands_of_servers_cost_a_third_party_nothing(void **state)
{
    struct world *w = with_third_party(world_of(state));
    world_domain(w, "many.test", NULL);
    add_series(w, "many.test", "@ NS n#.third.test.", 0, 2000);
    json_t *record = world_test(w, "many.test", NULL);
    assert_field(record, "outcome", "\"unknown\"");
    assert_field(record, "limits", "[\"lookups\"]");
    assert_int_equal(world_queries(w, THIRD_PARTY, 0), 0);
}

/* Each of the 200 names takes four questions. The halves' own tests look them all up. */
static struct world *with_aliased_servers(struct world *w)
{
    add_series(with_third_party(w), "third.test", "n# CNAME gone#", 0, 200);
    static const char *const names[] = {"first.test", "second.test", "both.test"};
    for (unsigned i = 0; i < COUNT_OF(names); i++) {
        world_domain(w, names[i], NULL);
        add_series(w, names[i], "@ NS n#.third.test.", i == 1 ? 100 : 0, i ? 200 : 100);
    }
    return w;
}

static void a_domain_pays_for_what_others_have_asked(void **state)
{
    struct crowd *other = crowd_new();
    struct world *alone = with_aliased_servers(other->world);
    struct world *w = with_aliased_servers(world_of(state));
    assert_field(world_test(w, "first.test", "basic02"), "limits", "[]");
    assert_field(world_test(w, "second.test", "basic02"), "limits", "[]");
    json_t *record = world_test(alone, "both.test", NULL);
    assert_field(record, "limits", "[\"lookups\"]");
    assert_in_range(world_queries(alone, THIRD_PARTY, 0), 400, BUDGET_QUESTIONS);
    assert_same_result(record, world_test(w, "both.test", NULL));
    crowd_free(other);
}

/* Finding its servers fits the budget, and its mail hosts then do not. */
static struct world *with_costly_mail(struct world *w)
{
    world_domain(with_third_party(w), "mail.test", NULL);
    add_series(w, "mail.test", "@ NS n#.third.test.", 0, 235);
    add_series(w, "mail.test", "@ MX 10 mx#.third.test.", 0, 30);
    world_domain(w, "warm.test", NULL);
    add_series(w, "warm.test", "@ MX 10 mx#.third.test.", 0, 30);
    return w;
}

static void only_the_cases_that_need_lookups_are_skipped(void **state)
{
    struct crowd *other = crowd_new();
    struct world *alone = with_costly_mail(other->world), *w = with_costly_mail(world_of(state));
    other->settings->plan.lowest_written = world_settings(w)->plan.lowest_written = LEVEL_INFO;
    world_test(w, "warm.test", NULL);
    json_t *record = world_test(alone, "mail.test", "zone01 zone02 zone08");
    assert_field(record, "limits", "[\"lookups\"]");
    assert_field(record, "reason", "null");
    assert_non_null(record_message(record, "REFRESH_MINIMUM_VALUE_OK"));
    assert_true(was_skipped(record, "ZONE08"));
    assert_in_range(world_queries(alone, THIRD_PARTY, 0), 470, BUDGET_QUESTIONS);
    assert_same_result(record, world_test(w, "mail.test", "zone01 zone02 zone08"));
    crowd_free(other);
}

static void keep_record(void *record, const struct job_result *result)
{
    *(json_t **)record = json_loadb(result->record, result->record_size, 0, NULL);
}

static bool skips_none(void *context, const char *domain)
{
    (void)context;
    return domain;
}

static void assert_replays(struct world *w, const dname *name, const char *outcome)
{
    static const bool none_chosen[FAMILY_COUNT];
    char path[] = "/tmp/budget_test.XXXXXX";
    close(mkstemp(path));
    struct error error;
    json_t *live = NULL, *replayed = NULL;
    struct engine_setup setup = {world_settings(w), .link = world_link(w)};
    setup.recording = recording_create(path, true, setup.settings, &setup.identity, false, &error);
    struct engine *engine = engine_new(&setup, &error);
    engine_submit(engine, &(struct job){name, .context = &live, .on_done = keep_record});
    while (!live)
        assert_true(fake_link_step(world_link(w)));
    engine_free(engine);
    assert_true(recording_close(setup.recording, &error));

    struct replay *replay = replay_open(path, world_settings(w), none_chosen, &error);
    struct replayed_domain found;
    unlink(path);
    assert_true(replay_next(replay, skips_none, NULL, &found));
    setup = (struct engine_setup){world_settings(w), .replay = replay_source(replay)};
    engine = engine_new(&setup, &error);
    engine_replay(engine, &(struct job){name, .context = &replayed, .on_done = keep_record},
                  found.started_ms);
    engine_free(engine);
    replay_close(replay);
    assert_field(replayed, "limits", "[\"lookups\"]");
    assert_field(replayed, "outcome", outcome);
    assert_same_result(live, replayed);
    json_decref(live);
    json_decref(replayed);
}

static void a_spent_budget_in_discovery_replays(void **state)
{
    assert_replays(with_aliased_servers(world_of(state)), (const dname *)"\4both\4test",
                   "\"unknown\"");
}

static void a_spent_budget_in_the_checks_replays(void **state)
{
    struct world *w = with_costly_mail(world_of(state));
    add_series(w, "third.test", "mx# CNAME gone#", 0, 30);
    assert_replays(w, (const dname *)"\4mail\4test", "\"warning\"");
}

static void too_many_aliases(void **state)
{
    struct world *w = with_third_party(world_of(state));
    add_series(w, "third.test", "a# CNAME a+", 0, 17);
    assert_field(test_user_of(w, "a0.third.test."), "limits", "[\"lookup aliases\"]");
}

static void too_deep_even_where_the_rest_is_known(void **state)
{
    struct world *w = world_of(state);
    add_series(w, "test", "z# NS ns.z+", 0, 9);
    world_add(w, "test", "z9 NS ns.z9\nns.z9 A 11.9.0.1\nnear NS ns.z1");
    for (unsigned i = 0; i <= 9; i++) {
        char zone[16];
        snprintf(zone, sizeof zone, "z%u.test", i);
        world_zone(w, zone, "11.9.0.1", SOA "ns A 11.9.0.1");
    }
    world_zone(w, "near.test", "11.9.0.1", SOA "@ NS ns.z1.test.");
    assert_works(world_test(w, "near.test", "basic02"));
    assert_field(test_user_of(w, "ns.z0.test."), "limits", "[\"lookup depth\"]");
}

static void too_many_servers_without_glue(void **state)
{
    struct world *w = with_third_party(world_of(state));
    add_series(w, "test", "host NS n#.third", 0, 14);
    assert_field(test_user_of(w, "a.host.test."), "limits", "[\"lookup servers\"]");
}

/* Each record of 14 octets on the wire has a name of 250, and no two replies are the same. */
static void send_a_bomb(const ldns_pkt *query, ldns_pkt *reply)
{
    (void)query;
    char label[61] = {0}, text[400];
    memset(label, 'x', sizeof label - 1);
    snprintf(text, sizeof text, "a. NS %s.%s.%s.%s.", label, label, label, label);
    for (int i = 0; i < 3000; i++)
        push_record(reply, LDNS_SECTION_ADDITIONAL, text);
}

struct memory_watch {
    struct engine *engine;
    size_t most;
    bool done;
};

static void watch_memory(void *context, const struct exchange *exchange)
{
    (void)exchange;
    struct memory_watch *watch = context;
    const struct domain *domain = CONTAINER_OF(watch->engine->domains.next, struct domain, node);
    watch->most = MAX_OF(watch->most, domain->asker.arena.bytes);
}

static void end_watch(void *context, const struct job_result *result)
{
    ((struct memory_watch *)context)->done = true;
    json_t *record = json_loadb(result->record, result->record_size, 0, NULL);
    assert_field(record, "limits", "[\"memory\"]");
    assert_field(record, "outcome", "\"unknown\"");
    json_decref(record);
}

static void replies_of_one_round_do_not_overrun_the_memory(void **state)
{
    struct world *w = world_of(state);
    world_domain(w, "bomb.test", NULL);
    add_series(w, "bomb.test", "@ NS n#", 0, 12);
    world_rule(w, (struct rule){.under = "bomb.test", .type = TYPE_A, .edit = send_a_bomb});
    world_rule(w, (struct rule){.under = "bomb.test", .type = TYPE_AAAA, .edit = send_a_bomb});
    struct memory_watch watch = {world_engine(w, NULL, NULL), 0, false};
    struct job job = {.name = (const dname *)"\4bomb\4test",
                      .context = &watch,
                      .on_exchange = watch_memory,
                      .on_done = end_watch};
    engine_submit(watch.engine, &job);
    while (!watch.done)
        assert_true(fake_link_step(world_link(w)));
    assert_in_range(watch.most, ASKER_BYTES_MAX * 3 / 4, ASKER_BYTES_MAX);
}

static void huge_shared_replies_do_not_overrun_the_store(void **state)
{
    struct world *w = with_third_party(world_of(state));
    world_domain(w, "bomb.test", NULL);
    add_series(w, "bomb.test", "@ NS n#.third.test.", 0, 70);
    world_rule(w, (struct rule){.under = "third.test", .type = TYPE_A, .edit = send_a_bomb});
    world_rule(w, (struct rule){.under = "third.test", .type = TYPE_AAAA, .edit = send_a_bomb});
    json_t *record = world_test(w, "bomb.test", "basic02");
    assert_field(record, "limits", "[\"memory\"]");
    assert_field(record, "outcome", "\"unknown\"");
    assert_true(knowledge_has_room(world_engine(w, NULL, NULL)->knowledge, 0));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        CROWD_TEST(thousands_of_servers_cost_a_third_party_nothing),
        CROWD_TEST(a_domain_pays_for_what_others_have_asked),
        CROWD_TEST(only_the_cases_that_need_lookups_are_skipped),
        CROWD_TEST(a_spent_budget_in_discovery_replays),
        CROWD_TEST(a_spent_budget_in_the_checks_replays),
        CROWD_TEST(too_many_aliases),
        CROWD_TEST(too_deep_even_where_the_rest_is_known),
        CROWD_TEST(too_many_servers_without_glue),
        CROWD_TEST(huge_shared_replies_do_not_overrun_the_store),
        CROWD_TEST(replies_of_one_round_do_not_overrun_the_memory),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
