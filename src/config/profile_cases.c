/* A profile's list of test cases, which may have been written for Zonemaster or an older release.
 */
#include "base/span.h"
#include "config/profile_parts.h"
#include "config/selection.h"

/* Zonemaster has no BASIC00, DNSSEC12 or ZONE12. A list that names none of them was written for
 * it, and there an area with all its other test cases means the whole area. */
static void complete_areas(bool selected[TESTCASE_COUNT])
{
    static const int ours[] = {TESTCASE_DNSSEC12, TESTCASE_ZONE12};
    if (selected[TESTCASE_BASIC00] || selected[ours[0]] || selected[ours[1]])
        return;
    for (size_t k = 0; k < COUNT_OF(ours); k++) {
        bool whole = true;
        for (int i = 0; i < TESTCASE_COUNT; i++)
            if (i != ours[k] && !selected[i] && selection_covers(testcases[ours[k]].area, i))
                whole = false;
        selected[ours[k]] = whole;
    }
}

/* A list that names none of our own area cannot know of it. Each of its cases then runs with those
 * that it completes: validation with the chain from DS to key, and the other with the names of the
 * servers. */
static void add_own_area(bool selected[TESTCASE_COUNT])
{
    if (selected[TESTCASE_ZONESWEEP01] || selected[TESTCASE_ZONESWEEP02])
        return;
    selected[TESTCASE_ZONESWEEP01] =
        selected[TESTCASE_DNSSEC02] || selected[TESTCASE_DNSSEC07] || selected[TESTCASE_DNSSEC11];
    selected[TESTCASE_ZONESWEEP02] = selected[TESTCASE_NAMESERVER06];
}

/* Whether it is an area and a number, as the names are of test cases that Zonemaster has retired,
 * such as basic04, or added since. */
static bool is_named_as_test_case(const char *name)
{
    for (int i = 0; i < TESTCASE_COUNT; i++) {
        struct span text = span_of(name);
        uint32_t number;
        if (span_starts(text, testcases[i].area) && text.size == strlen(testcases[i].area) + 2 &&
            span_number(span_after(text, text.size - 2), UINT32_MAX, &number))
            return true;
    }
    return false;
}

bool profile_read_cases(struct profile_reader *reader, const char *key, json_t *value)
{
    bool *selected = reader->settings->plan.selected;
    if (!json_is_array(value))
        return profile_wrong(reader, key, "a list of test cases", value);
    memset(selected, 0, TESTCASE_COUNT * sizeof *selected);
    for (size_t i = 0; i < json_array_size(value); i++) {
        struct suggestion near = {.typed = json_string_value(json_array_get(value, i))};
        if (!near.typed)
            return profile_wrong(reader, key, "made of names", json_array_get(value, i));
        int testcase = testcase_from_text(near.typed);
        if (testcase < 0 && is_named_as_test_case(near.typed)) {
            buffer_printf(&reader->notes->warnings,
                          "%s: '%s' is left out: that test case is retired, or unknown here\n", key,
                          near.typed);
            continue;
        }
        if (testcase < 0) {
            for (int k = 0; k < TESTCASE_COUNT; k++)
                suggest_offer(&near, testcases[k].name);
            error_set(reader->error, "%s: there is no test case '%.80s'", key, near.typed);
            return suggest_in_error(&near, "", reader->error);
        }
        selected[testcase] = true;
    }
    complete_areas(selected);
    add_own_area(selected);
    selected[TESTCASE_BASIC00] = true;
    return true;
}
