/* Reading the diagnosis back, and choosing records by it. */
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include "records/selection.h"

static const char diagnosed[] =
    "{\"domain\":\"a.xa\",\"outcome\":\"fail\",\"messages\":[],\"version\":\"0.2.0\","
    "\"as_of\":\"2026-12-22T00:10:00Z\",\"registrar\":\"Acme\",\"operator\":\"host.xb\","
    "\"status\":{\"resolves\":\"partly\",\"dnssec\":\"bogus\"},\"problems\":["
    "{\"kind\":\"signatures_expired\",\"harm\":\"down\",\"who\":\"operator\","
    "\"since\":\"2026-12-21T23:50:00Z\",\"servers\":[\"ns.a.xa/127.0.0.1\"],\"tags\":[]},"
    "{\"kind\":\"ns_sets_differ\",\"harm\":\"flawed\",\"who\":\"registrar\","
    "\"since\":\"2026-12-02T02:00:00Z\"}]}";

static const char of_release_1[] =
    "{\"domain\":\"a.xa\",\"outcome\":\"fail\",\"messages\":[],\"nameservers\":["
    "{\"name\":\"ns.a.xa\"},{\"name\":\"ns1.host.xb\"},{\"name\":\"ns2.host.xb\"}]}";

static const struct result *parse(struct result_parser *parser, const char *line)
{
    struct error error;
    const struct result *result = result_parse(parser, line, strlen(line), &error);
    assert_non_null(result);
    return result;
}

static bool takes(const struct result *result, const char *key, const char *value,
                  const char *other_key, const char *other_value)
{
    struct selection selection = {0};
    struct error error;
    assert_true(selection_set(&selection, key, value, &error));
    assert_true(!other_key || selection_set(&selection, other_key, other_value, &error));
    return selection_takes(&selection, result);
}

static void ages_are_calendar_days(void **state)
{
    (void)state;
    struct result_parser parser = {0};
    const struct result *result = parse(&parser, diagnosed);
    assert_true(result_is_judged(result));
    assert_int_equal(result->harm, HARM_DOWN);
    assert_int_equal(result->resolves, RESOLVES_PARTLY);
    assert_int_equal(result->security, SECURITY_BOGUS);
    assert_int_equal(result_problem(result, "signatures_expired")->age_days, 1);
    assert_int_equal(result_problem(result, "ns_sets_differ")->age_days, 20);
    result_parser_free(&parser);
}

static void one_problem_must_meet_every_condition(void **state)
{
    (void)state;
    struct result_parser parser = {0};
    const struct result *result = parse(&parser, diagnosed);
    assert_true(takes(result, "registrar", "other", "registrar", "ACME"));
    assert_false(takes(result, "registrar", "Acme", "operator", "other.xb"));
    assert_true(takes(result, "harm", "degraded", "age", "1"));
    assert_false(takes(result, "harm", "degraded", "age", "2"));
    assert_true(takes(result, "kind", "ns_sets_differ", "age", "20"));
    assert_false(takes(result, "kind", "ns_sets_differ", "harm", "at_risk"));
    result_parser_free(&parser);
}

static void release_1_has_an_operator_and_no_diagnosis(void **state)
{
    (void)state;
    struct result_parser parser = {0};
    const struct result *result = parse(&parser, of_release_1);
    assert_false(result->diagnosed);
    assert_true(takes(result, "operator", "host.xb", NULL, NULL));
    assert_false(takes(result, "age", "0", NULL, NULL));
    result_parser_free(&parser);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(ages_are_calendar_days),
        cmocka_unit_test(one_problem_must_meet_every_condition),
        cmocka_unit_test(release_1_has_an_operator_and_no_diagnosis),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
