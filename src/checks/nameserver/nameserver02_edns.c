/* NAMESERVER02: every name server supports EDNS(0). */
#include "checks/nameserver/cases.h"

enum {
    SILENT = VERDICT_OWN,
    BREAKS,
    UNSUPPORTED,
    WITHOUT_OPT,
    WRONG_VERSION,
    OTHER_ERROR,
};

/* Step 4. */
static uint32_t probe(struct check *c, const struct server *server)
{
    const struct reply *reply = check_ask(c, server, question_edns(c->zone->name, TYPE_SOA));
    if (reply->status == REPLY_SILENT)
        return reply_answered(apex_ask(c, server, TYPE_SOA)) ? BREAKS : SILENT;
    if (!reply_answered(reply))
        return VERDICT_NONE;
    if (reply->rcode == RCODE_FORMERR && !reply->edns)
        return UNSUPPORTED;
    if (reply->rcode != RCODE_NOERROR)
        return OTHER_ERROR;
    if (!reply->edns)
        return WITHOUT_OPT;
    if (reply->edns_version != 0)
        return WRONG_VERSION;
    return apex_has_soa(c, reply) ? VERDICT_FINE : OTHER_ERROR;
}

static void report_fault(struct check *c, const struct server *server, uint32_t verdict)
{
    struct arg domain = arg_name("domain", c->zone->name), ns = arg_server("ns", server);
    if (verdict == SILENT)
        REPORT(c, TAG_NO_RESPONSE, domain, ns);
    else if (verdict == BREAKS)
        REPORT(c, TAG_BREAKS_ON_EDNS, domain, ns);
    else if (verdict == UNSUPPORTED)
        REPORT(c, TAG_NO_EDNS_SUPPORT, ns);
    else if (verdict == WITHOUT_OPT)
        REPORT(c, TAG_EDNS_RESPONSE_WITHOUT_EDNS, domain, ns);
    else if (verdict == WRONG_VERSION)
        REPORT(c, TAG_EDNS_VERSION_ERROR, domain, ns);
    else
        REPORT(c, TAG_NS_ERROR, ns);
}

void nameserver02_edns(struct check *c)
{
    struct servers fine = {0};
    bool some_fault = false;
    SERVERS_EACH (server, c->zone->all) {
        uint32_t verdict = probe_server(c, server, 0, probe);
        if (verdict == VERDICT_FINE) {
            set_add(c, &fine, server);
        } else if (verdict != VERDICT_NONE) {
            report_fault(c, server, verdict);
            some_fault = true;
        }
    }
    if (!some_fault)
        report_ns_list(c, TAG_EDNS0_SUPPORT, fine);
}
