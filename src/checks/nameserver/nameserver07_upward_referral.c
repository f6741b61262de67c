/* NAMESERVER07: no name server refers its clients to the root. */
#include "checks/nameserver/cases.h"

void nameserver07_upward_referral(struct check *c)
{
    if (name_is_root(c->zone->name)) {
        REPORT0(c, TAG_UPWARD_REFERRAL_IRRELEVANT);
        return;
    }
    struct servers asked = {0};
    bool some_fault = false;
    SERVERS_EACH (server, c->zone->all) {
        const struct reply *reply = check_ask_shared(c, server, question_dns(NAME_ROOT, TYPE_NS));
        if (c->waiting || reply->status == REPLY_WITHHELD)
            continue;
        set_add(c, &asked, server);
        if (section_first(reply->authority, NULL, TYPE_NS)) {
            REPORT(c, TAG_UPWARD_REFERRAL, arg_server("ns", server));
            some_fault = true;
        }
    }
    if (asked.count && !some_fault)
        REPORT(c, TAG_NO_UPWARD_REFERRAL, arg_server_names("nsname_list", asked));
}
