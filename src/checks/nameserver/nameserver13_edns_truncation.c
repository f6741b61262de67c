/* NAMESERVER13: a truncated reply keeps its OPT record (RFC 6891 section 7). */
#include "checks/nameserver/cases.h"

enum {
    SMALL_UDP_SIZE = 512 /* step 1 */
};

static bool is_sound_and_fits(const struct reply *reply)
{
    return reply_authoritative(reply) && !reply->tc && reply->edns && reply->edns_version == 0 &&
           reply->wire_size <= SMALL_UDP_SIZE;
}

/* The DNSSEC cases ask the same with more room. Where that reply fits there is nothing to truncate,
 * so it serves here too; but not on a steady night, when it may be another server's. A recording
 * may hold either question alone. */
static const struct reply *ask_for_keys(struct check *c, const struct server *server)
{
    struct question roomy = question_dnssec(c->zone->name, TYPE_DNSKEY);
    roomy.form.keep_truncated = true;
    struct question small = roomy;
    small.form.udp_size = SMALL_UDP_SIZE;
    bool waited = c->waiting;
    if (!c->steady && apex_serves(c, apex_ask(c, server, TYPE_SOA))) {
        const struct reply *reply = check_ask(c, server, roomy);
        if ((waited || !check_unrecorded(c)) &&
            (reply->status == REPLY_PENDING || is_sound_and_fits(reply)))
            return reply;
    }
    const struct reply *reply = check_ask(c, server, small);
    return c->steady && !waited && check_unrecorded(c) ? check_ask(c, server, roomy) : reply;
}

/* Step 3. */
static uint32_t probe(struct check *c, const struct server *server)
{
    const struct reply *reply = ask_for_keys(c, server);
    if (!reply_answered(reply))
        return reply->status == REPLY_SILENT ? EDNS_SILENT : VERDICT_NONE;
    if (reply->rcode == RCODE_FORMERR)
        return EDNS_UNSUPPORTED;
    if (reply->tc && !reply->edns)
        return EDNS_OWN_FAULT;
    bool fine = reply_noerror(reply) && reply->edns && reply->edns_version == 0;
    return fine ? VERDICT_FINE : EDNS_OTHER_ERROR;
}

/* Zones stand in for each other only if their keys are served, and both fit or both do not. */
static uint32_t probe_by_key_size(struct check *c, const struct server *server)
{
    if (!c->shares_probes || !apex_serves(c, apex_ask(c, server, TYPE_SOA)))
        return probe_server(c, server, 0, probe);
    const struct reply *keys = check_ask(c, server, question_dnssec(c->zone->name, TYPE_DNSKEY));
    if (keys->status == REPLY_PENDING)
        return VERDICT_NONE;
    if (!reply_authoritative(keys))
        return probe(c, server);
    return probe_server(c, server, keys->wire_size > SMALL_UDP_SIZE, probe);
}

void nameserver13_edns_truncation(struct check *c)
{
    SERVERS_EACH (server, c->zone->all)
        probe_report_edns(c, server, probe_by_key_size(c, server), TAG_MISSING_OPT_IN_TRUNCATED);
}
