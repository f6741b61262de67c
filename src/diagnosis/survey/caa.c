/* The fact `caa`: who may issue certificates for the apex (RFC 8659). */
#include <stdlib.h>

#include "base/json.h"
#include "diagnosis/survey/asking.h"
#include "diagnosis/survey/tag_list.h"

/* Letters, digits and inner hyphens: a `label` or a `tag` of section 4.2. */
static bool is_label(struct span text)
{
    for (size_t i = 0; i < text.size; i++)
        if (!is_letter_or_digit(text.at[i]) && (text.at[i] != '-' || !i || i + 1 == text.size))
            return false;
    return text.size;
}

static bool is_issuer_name(struct span name)
{
    bool valid = name.size && name.at[name.size - 1] != '.' && span_is_visible(name, "");
    while (valid && name.size)
        valid = is_label(span_take_item(&name, '.'));
    return valid;
}

static bool are_parameters(struct span list)
{
    list = span_trimmed(list);
    bool valid = !list.size || list.at[list.size - 1] != ';';
    while (valid && list.size) {
        struct tag_pair parameter = tag_list_take(&list);
        valid =
            parameter.has_value && is_label(parameter.name) && span_is_visible(parameter.value, "");
    }
    return valid;
}

/* A value that breaks the grammar names no issuer, and so forbids all. */
static const char *issuer_of(struct arena *arena, struct span value)
{
    struct span name = span_take_item(&value, ';');
    if (!is_issuer_name(name) || !are_parameters(value))
        return ";";
    char *issuer = arena_text(arena, name.at, name.size);
    for (size_t i = 0; i < name.size; i++)
        issuer[i] = (char)ascii_lower((uint8_t)issuer[i]);
    return issuer;
}

bool survey_caa(struct check *c, struct buffer *out)
{
    const struct lookup *lookup = check_lookup(c, c->zone->name, TYPE_CAA);
    if (!lookup_is_usable(lookup))
        return false;
    const char **issuers = arena_alloc(c->scratch, (lookup->records.count + 1) * sizeof *issuers);
    size_t count = 0;
    RR_EACH (rr, lookup->records, NULL, TYPE_CAA) {
        /* Flags, the size of the tag, the tag, and the value. */
        if (rr->size < 2 || rr->size < 2 + rr->rdata[1])
            return false;
        struct span rest = {(const char *)rr->rdata + 2, rr->size - 2U};
        if (span_is((struct span){rest.at, rr->rdata[1]}, "issue"))
            issuers[count++] = issuer_of(c->scratch, span_after(rest, rr->rdata[1]));
    }
    qsort(issuers, count, sizeof *issuers, compare_texts);
    jw_open(out, '[');
    for (size_t i = 0; i < count; i++)
        if (!i || strcmp(issuers[i], issuers[i - 1]) != 0)
            jw_string(out, issuers[i]);
    jw_close(out, ']');
    return true;
}
