/* The values of options: numbers, times, test cases, levels, name servers and DS records. */
#include "config/given.h"
#include "config/number.h"
#include "config/selection.h"
#include "tests/config/fixture.h"

static void numbers_are_plain_decimals(void **state)
{
    static const char *const bad[] = {"",    " 1",  "1 ",    "-1", "nan",
                                      "0x1", "1e0", "1.2.3", ".",  "11"};
    double number = 0;
    unsigned whole = 0;
    (void)state;
    for (size_t i = 0; i < COUNT_OF(bad); i++)
        assert_false(number_from_text(bad[i], 0, 10, &number));
    assert_true(number_from_text(".25", 0, 10, &number) && number == 0.25);
    assert_true(integer_from_text("10", 1, 10, &whole) && whole == 10);
    assert_false(integer_from_text("1.5", 1, 10, &whole));
    assert_false(integer_from_text("0", 1, 10, &whole));
}

static void times_follow_rfc_3339(void **state)
{
    static const char *const same[] = {"2024-02-29T12:00:00Z", "2024-02-29t12:00:00.999z",
                                       "2024-02-29 14:30:00+02:30", "2024-02-28T23:00:00-13:00",
                                       "2024-02-29T11:59:60Z"};
    static const char *const bad[] = {"2023-02-29T12:00:00Z",
                                      "2024-13-01T12:00:00Z",
                                      "2024-02-29T24:00:00Z",
                                      "2024-02-29T12:60:00Z",
                                      "2024-02-29T12:00:00",
                                      "2024-02-29",
                                      "2024-02-29T12:00:00.Z",
                                      "2024-02-29T12:00:00Zx",
                                      "2024-02-29T12:00:00+2",
                                      "1970-01-01T00:00:00Z",
                                      "1709208000",
                                      ""};
    int64_t seconds;
    (void)state;
    for (size_t i = 0; i < COUNT_OF(same); i++) {
        assert_true(time_from_text(same[i], &seconds));
        assert_int_equal(seconds, 1709208000);
    }
    for (size_t i = 0; i < COUNT_OF(bad); i++)
        assert_false(time_from_text(bad[i], &seconds));
}

static size_t count_set(const bool flags[TESTCASE_COUNT])
{
    size_t count = 0;
    for (int i = 0; i < TESTCASE_COUNT; i++)
        count += flags[i];
    return count;
}

static void a_test_case_is_named_and_an_area_only_selected(void **state)
{
    struct fixture *f = *state;
    struct plan *plan = &f->settings.plan;
    assert_true(selection_apply(plan, "Zone/zone09", true, &f->error));
    assert_true(selection_apply(plan, "ADDRESS", false, &f->error));
    assert_true(plan->selected[TESTCASE_BASIC00] && plan->selected[TESTCASE_ADDRESS03]);
    assert_int_equal(count_set(plan->selected), 5);
    assert_true(selection_apply(plan, "zone", false, &f->error));
    assert_true(plan->named[TESTCASE_ZONE09]);
    assert_int_equal(count_set(plan->named), 1);
}

static void signs_add_and_take_away(void **state)
{
    struct fixture *f = *state;
    struct plan *plan = &f->settings.plan;
    assert_true(selection_apply(plan, "-dnssec10", true, &f->error));
    assert_int_equal(count_set(plan->selected), TESTCASE_COUNT - 1);
    assert_true(selection_apply(plan, "all-dnssec+dnssec07-basic00", true, &f->error));
    assert_int_equal(count_set(plan->selected), TESTCASE_COUNT - 17);
    assert_true(plan->named[TESTCASE_DNSSEC07] && plan->selected[TESTCASE_BASIC00]);
}

static void wrong_names_get_the_nearest(void **state)
{
    struct fixture *f = *state;
    struct plan *plan = &f->settings.plan;
    enum level level = LEVEL_ERROR;
    assert_refused(f, selection_apply(plan, "zone9", true, &f->error), "did you mean ZONE09?");
    assert_refused(f, selection_apply(plan, "dnsec", true, &f->error), "did you mean DNSSEC?");
    assert_refused(f, selection_apply(plan, "basic/zone09", true, &f->error), "not in the area");
    assert_refused(f, selection_apply(plan, "", true, &f->error), "no test case");
    assert_refused(f, selection_apply(plan, "zone+", true, &f->error), "no test case");
    assert_refused(f, selection_level("warn", &level, &f->error), "did you mean WARNING?");
    assert_true(selection_level("debug3", &level, &f->error));
    assert_int_equal(level, LEVEL_DEBUG);
}

