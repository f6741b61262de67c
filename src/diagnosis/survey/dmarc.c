/* The fact `dmarc`: policy discovery as in RFC 7489 section 6.6.3, at the domain itself. */
#include "diagnosis/survey/dmarc.h"

#include "base/json.h"
#include "diagnosis/survey/asking.h"
#include "diagnosis/survey/tag_list.h"

static const char *const policy_names[] = {[DMARC_INVALID] = "invalid",
                                           [DMARC_NONE] = "none",
                                           [DMARC_QUARANTINE] = "quarantine",
                                           [DMARC_REJECT] = "reject"};

/* In the grammar of section 6.4, letter case counts only in "DMARC1". */
bool dmarc_is_record(const char *text, size_t size)
{
    struct span list = {text, size};
    struct tag_pair first = tag_list_take(&list);
    return first.name.at == text && span_is(first.name, "v") &&
           span_is_exactly(first.value, "DMARC1");
}

static enum dmarc_policy policy_named(struct span value)
{
    for (enum dmarc_policy policy = DMARC_NONE; policy <= DMARC_REJECT; policy++)
        if (span_is(value, policy_names[policy]))
            return policy;
    return DMARC_INVALID;
}

/* What may follow the "!" of a dmarc-uri. */
static bool is_size_limit(struct span text)
{
    size_t digits = 0;
    while (digits < text.size && is_digit(text.at[digits]))
        digits++;
    return digits && span_is_one_of(span_after(text, digits), "|k|m|g|t|");
}

static bool has_valid_uri(struct span list)
{
    while (list.size) {
        struct span item = span_take_item(&list, ',');
        bool limited = span_has(item, '!');
        if (is_uri(span_take_item(&item, '!')) && (!limited || is_size_limit(item)))
            return true;
    }
    return false;
}

/* Unknown tags, and errors in those that do not decide the policy, are ignored (section 6.3). */
enum dmarc_policy dmarc_parse(const char *text, size_t size)
{
    if (!dmarc_is_record(text, size))
        return DMARC_INVALID;
    enum dmarc_policy policy = DMARC_INVALID;
    size_t requests = 0;
    bool bad_subdomain_policy = false, reports = false;
    for (struct span list = {text, size}; list.size;) {
        struct tag_pair tag = tag_list_take(&list);
        if (!tag.has_value)
            continue;
        if (span_is(tag.name, "p")) {
            policy = policy_named(tag.value);
            requests++;
        }
        bad_subdomain_policy |= span_is(tag.name, "sp") && !policy_named(tag.value);
        reports |= span_is(tag.name, "rua") && has_valid_uri(tag.value);
    }
    if (requests > 1) /* RFC 6376 section 3.2, whose tag lists these are */
        return DMARC_INVALID;
    if (!policy || bad_subdomain_policy) /* step 6 */
        return reports ? DMARC_NONE : DMARC_INVALID;
    return policy;
}

bool survey_dmarc(struct check *c, struct buffer *out)
{
    struct policy_records found =
        survey_find_policy(c, name_prepend(c->scratch, "_dmarc", c->zone->name), dmarc_is_record);
    if (!found.answered)
        return false;
    enum dmarc_policy policy =
        found.count == 1 ? dmarc_parse(found.text.at, found.text.size) : DMARC_INVALID;
    jw_string(out, found.count ? policy_names[policy] : "absent");
    return true;
}
