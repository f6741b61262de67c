/* Picks one protocol's records out of a name's TXT records. */
#include "diagnosis/survey/asking.h"

struct policy_records survey_find_policy(struct check *c, const dname *name,
                                         bool (*is_policy)(const char *text, size_t size))
{
    if (!name)
        return (struct policy_records){.answered = true};
    const struct lookup *lookup = check_lookup(c, name, TYPE_TXT);
    struct policy_records found = {.answered = lookup_is_usable(lookup)};
    const struct rr *first = NULL;
    RR_EACH (rr, lookup->records, NULL, TYPE_TXT) {
        struct span text;
        text.at = rr_text(c->scratch, rr, &text.size);
        /* A record that is sent twice is still one (RFC 2181 section 5). */
        if (!is_policy(text.at, text.size) || (first && !rr_compare_rdata(first, rr)))
            continue;
        first = first ? first : rr;
        found.text = text;
        found.count++;
    }
    return found;
}
