/* Counts what the records say of their own making. */
#include "stats/method.h"

#include <stdlib.h>

#include "base/json.h"
#include "config/number.h"

enum {
    NAMES_MAX = 256 /* in one list; the records of one scan have a handful */
};

const struct method_list_name method_list_names[METHOD_LIST_COUNT] = {
    [METHOD_VERSIONS] = {"versions", "Version of zonesweep"},
    [METHOD_SETTINGS] = {"settings", "Digest of the settings"},
    [METHOD_TESTS] = {"tests", "Test cases"},
    [METHOD_SEEDS] = {"seeds", "Seed of the sample"},
    [METHOD_REASONS] = {"unknown", "Unknown, and in no share"},
    [METHOD_LIMITS] = {"limits", "Caps that were reached"},
    [METHOD_UNKNOWN_FACTS] = {"unknown_facts", "Survey facts without an answer"},
};

static void count(struct method *method, enum method_list list, const char *name,
                  const struct result *result, uint64_t record)
{
    if (!name)
        return;
    groups_trim_to(&method->lists[list], 1, NAMES_MAX);
    groups_count(&method->lists[list], name, result, record);
}

static void count_tests(struct method *method, const struct result *result, uint64_t record)
{
    const struct jr_node *tests = jr_get(result->json, "tests");
    struct buffer names = {0};
    JR_EACH (test, tests)
        buffer_printf(&names, "%s%s", names.size ? " " : "", jr_string(test) ? test->text : "");
    count(method, METHOD_TESTS, names.size ? buffer_text(&names) : "the whole plan", result,
          record);
    buffer_free(&names);
}

static void note_date(struct carried *carried, const struct jr_node *date, int64_t as_of_s)
{
    int64_t date_s;
    if (!jr_string(date) || !time_from_text(date->text, &date_s) || date_s >= as_of_s)
        return;
    carried->oldest_s = carried->domains++ ? MIN_OF(carried->oldest_s, date_s) : date_s;
}

void method_add(struct method *method, const struct result *result, uint64_t record)
{
    const struct jr_node *json = result->json, *survey = survey_of(result);
    const struct jr_node *limits = jr_get(json, "limits"), *gaps = jr_get(survey, "unknown");
    count(method, METHOD_VERSIONS, result->version ? result->version : "0.1.0", result, record);
    count(method, METHOD_SETTINGS, result->settings, result, record);
    count_tests(method, result, record);
    count(method, METHOD_SEEDS, jr_string(jr_get(jr_get(json, "sample"), "seed")), result, record);
    JR_EACH (limit, limits)
        count(method, METHOD_LIMITS, jr_string(limit), result, record);
    JR_EACH (gap, gaps)
        count(method, METHOD_UNKNOWN_FACTS, jr_string(gap), result, record);
    if (result->as_of_s && (!method->first_as_of_s || result->as_of_s < method->first_as_of_s))
        method->first_as_of_s = result->as_of_s;
    method->last_as_of_s = MAX_OF(method->last_as_of_s, result->as_of_s);
    method->parent_from_input += same_text(jr_string(jr_get(json, "parent_source")), "input");
    if (result->outcome == OUTCOME_UNKNOWN) {
        const char *reason = jr_string(jr_get(json, "reason"));
        count(method, METHOD_REASONS, reason ? reason : "no reason given", result, record);
        return;
    }
    note_date(&method->plan, jr_get(json, "whole_plan"), result->as_of_s);
    note_date(&method->survey, jr_get(survey, "as_of"), result->as_of_s);
}

static void put_carried(struct buffer *out, const struct carried *carried)
{
    jw_open(out, '{');
    jw_number(jw_key(out, "domains"), (int64_t)carried->domains);
    jw_time_or_null(jw_key(out, "oldest"), carried->oldest_s);
    jw_close(out, '}');
}

void method_write_json(struct buffer *out, const struct method *method)
{
    jw_open(jw_key(out, "method"), '{');
    jw_time_or_null(jw_key(out, "first_as_of"), method->first_as_of_s);
    jw_time_or_null(jw_key(out, "last_as_of"), method->last_as_of_s);
    for (enum method_list list = 0; list < METHOD_LIST_COUNT; list++) {
        const struct group **groups = groups_ranked(&method->lists[list]);
        jw_open(jw_key(out, method_list_names[list].key), '[');
        for (size_t i = 0; i < method->lists[list].table.count; i++) {
            jw_open(out, '{');
            jw_string(jw_key(out, "name"), groups[i]->name);
            jw_number(jw_key(out, "domains"), groups[i]->domains);
            jw_close(out, '}');
        }
        jw_close(out, ']');
        free(groups);
    }
    jw_number(jw_key(out, "parent_from_input"), (int64_t)method->parent_from_input);
    put_carried(jw_key(out, "carried_plan"), &method->plan);
    put_carried(jw_key(out, "carried_survey"), &method->survey);
    jw_close(out, '}');
}

void method_free(struct method *method)
{
    for (enum method_list list = 0; list < METHOD_LIST_COUNT; list++)
        groups_free(&method->lists[list]);
}
