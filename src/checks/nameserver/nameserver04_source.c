/* NAMESERVER04: replies come from the address that was asked. */
#include "checks/nameserver/cases.h"

void nameserver04_source(struct check *c)
{
    struct question question = question_dns(c->zone->name, TYPE_SOA);
    struct servers asked = {0};
    bool some_fault = false;
    SERVERS_EACH (server, c->zone->all) {
        if (check_ask(c, server, question)->status == REPLY_WITHHELD || c->waiting)
            continue;
        set_add(c, &asked, server);
        const struct address *source = check_other_source(c, server, question);
        if (source) {
            REPORT(c, TAG_DIFFERENT_SOURCE_IP, arg_server("ns", server),
                   arg_address("source", source));
            some_fault = true;
        }
    }
    if (asked.count && !some_fault)
        REPORT(c, TAG_SAME_SOURCE_IP, arg_servers("names", asked));
}