static bool add_ns(struct fixture *f, struct delegation *given, const char *text)
{
    return given_add_ns(&f->settings.arena, given, text, &f->error);
}

static bool add_ds(struct fixture *f, struct delegation *given, const char *text)
{
    return given_add_ds(&f->settings.arena, given, (const dname *)"\2xa", text, &f->error);
}

static void name_servers_are_normalised_sets(void **state)
{
    struct fixture *f = *state;
    struct delegation given = {0};
    assert_true(add_ns(f, &given, "NS1.xa./2001:DB8:0::1") && add_ns(f, &given, "ns1.xa"));
    assert_true(add_ns(f, &given, "ns1.xa/2001:db8::1") && add_ns(f, &given, "å.xa"));
    assert_int_equal(given.names.count, 2);
    assert_name(given.names.at[1], "xn--5ca.xa");
    assert_int_equal(given.glue.count, 1);
    assert_string_equal(given.glue.at[0]->text, "ns1.xa/2001:db8::1");
    assert_refused(f, add_ns(f, &given, "192.0.2.1"), "needs a name");
    assert_refused(f, add_ns(f, &given, "a..xa"), "not the name");
    assert_refused(f, add_ns(f, &given, "/192.0.2.1"), "not the name");
    assert_refused(f, add_ns(f, &given, "a.xa/"), "not an IPv4 or IPv6");
}

static void ds_records_become_rdata(void **state)
{
    struct fixture *f = *state;
    struct delegation given = {0};
    assert_true(add_ds(f, &given, "65534,13,2,aBcD01") && add_ds(f, &given, "65534 13 2 ABCD 01"));
    assert_int_equal(given.ds.count, 1);
    assert_name(given.ds.at[0].owner, "xa");
    assert_int_equal(given.ds.at[0].size, 7);
    assert_memory_equal(given.ds.at[0].rdata, "\xff\xfe\x0d\x02\xab\xcd\x01", 7);
    assert_refused(f, add_ds(f, &given, "65536,13,2,ab"), "key tag");
    assert_refused(f, add_ds(f, &given, "1,256,2,ab"), "algorithm");
    assert_refused(f, add_ds(f, &given, "1,13,,ab"), "digest type");
    assert_refused(f, add_ds(f, &given, "1,13,2"), "KEYTAG,ALGORITHM");
    assert_refused(f, add_ds(f, &given, "1,13,2,"), "hexadecimal");
    assert_refused(f, add_ds(f, &given, "1,13,2,abc"), "hexadecimal");
    assert_refused(f, add_ds(f, &given, "1,13,2,zz"), "hexadecimal");
}

static void given_data_is_capped(void **state)
{
    struct fixture *f = *state;
    struct delegation given = {0};
    char text[400];
    for (int i = 0; i <= GIVEN_MAX; i++) {
        snprintf(text, sizeof text, "ns%d.xa", i);
        assert_int_equal(add_ns(f, &given, text), i < GIVEN_MAX);
        snprintf(text, sizeof text, "%d,8,2,00", i);
        assert_int_equal(add_ds(f, &given, text), i < GIVEN_MAX);
    }
    snprintf(text, sizeof text, "1,8,2,%0300d", 0);
    assert_refused(f, add_ds(f, &given, text), "hexadecimal");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(numbers_are_plain_decimals),
        cmocka_unit_test(times_follow_rfc_3339),
        FIXTURE_TEST(a_test_case_is_named_and_an_area_only_selected),
        FIXTURE_TEST(signs_add_and_take_away),
        FIXTURE_TEST(wrong_names_get_the_nearest),
        FIXTURE_TEST(name_servers_are_normalised_sets),
        FIXTURE_TEST(ds_records_become_rdata),
        FIXTURE_TEST(given_data_is_capped),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
