/* Reading and writing profiles. */
#include "tests/config/fixture.h"

static bool read_text(struct fixture *f, const char *text)
{
    f->notes.warnings.size = 0;
    return profile_read(file_of(f, text), &f->settings, &f->notes, &f->error);
}

static void read_sample(struct fixture *f)
{
    char path[1024];
    const char *root = getenv("srcdir");
    snprintf(path, sizeof path, "%s/tests/config/sample-profile.json", root ? root : ".");
    assert_true(profile_read(path, &f->settings, &f->notes, &f->error));
    assert_string_equal(buffer_text(&f->notes.warnings), "");
}

static void assert_is_sample(const struct settings *settings)
{
    const struct plan *plan = &settings->plan;
    const struct thresholds expected = {103, 102, 101, 104, 105, 106, 107, 108};
    assert_memory_equal(&plan->thresholds, &expected, sizeof expected);
    assert_name(plan->asn_zone, "asn.example.org");
    assert_true(!plan->family_off[FAMILY_IPV4] && plan->family_off[FAMILY_IPV6]);
    assert_true(settings->net.has_source[FAMILY_IPV4] && !settings->net.has_source[FAMILY_IPV6]);
    assert_memory_equal(settings->net.source[FAMILY_IPV4].octets, "\300\0\2\65", 4);
    assert_int_equal(settings->net.tries_least, 4);
    assert_int_equal(settings->net.timeout_ms, 1500);
    assert_true(plan->selected[TESTCASE_BASIC00] && plan->selected[TESTCASE_ZONE09]);
    assert_false(plan->selected[TESTCASE_ZONE12] || plan->named[TESTCASE_ZONE09]);
    const uint8_t *levels = plan->levels;
    assert_int_equal(levels[catalogue_index(TESTCASE_NAMESERVER01, TAG_NO_RESPONSE)], LEVEL_ERROR);
    assert_int_equal(levels[catalogue_index(TESTCASE_NAMESERVER02, TAG_NO_RESPONSE)], LEVEL_NOTICE);
    assert_int_equal(levels[catalogue_index(TESTCASE_NAMESERVER01, TAG_IS_A_RECURSOR)],
                     LEVEL_DEBUG);
    assert_int_equal(levels[catalogue_index(TESTCASE_BASIC01, TAG_B01_NO_CHILD)], LEVEL_ERROR);
    assert_int_equal(plan->filter_count, 2);
    assert_string_equal(catalogue[plan->filters[0].row].name, "REFRESH_MINIMUM_VALUE_LOWER");
    assert_int_equal(plan->filters[0].level, LEVEL_INFO);
    assert_string_equal(plan->filters[0].conditions[0].arg, "refresh");
    assert_int_equal(plan->filters[0].conditions[0].value_count, 2);
    assert_string_equal(plan->filters[0].conditions[0].values[0], "60");
    assert_int_equal(plan->filters[1].condition_count, 2);
}

static void the_sample_sets_every_part(void **state)
{
    struct fixture *f = *state;
    read_sample(f);
    assert_is_sample(&f->settings);
}

static void a_dump_reads_back_the_same(void **state)
{
    struct fixture *f = *state;
    struct buffer dump = {0};
    read_sample(f);
    profile_dump(&f->settings, &dump);
    plan_init(&f->settings.plan);
    f->settings.net = NET_LIMITS_DEFAULT;
    assert_true(read_text(f, buffer_text(&dump)));
    assert_string_equal(buffer_text(&f->notes.warnings), "");
    assert_is_sample(&f->settings);
    buffer_free(&dump);
}

static void read_zone_list(struct fixture *f, int last, const char *more)
{
    struct buffer text = {0};
    buffer_printf(&text, "{\"test_cases\": [\"%s\"", more);
    for (int i = 1; i <= last; i++)
        buffer_printf(&text, ",\"zone%02d\"", i);
    buffer_add_text(&text, "]}");
    assert_true(read_text(f, buffer_text(&text)));
    buffer_free(&text);
}

static void a_whole_area_of_zonemaster_is_our_whole_area(void **state)
{
    struct fixture *f = *state;
    const bool *selected = f->settings.plan.selected;
    read_zone_list(f, 11, "basic01");
    assert_true(selected[TESTCASE_ZONE12] && !selected[TESTCASE_DNSSEC12]);
    read_zone_list(f, 10, "basic01");
    assert_false(selected[TESTCASE_ZONE12]);
    read_zone_list(f, 11, "basic00");
    assert_false(selected[TESTCASE_ZONE12]);
}

