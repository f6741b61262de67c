/* Reads a request back, and tells whether it is due. */
#include "cds/request.h"

#include "config/number.h"

const char *const request_state_names[] = {"due", "waiting", "refused"};

static bool read_field(const char **text, unsigned most, unsigned *number)
{
    char digits[6] = {0};
    size_t size = strcspn(*text, " ");
    if (size >= sizeof digits || !(*text)[size])
        return false;
    memcpy(digits, *text, size);
    *text += size + 1;
    return integer_from_text(digits, 0, most, number);
}

bool ds_text_read(const char *text, struct ds_text *ds)
{
    if (!text || !read_field(&text, UINT16_MAX, &ds->keytag) ||
        !read_field(&text, UINT8_MAX, &ds->algorithm) ||
        !read_field(&text, UINT8_MAX, &ds->digest_type))
        return false;
    ds->digest = text;
    size_t size = strspn(text, "0123456789ABCDEFabcdef");
    return !text[size] && size % 2 == 0;
}

static bool is_ds_set(const struct jr_node *set, bool filled)
{
    struct ds_text ds;
    if (!jr_is(set, JR_ARRAY) || (set->size > 0) != filled)
        return false;
    JR_EACH (item, set)
        if (!ds_text_read(jr_string(item), &ds))
            return false;
    return true;
}

static bool is_plain_name(const char *name)
{
    return *name && *name != '.' && !name[strspn(name, "abcdefghijklmnopqrstuvwxyz0123456789-_./")];
}

static bool can_be_written(const struct ds_request *request)
{
    const struct result *result = request->result;
    struct ds_text ds;
    JR_EACH (item, request->old_ds)
        if (!ds_text_read(item->text, &ds) || !*ds.digest)
            return false;
    for (size_t i = 0; request->action == CDS_BOOTSTRAP && i < result->server_count; i++)
        if (jr_is(jr_get(result->servers[i].json, "parent"), JR_TRUE) &&
            !is_plain_name(result->servers[i].name))
            return false;
    return is_plain_name(result->domain);
}

static void hold(struct ds_request *request, const char *reason, const char *advice)
{
    request->state = REQUEST_WAITING;
    request->reason = reason;
    request->advice = advice;
}

static int64_t time_in(const struct jr_node *cds, const char *key)
{
    const char *text = jr_string(jr_get(cds, key));
    int64_t time_s;
    return text && time_from_text(text, &time_s) ? time_s : 0;
}

static void judge(struct ds_request *request, const struct due_rules *rules)
{
    const struct result *result = request->result;
    const struct jr_node *cds = request->json;
    enum cds_asked asked = CDS_WORD(cds_asked_names, jr_string(jr_get(cds, "asked")));
    enum cds_proof proof = CDS_WORD(cds_proof_names, jr_string(jr_get(cds, "proof")));
    int64_t due_s = (time_in(cds, "since") / DAY_S + rules->after_days) * DAY_S;
    bool first = request->action == CDS_BOOTSTRAP;
    if (table_get(&rules->held, result->domain, strlen(result->domain))) {
        hold(request, "held", "The domain is listed in the file of --hold.");
    } else if (result->outcome == OUTCOME_UNKNOWN || time_in(cds, "seen") != result->as_of_s) {
        hold(request, "not_seen_tonight", "The request was not seen in this scan.");
    } else if (asked == CDS_ASKED_SOME) {
        hold(request, "not_asked_everywhere",
             "The scan was not allowed or able to ask every address of the name servers; the "
             "record's not_contacted says why.");
    } else if (asked == CDS_ASKED_ONE_FAMILY && !rules->one_family) {
        hold(request, "one_family",
             "The scan had IPv4 or IPv6 off. Scan with both, or accept that with --one-family.");
    } else if (first ? proof != CDS_PROOF_SIGNAL && proof != CDS_PROOF_TCP
                     : proof != CDS_PROOF_DS) {
        hold(request, "unproven",
             "The request was not fetched over TCP, as in the replay of an older recording.");
    } else if (!can_be_written(request)) {
        hold(request, "unusual_data",
             "A name or an old DS record cannot be written safely. Make this change by hand.");
    } else if (proof == CDS_PROOF_TCP && result->as_of_s < due_s) {
        hold(request, "too_new",
             "A first DS set without the signals of RFC 9615 must be seen on every night until it "
             "is due. Give each scan the last one's results with --since.");
        request->due_s = due_s;
    }
}

bool ds_request_read(const struct result *result, const struct due_rules *rules,
                     struct ds_request *request, struct error *error)
{
    const struct jr_node *cds = jr_get(result->json, "cds");
    const char *action = jr_string(jr_get(cds, "action"));
    *request = (struct ds_request){
        .result = result,
        .json = cds,
        .action = CDS_WORD(cds_action_names, action),
        .old_ds = jr_get(cds, "old_ds"),
        .new_ds = jr_get(cds, "ds"),
    };
    if (action && request->action == CDS_UNSETTLED)
        return error_set(error, "the record's cds has an action that this release does not know");
    if (request->action == CDS_REFUSED) {
        request->state = REQUEST_REFUSED;
        request->reason = jr_string(jr_get(cds, "reason"));
        request->advice = jr_string(jr_get(cds, "advice"));
    }
    if (!cds_is_change(request->action))
        return true;
    if (!is_ds_set(request->old_ds, request->action != CDS_BOOTSTRAP) ||
        !is_ds_set(request->new_ds, request->action != CDS_DELETE) || !time_in(cds, "since"))
        return error_set(error,
                         "the record's cds has no sound ds, old_ds and since for its action");
    judge(request, rules);
    return true;
}
