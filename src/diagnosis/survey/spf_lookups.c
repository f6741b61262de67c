/* The facts `spf`, `spf_all` and `spf_lookups`: a policy as a receiver walks it (RFC 7208), for a
 * sender whom no mechanism but the last `all` matches. */
#include "base/json.h"
#include "checks/zone/spf.h"
#include "diagnosis/survey/asking.h"

struct policy {
    enum {
        POLICY_UNKNOWN, /* no usable answer */
        POLICY_ABSENT,
        POLICY_INVALID, /* a "permerror" by itself */
        POLICY_VALID,
    } is;
    struct spf_term end;
    struct span text;
};

static struct policy policy_at(struct check *c, const dname *name)
{
    struct policy_records found = survey_find_policy(c, name, spf_is_policy);
    struct policy policy = {found.answered ? POLICY_ABSENT : POLICY_UNKNOWN, .text = found.text};
    if (found.count) {
        bool valid = found.count == 1 && spf_find_end(found.text.at, found.text.size, &policy.end);
        policy.is = valid ? POLICY_VALID : POLICY_INVALID;
    }
    return policy;
}

/* The name that a term of the policy at `current` points to. NULL where that is no name, or rests
 * on a macro that only a message can fill. */
static const dname *target_of(struct check *c, const struct spf_term *term, const dname *current)
{
    char text[2 * NAME_TEXT_SIZE];
    size_t size = 0;
    for (struct span rest = {term->target, term->target_size}; rest.size;) {
        if (size > NAME_SIZE_MAX)
            return NULL;
        if (span_starts(rest, "%{d}")) {
            size += name_to_text(current, text + size);
            rest = span_after(rest, strlen("%{d}"));
        } else if (rest.at[0] == '%' || rest.at[0] == '\\') {
            return NULL;
        } else {
            text[size++] = rest.at[0];
            rest = span_after(rest, 1);
        }
    }
    text[size] = '\0';
    dname name[NAME_SIZE_MAX];
    return name_from_text(text, name) ? name_copy(c->scratch, name) : NULL;
}

/* Adds the policy's terms to `count`, in their order, until there is one too many. That also ends
 * a loop. False where a policy on the way gave no answer. */
static bool count_lookups(struct check *c, const dname *name, int *count);

static bool count_term(struct check *c, const struct spf_term *term, const dname *name, int *count)
{
    if (term->kind == SPF_TERM_OTHER || *count > SPF_LOOKUPS_ALLOWED)
        return true;
    return ++*count > SPF_LOOKUPS_ALLOWED || term->kind == SPF_TERM_LOOKUP ||
           count_lookups(c, target_of(c, term, name), count);
}

static bool count_lookups(struct check *c, const dname *name, int *count)
{
    struct policy policy = policy_at(c, name);
    if (policy.is != POLICY_VALID)
        return policy.is != POLICY_UNKNOWN;
    bool whole = true;
    struct spf_term term;
    const char *at = policy.text.at, *end = at + policy.text.size;
    while (spf_next_term(&at, end, &term) && term.kind != SPF_TERM_ALL)
        if (term.kind != SPF_TERM_REDIRECT)
            whole &= count_term(c, &term, name, count);
    if (policy.end.kind == SPF_TERM_REDIRECT)
        whole &= count_term(c, &policy.end, name, count);
    return whole;
}

int survey_count_spf_lookups(struct check *c)
{
    int count = 0;
    if (policy_at(c, c->zone->name).is != POLICY_VALID)
        return -1;
    /* A part that is missing can only add to the count. */
    return count_lookups(c, c->zone->name, &count) || count > SPF_LOOKUPS_ALLOWED ? count : -1;
}

bool survey_spf_lookups(struct check *c, struct buffer *out)
{
    struct policy policy = policy_at(c, c->zone->name);
    if (policy.is == POLICY_ABSENT || policy.is == POLICY_INVALID) {
        jw_null(out);
        return true;
    }
    int count = survey_count_spf_lookups(c);
    if (count >= 0)
        jw_number(out, count);
    return count >= 0;
}

bool survey_spf_all(struct check *c, struct buffer *out)
{
    const dname *name = c->zone->name;
    for (int redirects = 0; redirects <= SPF_LOOKUPS_ALLOWED; redirects++) {
        struct policy policy = policy_at(c, name);
        const struct spf_term *end = &policy.end;
        if (policy.is == POLICY_UNKNOWN)
            return false;
        if (policy.is != POLICY_VALID || end->kind == SPF_TERM_OTHER)
            break;
        if (end->kind == SPF_TERM_ALL) {
            jw_bytes(out, &end->qualifier, 1);
            return true;
        }
        name = target_of(c, end, name);
    }
    jw_null(out);
    return true;
}

bool survey_spf(struct check *c, struct buffer *out)
{
    static const char *const names[] = {
        [POLICY_ABSENT] = "absent", [POLICY_INVALID] = "invalid", [POLICY_VALID] = "valid"};
    const char *name = names[policy_at(c, c->zone->name).is];
    if (name)
        jw_string(out, name);
    return name;
}
