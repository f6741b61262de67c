/* Finds the zone's SOA and MX records among the replies of its servers. */
#include "checks/zone/apex.h"

const struct rr *apex_soa_record(const struct reply *reply, const dname *owner)
{
    const struct rr *lowest = NULL;
    RR_EACH (rr, reply->answer, owner, TYPE_SOA)
        if (!lowest || rr_compare_rdata(rr, lowest) < 0)
            lowest = rr;
    return lowest;
}

const struct rr *apex_find_soa(struct check *c, asker *ask)
{
    const struct servers sets[] = {c->zone->child, c->zone->del};
    for (size_t i = 0; i < COUNT_OF(sets); i++) {
        SERVERS_EACH (server, sets[i]) {
            const struct reply *reply = ask(c, server, question_dns(c->zone->name, TYPE_SOA));
            if (reply->status == REPLY_PENDING)
                return NULL;
            if (apex_serves(c, reply))
                return apex_soa_record(reply, c->zone->name);
        }
    }
    return NULL;
}

bool apex_soa(struct check *c, struct soa *soa)
{
    const struct rr *rr = apex_find_soa(c, check_ask);
    if (rr)
        *soa = rr_soa(rr);
    else if (!c->waiting && !apex_out_of_reach(c))
        REPORT0(c, TAG_NO_RESPONSE_SOA_QUERY);
    return rr != NULL;
}

const char *apex_soa_gate(struct check *c)
{
    return apex_find_soa(c, check_ask) ? NULL : "no server gave the SOA record";
}

static int merit(const struct reply *reply)
{
    return reply_answered(reply) + reply->aa + reply_authoritative(reply);
}

const struct reply *apex_find_mx(struct check *c, asker *ask)
{
    void **memo = check_memo(c, MEMO_ZONE);
    if (*memo)
        return *memo;
    const struct reply *best = NULL;
    int best_merit = 0;
    SERVERS_EACH (server, c->zone->all) {
        if (!apex_serves(c, ask(c, server, question_dns(c->zone->name, TYPE_SOA))))
            continue;
        const struct reply *reply = ask(c, server, question_dns(c->zone->name, TYPE_MX));
        int its_merit = 2 * merit(reply) + servers_have(c->zone->child, server);
        if (reply_answered(reply) && its_merit > best_merit) {
            best = reply;
            best_merit = its_merit;
        }
    }
    if (ask == check_ask && !c->waiting)
        *memo = (void *)best;
    return best;
}

bool apex_out_of_reach(struct check *c)
{
    SERVERS_EACH (server, c->zone->all_ips)
        if (!check_withheld(c, server))
            return false;
    if (c->zone->all_ips.count)
        check_skip(c, "no name server may be contacted");
    return c->zone->all_ips.count > 0;
}

bool apex_is_mailless(const dname *zone)
{
    return name_labels(zone) <= 1 || name_is_within(zone, (const dname *)"\4arpa");
}