static void keys_without_effect_get_a_warning(void **state)
{
    static const char *const cases[][2] = {
        {"{\"net\":{\"ipv44\":1}}",
         "net.ipv44 has no effect: there is no such key; did you mean net.ipv4?\n"},
        {"{\"cache\":{\"redis\":{}}}", "cache has no effect: each run has its own caches\n"},
        {"{\"resolver\":{\"defaults\":{\"usevc\":true,\"igntc\":false}}}",
         "resolver.defaults.usevc has no effect: it is always off\n"},
        {"{\"test_levels\":{\"ZONE\":{\"NEW\":\"INFO\",\"TEST_CASE_END\":\"DEBUG\"}}}",
         "test_levels has tags that zonesweep never gives: ZONE.NEW\n"},
        {"{\"logfilter\":{\"BASIC\":{\"B01_NO_CHILD\":[{\"when\":{\"x\":1},\"set\":\"INFO\"}]}}}",
         "logfilter.BASIC.B01_NO_CHILD.when never matches: it must name arguments of the tag, and "
         "no others\n"},
        {"{\"asn_db\":{\"style\":\"ripe\",\"sources\":{\"cymru\":[\"a.xa\"]}}}",
         "asn_db.style: RIPE is not supported, so AS data comes only from --asn-db\n"},
    };
    struct fixture *f = *state;
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        assert_true(read_text(f, cases[i][0]));
        assert_string_equal(buffer_text(&f->notes.warnings), cases[i][1]);
    }
    assert_null(f->settings.plan.asn_zone);
    assert_int_equal(f->settings.plan.filter_count, 0);
}

static void a_wrong_value_is_named(void **state)
{
    static const char *const cases[][2] = {
        {"net:\n  ipv4: true", ":1: a profile must be JSON"},
        {"[]", "a profile must be an object"},
        {"{\"net\":1}", "net must be an object, not 1"},
        {"{\"net\":{\"ipv6\":\"no\"}}", "net.ipv6 must be true or false, not \"no\""},
        {"{\"resolver\":{\"source6\":\"192.0.2.1\"}}", "resolver.source6 must be an IPv6 address"},
        {"{\"resolver\":{\"defaults\":{\"retry\":1.5}}}", "retry must be a whole number from 1"},
        {"{\"resolver\":{\"defaults\":{\"timeout\":0}}}", "timeout must be a number of seconds"},
        {"{\"asn_db\":{\"style\":\"whois\"}}", "asn_db.style knows only"},
        {"{\"asn_db\":{\"sources\":{\"cymru\":[]}}}", "asn_db.sources must be a list"},
        {"{\"asn_db\":{\"sources\":{\"cymru\":[\"a..b\"]}}}", "made of domain names"},
        {"{\"test_cases\":[\"zone9\"]}", "did you mean ZONE09?"},
        {"{\"test_cases\":[1]}", "test_cases must be made of names"},
        {"{\"test_cases_vars\":{\"zone02\":{\"SOA_REFRESH_MINIMUM_VALUE\":-1}}}",
         "test_cases_vars.zone02.SOA_REFRESH_MINIMUM_VALUE must be"},
        {"{\"test_levels\":{\"ZONE\":{\"X\":\"EROR\"}}}", "test_levels.ZONE.X: 'EROR' is not a"},
        {"{\"test_levels\":{\"ZONE\":[]}}", "test_levels.ZONE must be an object"},
        {"{\"logfilter\":{\"ZONE\":{\"X\":{}}}}", "logfilter.ZONE.X must be a list"},
        {"{\"logfilter\":{\"ZONE\":{\"X\":[{\"when\":{}}]}}}", "logfilter.ZONE.X.set must be"},
        {"{\"logfilter\":{\"ZONE\":{\"X\":[{\"when\":{\"a\":null}}]}}}", "X.when must be made of"},
    };
    struct fixture *f = *state;
    for (size_t i = 0; i < COUNT_OF(cases); i++)
        assert_refused(f, read_text(f, cases[i][0]), cases[i][1]);
    assert_refused(f, profile_read("/", &f->settings, &f->notes, &f->error), "Is a directory");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        FIXTURE_TEST(the_sample_sets_every_part),
        FIXTURE_TEST(a_dump_reads_back_the_same),
        FIXTURE_TEST(a_whole_area_of_zonemaster_is_our_whole_area),
        FIXTURE_TEST(keys_without_effect_get_a_warning),
        FIXTURE_TEST(a_wrong_value_is_named),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
