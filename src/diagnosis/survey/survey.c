/* Collects the facts of the table, or carries them over, and names the problems among them. */
#include "diagnosis/survey/survey.h"

#include "base/json.h"
#include "base/json_read.h"
#include "diagnosis/survey/asking.h"

#define FACT_ROW(name, counting, values, title) {#name, counting, values, title, survey_##name},
const struct survey_fact survey_facts[] = {SURVEY_FACTS(FACT_ROW)};

static bool zone_is_served(struct check *c)
{
    SERVERS_EACH (server, c->zone->del)
        if (reply_authoritative(check_peek(c, server, question_dns(c->zone->name, TYPE_SOA))))
            return true;
    return false;
}

static void write_facts(struct check *c, bool ask, int64_t as_of_s, struct buffer *out)
{
    bool known[SURVEY_FACT_COUNT];
    jw_open(out, '{');
    jw_time(jw_key(out, "as_of"), as_of_s);
    for (size_t i = 0; i < SURVEY_FACT_COUNT; i++) {
        jw_key(out, survey_facts[i].name);
        known[i] = ask && survey_facts[i].find(c, out);
        if (!known[i])
            jw_null(out);
    }
    jw_open(jw_key(out, "unknown"), '[');
    for (size_t i = 0; i < SURVEY_FACT_COUNT; i++)
        if (!known[i])
            jw_string(out, survey_facts[i].name);
    jw_close(out, ']');
    jw_close(out, '}');
}

/* The earlier facts, if they may stand for tonight's. Neither a gap nor a fault is carried over. */
static const struct jr_node *facts_to_carry(const struct check *c)
{
    const struct jr_node *earlier = jr_get(c->earlier, "survey");
    const struct jr_node *unknown = jr_get(earlier, "unknown");
    if (!c->steady || c->new_serial || !jr_is(unknown, JR_ARRAY) || unknown->size)
        return NULL;
    for (size_t i = 0; i < SURVEY_FACT_COUNT; i++)
        if (!jr_get(earlier, survey_facts[i].name))
            return NULL;
    int64_t lookups = 0;
    jr_integer(jr_get(earlier, "spf_lookups"), &lookups);
    return lookups > SPF_LOOKUPS_ALLOWED ? NULL : earlier;
}

static void keep_text(struct check *c, struct survey *survey, struct buffer *text)
{
    if (!c->waiting) {
        survey->text = arena_copy(c->kept, text->data, text->size);
        survey->size = text->size;
    }
    buffer_free(text);
}

struct survey survey_unknown(struct check *c, int64_t as_of_s)
{
    struct survey survey = {0};
    struct buffer text = {0};
    write_facts(c, false, as_of_s, &text);
    keep_text(c, &survey, &text);
    return survey;
}

struct survey survey_take(struct check *c, int64_t as_of_s)
{
    if (!c->zone->name || !zone_is_served(c))
        return survey_unknown(c, as_of_s);
    struct survey survey = {0};
    struct buffer text = {0};
    const struct jr_node *carried = facts_to_carry(c);
    int64_t lookups = 0;
    if (carried) {
        jr_write(&text, carried);
    } else {
        write_facts(c, true, as_of_s, &text);
        lookups = survey_count_spf_lookups(c);
    }
    survey.too_many_spf_lookups = lookups > SPF_LOOKUPS_ALLOWED;
    /* Anyone may register the domain tonight, so this is never carried over. */
    struct names unregistered = survey_unregistered_mail_domains(c);
    survey_ask_servers(c, &survey);
    for (size_t i = 0; i < unregistered.count && !c->waiting; i++)
        names_add(c->kept, &survey.unregistered, name_copy(c->kept, unregistered.at[i]));
    keep_text(c, &survey, &text);
    return survey;
}

void survey_diagnose(const struct survey *survey, struct diagnosis *d)
{
    if (survey->too_many_spf_lookups)
        diagnosis_add(d, PROBLEM_SPF_TOO_MANY_LOOKUPS, (struct servers){0});
    if (survey->unregistered.count) {
        struct problem *problem =
            diagnosis_add(d, PROBLEM_MAIL_DOMAIN_UNREGISTERED, (struct servers){0});
        names_add_all(d->c->scratch, &problem->names, survey->unregistered);
    }
}

void survey_write(const struct survey *survey, struct buffer *out)
{
    jw_key(out, "survey");
    if (survey->text)
        jw_raw(out, survey->text, survey->size);
    else
        jw_null(out);
}
