/* NAMESERVER11: an unknown EDNS option is ignored (RFC 6891 section 6.1.2). */
#include "checks/nameserver/cases.h"
#include "checks/zone/rcodes.h"

enum {
    SILENT = VERDICT_OWN,
    OTHER_RCODE,
    WITHOUT_OPT,
    WITHOUT_SOA,
    WITHOUT_AA,
    OPTION_ECHOED,
    VERDICT_COUNT,
};

/* Step 5.3. */
static uint32_t judge_reply(const struct check *c, const struct reply *reply)
{
    if (!reply_answered(reply))
        return reply->status == REPLY_SILENT ? SILENT : VERDICT_NONE;
    if (reply->rcode != RCODE_NOERROR)
        return verdict_with_rcodes(OTHER_RCODE, reply->rcode, 0);
    if (!reply->edns)
        return WITHOUT_OPT;
    if (!apex_has_soa(c, reply))
        return WITHOUT_SOA;
    if (!reply->aa)
        return WITHOUT_AA;
    return reply_has_edns_option(reply, UNASSIGNED_OPTION) ? OPTION_ECHOED : VERDICT_FINE;
}

/* Step 5. */
static uint32_t probe(struct check *c, const struct server *server)
{
    struct question question = question_edns(c->zone->name, TYPE_SOA);
    const struct reply *plain = check_ask(c, server, question);
    bool in_scope = plain->edns && apex_serves(c, plain);
    if (!probe_goes_on(c, server, in_scope))
        return VERDICT_NONE;
    question.form.edns_option = UNASSIGNED_OPTION;
    const struct reply *reply = probe_ask_unassigned(c, server, question);
    return in_scope ? judge_reply(c, reply) : VERDICT_NONE;
}

void nameserver11_edns_option(struct check *c)
{
    struct servers by_outcome[VERDICT_COUNT] = {0};
    struct tally by_rcode = {0};
    SERVERS_EACH (server, c->zone->all_ips) {
        uint32_t verdict = probe_server(c, server, 0, probe);
        if (verdict_outcome(verdict) == OTHER_RCODE)
            tally_add(c, &by_rcode, verdict_rcode(verdict, 0), server);
        else if (verdict >= VERDICT_OWN)
            set_add(c, &by_outcome[verdict], server);
    }
    report_ns_ip_list(c, TAG_N11_NO_RESPONSE, by_outcome[SILENT]);
    report_rcodes(c, TAG_N11_UNEXPECTED_RCODE, by_rcode);
    report_ns_ip_list(c, TAG_N11_NO_EDNS, by_outcome[WITHOUT_OPT]);
    report_ns_ip_list(c, TAG_N11_UNEXPECTED_ANSWER_SECTION, by_outcome[WITHOUT_SOA]);
    report_ns_ip_list(c, TAG_N11_UNSET_AA, by_outcome[WITHOUT_AA]);
    report_ns_ip_list(c, TAG_N11_RETURNS_UNKNOWN_OPTION_CODE, by_outcome[OPTION_ECHOED]);
}
