/* The facts `mta_sts` (RFC 8461 section 3.1) and `tls_rpt` (RFC 8460 section 3). Their records have
 * one grammar, in which letter case counts. Senders use one only if it is alone and valid. */
#include "base/json.h"
#include "diagnosis/survey/asking.h"
#include "diagnosis/survey/tag_list.h"

enum {
    WORD_SIZE_MAX = 32 /* of an ID, and of the name of an extension */
};

struct protocol {
    bool (*is_record)(const char *text, size_t size);
    const char *required; /* the field that it cannot lack */
    bool (*is_value)(struct span value);
};

static bool has_version(const char *text, size_t size, const char *version)
{
    struct span list = {text, size}, first = span_take_item(&list, ';');
    return first.at == text && first.size < size && span_is_exactly(first, version);
}

static bool is_word(struct span word, const char *punctuation)
{
    for (size_t i = 0; i < word.size; i++)
        if (!is_letter_or_digit(word.at[i]) && !(i && span_has(span_of(punctuation), word.at[i])))
            return false;
    return word.size && word.size <= WORD_SIZE_MAX;
}

static bool is_valid(const struct protocol *protocol, struct span list)
{
    bool complete = false;
    span_take_item(&list, ';');
    while (span_trimmed(list).size) {
        struct tag_pair field = tag_list_take(&list);
        if (!field.value.size || field.name.size + 1 + field.value.size != field.whole.size)
            return false;
        if (!complete && span_is_exactly(field.name, protocol->required)) {
            if (!protocol->is_value(field.value))
                return false;
            complete = true;
        } else if (!is_word(field.name, "_-.") || !span_is_visible(field.value, "=")) {
            return false;
        }
    }
    return complete;
}

static bool write_presence(struct check *c, const dname *name, const struct protocol *protocol,
                           struct buffer *out)
{
    struct policy_records found = survey_find_policy(c, name, protocol->is_record);
    if (found.answered)
        jw_bool(out, found.count == 1 && is_valid(protocol, found.text));
    return found.answered;
}

static bool is_sts_record(const char *text, size_t size)
{
    return has_version(text, size, "v=STSv1");
}

static bool is_sts_id(struct span value)
{
    return is_word(value, "");
}

bool survey_mta_sts(struct check *c, struct buffer *out)
{
    static const struct protocol sts = {is_sts_record, "id", is_sts_id};
    return write_presence(c, name_prepend(c->scratch, "_mta-sts", c->zone->name), &sts, out);
}

static bool is_report_record(const char *text, size_t size)
{
    return has_version(text, size, "v=TLSRPTv1");
}

static bool are_uris(struct span list)
{
    bool valid = list.at[list.size - 1] != ',';
    while (valid && list.size)
        valid = is_uri(span_take_item(&list, ','));
    return valid;
}

bool survey_tls_rpt(struct check *c, struct buffer *out)
{
    static const struct protocol reports = {is_report_record, "rua", are_uris};
    const dname *tls = name_prepend(c->scratch, "_tls", c->zone->name);
    return write_presence(c, tls ? name_prepend(c->scratch, "_smtp", tls) : NULL, &reports, out);
}
