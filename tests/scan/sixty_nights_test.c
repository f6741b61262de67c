/* Plays 60 nights of random changes, outages and missed nights, and holds each steady night against
 * a whole scan. NIGHTS_SEED plays other nights. */
#include "config/number.h"
#include "tests/support/nights.h"

enum {
    NIGHTS = 60,
    REFRESH_DAYS = 7,
    NOTHING_HIDDEN = -1,
};

struct play {
    struct nights_tld *tld;
    uint64_t random;
    unsigned seed;
    int hidden_since[NIGHTS_DOMAINS_MAX]; /* the day of the last change that may go unseen */
    const json_t *last_known[NIGHTS_DOMAINS_MAX];
    size_t steady_records, unknown_records, problems_aged, whole_queries, steady_queries;
};

static bool one_in(struct play *play, unsigned count)
{
    play->random = play->random * 6364136223846793005U + 1442695040888963407U;
    return (play->random >> 33) % count == 0;
}

/* A fault is repaired sooner than it comes, so that most domains are sound on most nights. */
static void change_the_world(struct play *play)
{
    struct nights_tld *tld = play->tld;
    for (size_t i = 0; i < tld->domain_count; i++) {
        struct nights_domain *d = &tld->domains[i];
        d->serial += one_in(play, 8);
        for (int trait = 0; trait < TRAITS; trait++) {
            bool lasting = trait == IS_SIGNED || trait == HAS_DS || trait == IS_MOVED ||
                           trait == HAS_OWN_NAMES;
            if (!one_in(play, d->is[trait] && !lasting ? 8 : 100))
                continue;
            d->is[trait] = !d->is[trait];
            if (d->is[trait] && trait >= FIRST_QUIET_TRAIT)
                play->hidden_since[i] = tld->day;
        }
    }
    for (size_t op = 0; op < NIGHTS_OPERATORS; op++) {
        for (int accident = 0; accident < ACCIDENTS; accident++) {
            bool *has = &tld->accidents[op][accident];
            if (!one_in(play, *has ? 3 : 40))
                continue;
            *has = !*has;
            for (size_t i = 0; *has && accident >= FIRST_QUIET_ACCIDENT && i < tld->domain_count;
                 i++)
                play->hidden_since[i] = tld->day;
        }
    }
}

static const char *text_at(const json_t *object, const char *key)
{
    const char *text = json_string_value(json_object_get(object, key));
    return text ? text : "";
}

static int day_at(const json_t *object, const char *key)
{
    int64_t time_s = 0;
    assert_true(time_from_text(text_at(object, key), &time_s));
    return (int)((time_s - WORLD_NOW_S) / DAY_S);
}

static const json_t *of_kind(const json_t *problems, const char *kind)
{
    for (size_t i = 0; i < json_array_size(problems); i++)
        if (!strcmp(text_at(json_array_get(problems, i), "kind"), kind))
            return json_array_get(problems, i);
    return NULL;
}

static const json_t *problem_of_kind(const json_t *record, const char *kind)
{
    return of_kind(json_object_get(record, "problems"), kind);
}

static void expect_same(const struct play *play, const char *differs, const json_t *whole,
                        const json_t *steady)
{
    if (!differs)
        return;
    json_dumpf(whole, stderr, JSON_COMPACT);
    fputs("\n", stderr);
    json_dumpf(steady, stderr, JSON_COMPACT);
    fputs("\n", stderr);
    fail_msg("seed %u, day %d: %s differs in %s", play->seed, play->tld->day,
             text_at(whole, "domain"), differs);
}

static const char *difference_in_harm(const json_t *whole, const json_t *steady)
{
    const json_t *problems = json_object_get(whole, "problems");
    for (size_t i = 0; i < json_array_size(problems); i++) {
        const json_t *problem = json_array_get(problems, i);
        const char *harm = text_at(problem, "harm");
        bool hurts = !strcmp(harm, "down") || !strcmp(harm, "degraded");
        if (hurts && !problem_of_kind(steady, text_at(problem, "kind")))
            return text_at(problem, "kind");
    }
    return json_equal(json_object_get(whole, "status"), json_object_get(steady, "status"))
               ? NULL
               : "status";
}

