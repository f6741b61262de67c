/* Collects the SOA records that CONSISTENCY01, 02, 03 and 06 compare. */
#include "checks/consistency/consistency.h"
#include "checks/tally.h"

/* Of several records, the same one in whatever order they come. */
static const struct rr *least_soa(const struct reply *reply, const dname *zone)
{
    const struct rr *least = NULL;
    RR_EACH (rr, reply->answer, zone, TYPE_SOA)
        if (!least || rr_compare_rdata(rr, least) < 0)
            least = rr;
    return least;
}

struct soa_groups soa_groups(struct check *c,
                             bool (*agree)(const struct soa *a, const struct soa *b))
{
    struct soa_groups groups = {0};
    SERVERS_EACH (server, c->zone->all) {
        if (check_skips(c, server, TYPE_SOA))
            continue;
        const struct reply *reply = check_ask(c, server, question_dns(c->zone->name, TYPE_SOA));
        if (c->waiting)
            continue;
        const struct rr *rr = least_soa(reply, c->zone->name);
        if (!rr) {
            REPORT(c, reply_answered(reply) ? TAG_NO_RESPONSE_SOA_QUERY : TAG_NO_RESPONSE,
                   arg_server("ns", server));
            continue;
        }
        struct soa soa = rr_soa(rr);
        size_t i = 0;
        while (i < groups.count && !agree(&groups.at[i].soa, &soa))
            i++;
        if (i == groups.count) {
            groups.at = arena_extend(c->scratch, groups.at, groups.count++, sizeof *groups.at);
            groups.at[i] = (struct soa_group){.soa = soa};
        }
        set_add(c, &groups.at[i].servers, server);
    }
    return c->waiting ? (struct soa_groups){0} : groups;
}
