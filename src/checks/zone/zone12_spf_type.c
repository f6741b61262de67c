/* ZONE12: the zone has no record of the deprecated type SPF. */
#include "checks/zone/cases.h"

void zone12_spf_type(struct check *c)
{
    struct servers with_spf = {0};
    bool some_answer = false;
    SERVERS_EACH (server, c->zone->all) {
        if (check_skips(c, server, TYPE_SPF))
            continue;
        if (check_carried(c, server)) {
            some_answer = true;
            continue;
        }
        const struct reply *reply = apex_ask(c, server, TYPE_SPF);
        if (!reply_authoritative(reply))
            continue;
        some_answer = true;
        /* The content is not judged, so a malformed record counts too. */
        if (section_first(reply->answer, c->zone->name, TYPE_SPF) ||
            section_first(reply->malformed, c->zone->name, TYPE_SPF))
            set_add(c, &with_spf, server);
        else
            check_passed(c, server);
    }
    if (c->waiting)
        return;
    if (with_spf.count)
        report_ns_ip_list(c, TAG_Z12_SPF_RECORD_FOUND, with_spf);
    else if (some_answer)
        REPORT0(c, TAG_Z12_NO_SPF_RECORDS);
    else if (!apex_out_of_reach(c))
        REPORT0(c, TAG_Z12_UNABLE_TO_CHECK);
}
