/* NAMESERVER10: an unknown EDNS version gets BADVERS (RFC 6891 section 6.1.3). */
#include "checks/nameserver/cases.h"
#include "checks/zone/rcodes.h"

enum {
    SILENT = VERDICT_OWN,
    OTHER_RCODE,
    BAD_REPLY,
};

/* Step 5. */
static uint32_t probe(struct check *c, const struct server *server)
{
    struct question question = question_edns(c->zone->name, TYPE_SOA);
    bool in_scope = reply_noerror(check_ask(c, server, question));
    if (!probe_goes_on(c, server, in_scope))
        return VERDICT_NONE;
    question.form.edns_version = 1;
    const struct reply *reply = check_ask(c, server, question);
    if (!in_scope)
        return VERDICT_NONE;
    if (!reply_answered(reply))
        return reply->status == REPLY_SILENT ? SILENT : VERDICT_NONE;
    if (reply->rcode != RCODE_BADVERS)
        return verdict_with_rcodes(OTHER_RCODE, reply->rcode, 0);
    bool empty = !reply->answer.count && !reply->malformed.count;
    return reply->edns_version == 0 && empty ? VERDICT_FINE : BAD_REPLY;
}

void nameserver10_edns_version(struct check *c)
{
    struct servers silent = {0}, bad_reply = {0};
    struct tally by_rcode = {0};
    SERVERS_EACH (server, c->zone->all_ips) {
        uint32_t verdict = probe_server(c, server, 0, probe);
        if (verdict == SILENT)
            set_add(c, &silent, server);
        else if (verdict_outcome(verdict) == OTHER_RCODE)
            tally_add(c, &by_rcode, verdict_rcode(verdict, 0), server);
        else if (verdict == BAD_REPLY)
            set_add(c, &bad_reply, server);
    }
    report_ns_ip_list(c, TAG_N10_NO_RESPONSE_EDNS1_QUERY, silent);
    report_rcodes(c, TAG_N10_UNEXPECTED_RCODE, by_rcode);
    report_ns_ip_list(c, TAG_N10_EDNS_RESPONSE_ERROR, bad_reply);
}
