/* The table of the connectivity test cases, and the facts on IPv6 and on origins. */
#include "base/json.h"
#include "checks/connectivity/connectivity.h"

/* The reply that shows best whether the server answers for the zone. */
static const struct reply *peek_apex(struct check *c, const struct server *server)
{
    const struct reply *soa = check_peek(c, server, question_dns(c->zone->name, TYPE_SOA));
    if (reply_authoritative(soa))
        return soa;
    const struct reply *ns = check_peek(c, server, question_dns(c->zone->name, TYPE_NS));
    return reply_authoritative(ns) || soa->status == REPLY_WITHHELD ? ns : soa;
}

static void write_facts(struct check *c, struct buffer *out)
{
    bool works[FAMILY_COUNT] = {false}, ipv6_untried = false;
    SERVERS_EACH (server, c->zone->all_ips) {
        enum family family = server->address.family;
        if (works[family])
            continue;
        const struct reply *reply = peek_apex(c, server);
        works[family] = reply_authoritative(reply);
        if (family == FAMILY_IPV6 && !reply_answered(reply) && reply->status != REPLY_SILENT)
            ipv6_untried = true;
    }
    jw_key(out, "ipv6");
    /* A survey alone asks one address, which could only ever prove a yes. */
    if (!plan_only_surveys(c->plan) &&
        (works[FAMILY_IPV6] || (works[FAMILY_IPV4] && !ipv6_untried)))
        jw_bool(out, works[FAMILY_IPV6]);
    else
        jw_null(out);
}

static void write_server_facts(struct check *c, const struct server *server, struct buffer *out)
{
    const struct origin *origin = check_origin(c, &server->address);
    bool found = origin->status == ORIGIN_FOUND;
    jw_key(out, "asn");
    if (found && origin->asn_count)
        jw_number(out, origin->asns[0]);
    else
        jw_null(out);
    jw_string(jw_key(out, "as_org"), found ? origin->organisation : NULL);
    jw_string(jw_key(out, "prefix"), found ? origin->prefix_text : NULL);
}

static const struct check_entry entries[] = {
    {TESTCASE_CONNECTIVITY01, connectivity01_run, NULL},
    {TESTCASE_CONNECTIVITY02, connectivity02_run, NULL},
    {TESTCASE_CONNECTIVITY03, connectivity03_run, NULL},
    {TESTCASE_CONNECTIVITY04, connectivity04_run, NULL},
};

const struct check_area connectivity_area = {
    .entries = entries,
    .count = COUNT_OF(entries),
    .facts = write_facts,
    .server_facts = write_server_facts,
};
