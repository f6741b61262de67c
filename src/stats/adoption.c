/* Counts the survey's facts, each among the domains for which it is not null. */
#include "stats/adoption.h"

#include <jansson.h>
#include <stdio.h>

#include "base/json.h"

const struct jr_node *survey_of(const struct result *result)
{
    const struct jr_node *survey = jr_get(result->json, "survey");
    return result->outcome != OUTCOME_UNKNOWN && jr_is(survey, JR_OBJECT) ? survey : NULL;
}

/* Empty beyond the last. */
static struct span value_at(const struct survey_fact *fact, size_t place)
{
    const char *at = fact->values && place < FACT_VALUES_MAX ? fact->values : "";
    for (; place && *at; place--) {
        at += strcspn(at, " ");
        at += *at == ' ';
    }
    return (struct span){at, strcspn(at, " ")};
}

/* False for null, and for a value of another type. */
static bool count_fact(const struct survey_fact *fact, const struct jr_node *node,
                       uint32_t domains[FACT_VALUES_MAX])
{
    int64_t number = 0;
    switch (fact->counting) {
    case COUNTS_TRUE:
        domains[0] += jr_is(node, JR_TRUE);
        return jr_is(node, JR_TRUE) || jr_is(node, JR_FALSE);
    case COUNTS_FILLED:
        domains[0] += jr_is(node, JR_ARRAY) && node->size;
        return jr_is(node, JR_ARRAY);
    case COUNTS_EXCESS:
        if (!jr_integer(node, &number))
            return false;
        domains[0] += number > SPF_LOOKUPS_ALLOWED;
        return true;
    default:
        if (!jr_string(node))
            return false;
        for (size_t place = 0; value_at(fact, place).size; place++)
            domains[place] += span_is(value_at(fact, place), node->text);
        return true;
    }
}

void adoption_add(struct adoption *adoption, const struct jr_node *survey)
{
    adoption->surveyed++;
    for (size_t i = 0; i < SURVEY_FACT_COUNT; i++)
        adoption->of[i] += count_fact(&survey_facts[i], jr_get(survey, survey_facts[i].name),
                                      adoption->domains[i]);
}

bool adoption_next(struct adoption_row *row)
{
    if (!row->fact || !value_at(row->fact, ++row->place).size) {
        row->fact = row->fact ? row->fact + 1 : survey_facts;
        row->place = 0;
    }
    if (row->fact == survey_facts + SURVEY_FACT_COUNT)
        return false;
    row->value = value_at(row->fact, row->place);
    snprintf(row->label, sizeof row->label, "%s%s%.*s", row->fact->title,
             row->value.size ? ": " : "", (int)row->value.size, row->value.at);
    return true;
}

struct share adoption_share(const struct adoption *adoption, const struct adoption_row *row)
{
    size_t fact = (size_t)(row->fact - survey_facts);
    return adoption ? (struct share){adoption->domains[fact][row->place], adoption->of[fact]}
                    : (struct share){0};
}

void adoption_write_json(struct buffer *out, const struct adoption *adoption, double sampled)
{
    if (!adoption || !adoption->surveyed)
        return;
    jw_open(jw_key(out, "survey"), '{');
    jw_number(jw_key(out, "domains"), adoption->surveyed);
    ADOPTION_EACH (row) {
        char key[sizeof row.label];
        snprintf(key, sizeof key, "%.*s", (int)row.value.size, row.value.at);
        if (*key && !row.place)
            jw_open(jw_key(out, row.fact->name), '{');
        share_write_json(out, *key ? key : row.fact->name, adoption_share(adoption, &row), sampled);
        if (*key && !value_at(row.fact, row.place + 1).size)
            jw_close(out, '}');
    }
    jw_close(out, '}');
}

static uint32_t count_of(const json_t *object, const char *key)
{
    return (uint32_t)MAX_OF(json_integer_value(json_object_get(object, key)), 0);
}

void adoption_read_json(struct adoption *adoption, const json_t *survey)
{
    adoption->surveyed = count_of(survey, "domains");
    ADOPTION_EACH (row) {
        const json_t *share = json_object_get(survey, row.fact->name);
        if (row.value.size)
            share = json_object_getn(share, row.value.at, row.value.size);
        size_t fact = (size_t)(row.fact - survey_facts);
        adoption->of[fact] = MAX_OF(adoption->of[fact], count_of(share, "of"));
        adoption->domains[fact][row.place] = MIN_OF(count_of(share, "domains"), adoption->of[fact]);
    }
}
