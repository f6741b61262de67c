/* Reads the conditions of a selection, and holds records against them. */
#include "records/selection.h"

#include <strings.h>

#include "base/suggest.h"
#include "config/number.h"

enum {
    AGE_DAYS_MAX = 36500,
};

static bool add_choice(struct choices *choices, const char *key, const char *name,
                       struct error *error)
{
    if (!*name)
        return error_set(error, "%s takes a name", key);
    if (choices->count == CHOICES_MAX)
        return error_set(error, "%s can be given %d times at most", key, CHOICES_MAX);
    choices->names[choices->count++] = name;
    return true;
}

static bool is_chosen(const struct choices *choices, const char *name)
{
    for (size_t i = 0; name && i < choices->count; i++)
        if (!strcasecmp(choices->names[i], name))
            return true;
    return !choices->count;
}

static bool is_kind(const char *name, struct error *error)
{
    struct suggestion near = {.typed = name};
    if (problem_kind_from_text(name) >= 0)
        return true;
    for (int i = 0; i < PROBLEM_KIND_COUNT; i++)
        suggest_offer(&near, problem_kinds[i].name);
    error_set(error, "kind takes a kind of problem, not '%.80s'", name);
    return suggest_in_error(&near, "", error);
}

bool selection_set(struct selection *selection, const char *key, const char *value,
                   struct error *error)
{
    if (!strcmp(key, "registrar"))
        return add_choice(&selection->registrars, key, value, error);
    if (!strcmp(key, "operator"))
        return add_choice(&selection->operators, key,
                          operator_present_name(selection->providers, value), error);
    selection->needs_problem = true;
    if (!strcmp(key, "kind"))
        return is_kind(value, error) && add_choice(&selection->kinds, key, value, error);
    if (!strcmp(key, "age"))
        return integer_from_text(value, 0, AGE_DAYS_MAX, &selection->age_days) ||
               error_set(error, "age takes a whole number of days, not '%.80s'", value);
    int harm = harm_from_text(value);
    if (harm <= HARM_NONE)
        return error_set(error, "harm takes down, degraded, at_risk or flawed, not '%.80s'", value);
    selection->harm = (enum harm)harm;
    return true;
}

bool selection_is_empty(const struct selection *selection)
{
    return !selection->needs_problem && !selection->registrars.count && !selection->operators.count;
}

bool selection_takes_problem(const struct selection *selection,
                             const struct result_problem *problem)
{
    return problem->harm >= selection->harm && problem->age_days >= (int)selection->age_days &&
           is_chosen(&selection->kinds, problem->kind);
}

bool selection_takes_owners(const struct selection *selection, const char *registrar,
                            const char *operator_name)
{
    return is_chosen(&selection->registrars, registrar) &&
           is_chosen(&selection->operators, operator_name);
}

bool selection_takes(const struct selection *selection, const struct result *result)
{
    if (!selection_takes_owners(selection, result->registrar, result->operator_name))
        return false;
    for (size_t i = 0; selection->needs_problem && i < result->problem_count; i++)
        if (selection_takes_problem(selection, &result->problems[i]))
            return result_is_judged(result);
    return !selection->needs_problem;
}

static void describe_choices(struct buffer *out, const char *key, const struct choices *choices)
{
    for (size_t i = 0; i < choices->count; i++)
        buffer_printf(out, "%s %s%s", i ? " or" : key, choices->names[i],
                      i + 1 == choices->count ? "; " : "");
}

void selection_describe(struct buffer *out, const struct selection *selection)
{
    size_t start = out->size;
    describe_choices(out, "registrar", &selection->registrars);
    describe_choices(out, "operator", &selection->operators);
    describe_choices(out, "kind", &selection->kinds);
    if (selection->harm)
        buffer_printf(out, "harm %s%s; ", harm_text(selection->harm),
                      selection->harm == HARM_DOWN ? "" : " or worse");
    if (selection->age_days)
        buffer_printf(out, "age %u or more; ", selection->age_days);
    if (out->size > start)
        out->size -= 2;
    else
        buffer_add_text(out, selection->needs_problem ? "any problem" : "all domains");
}
