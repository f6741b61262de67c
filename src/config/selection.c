/* Turns the names of test cases, areas and levels into a plan's members. */
#include "config/selection.h"

#include <stdio.h>
#include <strings.h>

enum {
    TERM_SIZE = 64 /* longer than any AREA/TESTCASE */
};

bool selection_covers(const char *name, enum testcase testcase)
{
    return !strcasecmp(name, testcases[testcase].name) ||
           !strcasecmp(name, testcases[testcase].area);
}

void selection_suggest(struct suggestion *suggestion)
{
    for (int i = 0; i < TESTCASE_COUNT; i++)
        suggest_offer(suggestion, testcases[i].name);
    for (int i = 0; i < TESTCASE_COUNT; i++)
        suggest_offer(suggestion, testcases[i].area);
}

static bool apply_term(struct plan *plan, char *term, bool wanted, struct error *error)
{
    char *name = strchr(term, '/');
    if (name)
        *name++ = 0;
    else
        name = term;
    int one = testcase_from_text(name);
    if (one >= 0 && !selection_covers(term, one))
        return error_set(error, "%s is not in the area '%s'", testcases[one].name, term);
    bool known = false;
    for (int i = 0; i < TESTCASE_COUNT; i++) {
        if (strcasecmp(term, "all") != 0 && !selection_covers(*name ? name : term, i))
            continue;
        known = true;
        plan->selected[i] = wanted;
        plan->named[i] = wanted && (plan->named[i] || i == one);
    }
    if (known)
        return true;
    struct suggestion near = {.typed = name};
    selection_suggest(&near);
    error_set(error, "there is no test case or area '%s'", name);
    return suggest_in_error(&near, "", error);
}

bool selection_apply(struct plan *plan, const char *text, bool first, struct error *error)
{
    static const char signs[] = "+-,";
    if (first && !strspn(text, signs)) {
        memset(plan->selected, 0, sizeof plan->selected);
        memset(plan->named, 0, sizeof plan->named);
    }
    do {
        bool wanted = *text != '-';
        text += strspn(text, signs) > 0;
        size_t size = strcspn(text, signs);
        char term[TERM_SIZE];
        snprintf(term, sizeof term, "%.*s", (int)MIN_OF(size, TERM_SIZE - 1), text);
        if (!apply_term(plan, term, wanted, error))
            return false;
        text += size;
    } while (*text);
    plan->selected[TESTCASE_BASIC00] = true;
    return true;
}

bool selection_level(const char *text, enum level *level, struct error *error)
{
    bool finer = !strcasecmp(text, "DEBUG2") || !strcasecmp(text, "DEBUG3");
    int found = finer ? LEVEL_DEBUG : level_from_text(text);
    if (found >= 0) {
        *level = found;
        return true;
    }
    struct suggestion near = {.typed = text};
    for (int i = 0; i < LEVEL_COUNT; i++)
        suggest_offer(&near, level_text(i));
    error_set(error, "'%.80s' is not a level%s", text,
              near.best ? "" : ": DEBUG, INFO, NOTICE, WARNING, ERROR or CRITICAL");
    return suggest_in_error(&near, "", error);
}
