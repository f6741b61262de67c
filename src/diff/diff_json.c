/* A diff as lines of JSON. */
#include "base/json.h"
#include "diff/diff.h"

static const char *const side_names[SIDE_COUNT] = {"old", "new"};

static void put_list(struct buffer *out, const char *key, const struct text_list *list)
{
    jw_open(jw_key(out, key), '[');
    for (size_t i = 0; i < list->count; i++)
        jw_string(out, list->items[i]);
    jw_close(out, ']');
}

static void put_truth(struct buffer *out, const char *key, enum truth truth)
{
    if (truth == TRUTH_UNKNOWN)
        jw_null(jw_key(out, key));
    else
        jw_bool(jw_key(out, key), truth == TRUTH_YES);
}

static void put_dnssec(struct buffer *out, const struct change *change)
{
    jw_open(out, '{');
    for (enum side side = 0; side < SIDE_COUNT; side++) {
        const struct dnssec_state *state = &change->sides[side].standing->dnssec;
        jw_open(jw_key(out, side_names[side]), '{');
        put_truth(out, "signed", state->is_signed);
        put_truth(out, "ds", state->ds);
        jw_open(jw_key(out, "algorithms"), '[');
        for (int i = 0; i <= UINT8_MAX; i++)
            if (algorithm_in(state->algorithms, i))
                jw_number(out, i);
        jw_close(out, ']');
        jw_string(jw_key(out, "denial"), denial_kind_text(state->denial));
        jw_close(out, '}');
    }
    jw_close(out, '}');
}

static void put_servers(struct buffer *out, const struct change *change)
{
    jw_open(out, '{');
    put_list(out, "added", &change->sides[SIDE_NEW].servers);
    put_list(out, "removed", &change->sides[SIDE_OLD].servers);
    jw_close(out, '}');
}

static void put_cause(struct buffer *out, const struct mass_change *mass)
{
    jw_open(out, '{');
    jw_string(jw_key(out, "kind"), mass->kind);
    jw_string(jw_key(out, "name"), mass->name);
    jw_string(jw_key(out, "tag"), mass->finding ? mass->finding->tag : NULL);
    jw_number(jw_key(out, "domains"), (int64_t)mass->domains);
    jw_close(out, '}');
}

static void put_problems(struct buffer *out, const char *key, const struct change_side *side)
{
    jw_open(jw_key(out, key), '[');
    for (size_t i = 0; i < side->problem_count; i++) {
        jw_open(out, '{');
        jw_string(jw_key(out, "kind"), side->problems[i]->kind);
        jw_string(jw_key(out, "harm"), harm_text(side->problems[i]->harm));
        jw_string(jw_key(out, "who"), who_text(side->problems[i]->who));
        jw_close(out, '}');
    }
    jw_close(out, ']');
}

static void put_status(struct buffer *out, const struct standing *standing)
{
    if (!standing || !standing->diagnosed) {
        jw_null(out);
        return;
    }
    jw_open(out, '{');
    jw_string(jw_key(out, "resolves"), resolves_text(standing->resolves));
    jw_string(jw_key(out, "dnssec"), security_text(standing->security));
    jw_string(jw_key(out, "harm"), harm_text(standing->harm));
    jw_close(out, '}');
}

static void put_diagnosis(struct buffer *out, const struct change *change)
{
    jw_string(jw_key(out, "harm"), change->harm ? harm_text(change->harm) : NULL);
    if (change->by_problems) {
        jw_open(jw_key(out, "problems"), '{');
        put_problems(out, "added", &change->sides[SIDE_NEW]);
        put_problems(out, "removed", &change->sides[SIDE_OLD]);
        jw_close(out, '}');
    } else {
        jw_null(jw_key(out, "problems"));
    }
    jw_open(jw_key(out, "status"), '{');
    for (enum side side = 0; side < SIDE_COUNT; side++)
        put_status(jw_key(out, side_names[side]), change->sides[side].standing);
    jw_close(out, '}');
    jw_string(jw_key(out, "registrar"), change->registrar);
    jw_string(jw_key(out, "operator"), change->operator_name);
}

static void put_change(struct buffer *out, const struct change *change,
                       const struct mass_change *mass)
{
    const char *verdict = verdict_text(change->verdict);
    jw_open(out, '{');
    jw_string(jw_key(out, "domain"), change->domain);
    jw_string(jw_key(out, "change"), change->verdict < VERDICT_NEW ? "changed" : verdict);
    jw_string(jw_key(out, "verdict"), verdict);
    put_diagnosis(out, change);
    jw_string(jw_key(out, "problem"), change_problem(change) ? change_problem(change)->kind : NULL);
    put_list(out, "added", &change->sides[SIDE_NEW].tags);
    put_list(out, "removed", &change->sides[SIDE_OLD].tags);
    put_list(out, "untested", &change->untested);
    jw_open(jw_key(out, "outcome"), '{');
    for (enum side side = 0; side < SIDE_COUNT; side++) {
        const struct standing *standing = change->sides[side].standing;
        jw_string(jw_key(out, side_names[side]), standing ? outcome_text(standing->outcome) : NULL);
    }
    jw_close(out, '}');
    if (change->sides[SIDE_OLD].servers.count || change->sides[SIDE_NEW].servers.count)
        put_servers(jw_key(out, "nameservers"), change);
    else
        jw_null(jw_key(out, "nameservers"));
    if (change->dnssec_differs)
        put_dnssec(jw_key(out, "dnssec"), change);
    else
        jw_null(jw_key(out, "dnssec"));
    if (mass)
        put_cause(jw_key(out, "cause"), mass);
    else
        jw_null(jw_key(out, "cause"));
    buffer_add_text(out, "}\n");
}

static bool write_change(void *file, const struct change *change, const struct mass_change *mass)
{
    struct buffer out = {0};
    put_change(&out, change, mass);
    fputs(buffer_text(&out), file);
    buffer_free(&out);
    return !ferror(file);
}

bool diff_write_json(FILE *file, struct diff *diff, struct error *error)
{
    return diff_each(diff, write_change, file, error);
}
