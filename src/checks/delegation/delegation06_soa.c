/* DELEGATION06: every name server that answers without an error has an SOA record. */
#include "checks/delegation/delegation.h"

void delegation06_run(struct check *c)
{
    bool present = false, missing = false;
    SERVERS_EACH (server, c->zone->all) {
        if (check_skips(c, server, TYPE_SOA))
            continue;
        const struct reply *reply = check_ask(c, server, question_dns(c->zone->name, TYPE_SOA));
        if (!reply_noerror(reply))
            continue;
        if (section_first(reply->answer, NULL, TYPE_SOA)) {
            present = true;
        } else {
            missing = true;
            REPORT(c, TAG_SOA_NOT_EXISTS, arg_server("ns", server));
        }
    }
    if (present && !missing)
        REPORT0(c, TAG_SOA_EXISTS);
}
