/* Makes the decision on a domain's CDS and CDNSKEY records, and writes it. */
#include "base/json.h"
#include "diagnosis/cds_case.h"

struct cds_decision cds_unsettled(const struct check *c)
{
    return (struct cds_decision){.newest = cds_read_earlier(c).newest};
}

static enum cds_action action_asked_for(struct cds_case *k)
{
    if (cds_confirms(k, k->lead))
        return CDS_NONE;
    if (k->lead->deletion)
        return CDS_DELETE;
    return k->decision->old_ds.count ? CDS_UPDATE : CDS_BOOTSTRAP;
}

static const char *advice_for(struct check *c, enum cds_reason reason)
{
    bool digests = reason == CDS_DIGEST_NOT_ACCEPTED;
    if (!digests && reason != CDS_ALGORITHM_NOT_ACCEPTED)
        return cds_advice[reason];
    struct buffer text = {0};
    buffer_printf(&text, "%s Accepted: ", cds_advice[reason]);
    cds_choice_describe(&text, digests ? &c->plan->cds.digests : &c->plan->cds.algorithms);
    buffer_add_char(&text, '.');
    const char *advice = arena_text(c->scratch, text.data, text.size);
    buffer_free(&text);
    return advice;
}

static void refuse(struct cds_case *k)
{
    struct cds_decision *decision = k->decision;
    decision->action = CDS_REFUSED;
    decision->proof = CDS_PROOF_NONE;
    decision->advice = advice_for(k->c, decision->reason);
    if (decision->servers.count || decision->reason == CDS_PARENT_UNCLEAR ||
        decision->reason == CDS_SERVER_UNHEARD)
        return;
    VIEWS_EACH(view, k)
    cds_blame(k, view->server);
}

struct cds_decision cds_decide(struct check *c, int64_t as_of_s)
{
    struct cds_decision before = cds_read_earlier(c);
    struct cds_decision decision = {.newest = before.newest, .seen_s = as_of_s};
    if (!c->plan->selected[TESTCASE_DNSSEC15])
        return decision;

    decision.action = CDS_NONE;
    struct cds_case k = {.c = c, .decision = &decision};
    if (!cds_is_open(c, before.action > CDS_NONE) || !cds_gather(&k) || !k.lead)
        return decision;

    decision.action = action_asked_for(&k);
    decision.new_ds = k.lead->wanted;
    decision.reason = cds_take_steps(&k);
    if (decision.reason)
        refuse(&k);
    /* On a steady night one address speaks for all, unless there was a request already. */
    if (c->steady && before.action <= CDS_NONE)
        decision.asked = CDS_ASKED_SOME;
    cds_remember(&k, &before);
    return decision;
}

void ds_set_write(struct buffer *out, struct section set)
{
    jw_open(out, '[');
    RR_EACH (rr, set, NULL, TYPE_DS) {
        struct ds ds = rr_ds(rr);
        jw_comma(out);
        buffer_printf(out, "\"%u %u %u ", ds.tag, ds.algorithm, ds.digest_type);
        for (size_t i = 0; i < ds.digest_size; i++)
            buffer_printf(out, "%02X", ds.digest[i]);
        buffer_add_char(out, '"');
    }
    jw_close(out, ']');
}

static void write_refusal(struct buffer *out, const struct cds_decision *decision)
{
    jw_string(jw_key(out, "reason"), cds_reason_names[decision->reason]);
    jw_string(jw_key(out, "advice"), decision->advice);
    jw_open(jw_key(out, "servers"), '[');
    SERVERS_EACH (server, decision->servers)
        jw_string(out, server->text);
    jw_close(out, ']');
}

static void write_request(struct buffer *out, const struct cds_decision *decision)
{
    ds_set_write(jw_key(out, "old_ds"),
                 (struct section){decision->old_ds.at, decision->old_ds.count});
    if (decision->reason)
        write_refusal(out, decision);
    jw_time(jw_key(out, "since"), decision->since_s);
    jw_time(jw_key(out, "seen"), decision->seen_s);
    jw_string(jw_key(out, "asked"), cds_asked_names[decision->asked]);
    jw_string(jw_key(out, "proof"), cds_proof_names[decision->proof]);
    jw_string(jw_key(out, "request"), decision->request.text);
}

static void write_newest(struct buffer *out, const struct cds_newest *newest)
{
    jw_open(out, '{');
    jw_time(jw_key(out, "signed"), newest->signed_s);
    jw_string(jw_key(out, "keys"), newest->keys.text);
    jw_string(jw_key(out, "replaced"), *newest->replaced.text ? newest->replaced.text : NULL);
    jw_close(out, '}');
}

void cds_write(struct buffer *out, const struct cds_decision *decision)
{
    if (decision->action == CDS_UNSETTLED && !decision->newest.signed_s) {
        jw_null(out);
        return;
    }
    jw_open(out, '{');
    jw_string(jw_key(out, "action"), cds_action_names[decision->action]);
    if (cds_is_change(decision->action))
        ds_set_write(jw_key(out, "ds"),
                     (struct section){decision->new_ds.at, decision->new_ds.count});
    else
        jw_null(jw_key(out, "ds"));
    if (decision->action > CDS_NONE)
        write_request(out, decision);
    if (decision->newest.signed_s)
        write_newest(jw_key(out, "newest"), &decision->newest);
    jw_close(out, '}');
}
