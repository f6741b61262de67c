/* NAMESERVER03: no name server hands out the whole zone. */
#include "checks/nameserver/cases.h"

static bool starts_transfer(const struct check *c, const struct reply *reply)
{
    return reply_noerror(reply) && reply->answer.count && reply->answer.at[0].type == TYPE_SOA &&
           name_equal(reply->answer.at[0].owner, c->zone->name);
}

void nameserver03_axfr(struct check *c)
{
    bool spared = false, open = false;
    SERVERS_EACH (server, c->zone->all) {
        if (check_carried(c, server)) {
            REPORT(c, TAG_AXFR_FAILURE, arg_server("ns", server));
            continue;
        }
        const struct reply *reply = check_ask(c, server, question_tcp(c->zone->name, TYPE_AXFR));
        if (reply->status == REPLY_WITHHELD) {
            spared |= !check_withheld(c, server);
            continue;
        }
        if (!starts_transfer(c, reply))
            check_passed(c, server);
        open |= starts_transfer(c, reply);
        if (!c->waiting)
            REPORT(c, starts_transfer(c, reply) ? TAG_AXFR_AVAILABLE : TAG_AXFR_FAILURE,
                   arg_server("ns", server));
    }
    /* Refusals by some addresses do not show that the zone is safe. */
    if (spared && !open)
        check_skip(c, "not asked, to keep to --transfers");
}
