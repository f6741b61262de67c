/* ZONE10: every server gives exactly one SOA record. */
#include "checks/zone/cases.h"

/* Step 3. False if there is something to report. */
static bool has_one_soa(struct check *c, const struct server *server, const struct reply *reply)
{
    size_t count = section_count(reply->answer, NULL, TYPE_SOA);
    if (!reply_answered(reply))
        REPORT(c, TAG_NO_RESPONSE, arg_server("ns", server));
    else if (!count)
        REPORT(c, TAG_NO_SOA_IN_RESPONSE, arg_server("ns", server));
    else if (!apex_has_soa(c, reply))
        REPORT(c, TAG_WRONG_SOA, arg_name("name", c->zone->name), arg_server("ns", server),
               arg_name("owner", apex_soa_record(reply, NULL)->owner));
    else if (count > 1)
        REPORT(c, TAG_MULTIPLE_SOA, arg_number("count", (int64_t)count), arg_server("ns", server));
    else
        return true;
    return false;
}

void zone10_one_soa(struct check *c)
{
    if (apex_out_of_reach(c))
        return;
    bool all_good = c->zone->all.count > 0;
    SERVERS_EACH (server, c->zone->all) {
        const struct reply *reply = apex_ask(c, server, TYPE_SOA);
        if (!c->waiting && reply->status != REPLY_WITHHELD)
            all_good &= has_one_soa(c, server, reply);
    }
    if (all_good)
        REPORT0(c, TAG_ONE_SOA);
}
