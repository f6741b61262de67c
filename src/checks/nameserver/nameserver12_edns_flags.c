/* NAMESERVER12: an unknown EDNS flag is ignored, and not echoed (RFC 6891 section 6.1.4). */
#include "checks/nameserver/cases.h"

/* Step 3. */
static uint32_t probe(struct check *c, const struct server *server)
{
    struct question question = question_edns(c->zone->name, TYPE_SOA);
    question.form.edns_flags = UNASSIGNED_FLAG;
    const struct reply *reply = probe_ask_unassigned(c, server, question);
    if (!reply_answered(reply))
        return reply->status == REPLY_SILENT ? EDNS_SILENT : VERDICT_NONE;
    if (reply->rcode == RCODE_FORMERR)
        return EDNS_UNSUPPORTED;
    if (reply->edns_flags & ~EDNS_DO)
        return EDNS_OWN_FAULT;
    bool fine =
        reply_noerror(reply) && apex_has_soa(c, reply) && reply->edns && reply->edns_version == 0;
    return fine ? VERDICT_FINE : EDNS_OTHER_ERROR;
}

void nameserver12_edns_flags(struct check *c)
{
    SERVERS_EACH (server, c->zone->all)
        probe_report_edns(c, server, probe_server(c, server, 0, probe), TAG_Z_FLAGS_NOTCLEAR);
}