static void judge_ages(struct play *play, const json_t *record, const json_t *last_known)
{
    const json_t *problems = json_object_get(record, "problems");
    for (size_t i = 0; i < json_array_size(problems); i++) {
        const json_t *problem = json_array_get(problems, i);
        const json_t *before = problem_of_kind(last_known, text_at(problem, "kind"));
        if (!before) /* a night that could not look for it has not ended it */
            before = of_kind(json_object_get(last_known, "unconfirmed"), text_at(problem, "kind"));
        assert_int_equal(day_at(problem, "since"),
                         before ? day_at(before, "since") : play->tld->day);
        play->problems_aged += before != NULL;
    }
}

static void judge_domain(struct play *play, size_t i, const json_t *whole, const json_t *steady)
{
    assert_int_equal(!whole, !steady);
    if (!steady) {
        play->last_known[i] = NULL;
        return;
    }
    if (play->tld->our_network_is_down) {
        assert_string_equal(text_at(steady, "outcome"), "unknown");
        play->unknown_records++;
        return;
    }
    int whole_plan_day = day_at(steady, "whole_plan");
    assert_in_range(play->tld->day - whole_plan_day, 0, REFRESH_DAYS - 1);
    if (whole_plan_day >= play->hidden_since[i])
        play->hidden_since[i] = NOTHING_HIDDEN;
    bool all_seen = play->hidden_since[i] == NOTHING_HIDDEN;
    expect_same(play,
                all_seen ? nights_difference(whole, steady) : difference_in_harm(whole, steady),
                whole, steady);
    judge_ages(play, steady, play->last_known[i]);
    play->last_known[i] = steady;
    play->steady_records += whole_plan_day < play->tld->day;
}

static void play_nights(unsigned seed, bool parent_from_input)
{
    const char *chosen = getenv("NIGHTS_SEED");
    assert_true(!chosen || integer_from_text(chosen, 0, UINT32_MAX, &seed));
    struct nights_tld *tld = nights_new(NIGHTS_DOMAINS_MAX);
    struct play play = {tld, .random = 2 * seed + parent_from_input, .seed = seed};
    tld->parent_from_input = parent_from_input;
    for (size_t i = 0; i < tld->domain_count; i += 2)
        tld->domains[i].is[IS_SIGNED] = tld->domains[i].is[HAS_DS] = true;
    const json_t *last = NULL;
    for (; tld->day < NIGHTS; tld->day++) {
        change_the_world(&play);
        if (one_in(&play, 8))
            continue;
        tld->our_network_is_down = tld->day > 20 && (!play.unknown_records || one_in(&play, 20));
        const json_t *whole = nights_scan(tld, last, 0);
        play.whole_queries += tld->queries;
        last = nights_scan(tld, last, last ? REFRESH_DAYS : 0);
        play.steady_queries += tld->queries;
        for (size_t i = 0; i < tld->domain_count; i++) {
            const char *name = tld->domains[i].name;
            judge_domain(&play, i, json_object_get(whole, name), json_object_get(last, name));
        }
    }
    /* The nights were steady ones, and had something to show. */
    assert_true(play.steady_records > NIGHTS * NIGHTS_DOMAINS_MAX / 4);
    assert_true(play.steady_queries < play.whole_queries * 3 / 4);
    assert_true(play.unknown_records > 0 && play.problems_aged > NIGHTS);
    nights_free(tld);
}

static void with_the_parent_from_the_zone_file(void **state)
{
    (void)state;
    play_nights(1, true);
}

static void with_the_parent_asked(void **state)
{
    (void)state;
    play_nights(2, false);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(with_the_parent_from_the_zone_file),
        cmocka_unit_test(with_the_parent_asked),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
