/* DELEGATION02: no two name servers share an address. */
#include "checks/basic/withheld.h"
#include "checks/delegation/delegation.h"
#include "checks/tally.h"

/* Reports each address that has several names, and says whether there is one. */
static bool report_shared(struct check *c, struct servers servers, enum tag tag)
{
    bool shared = false;
    SERVERS_EACH (holder, c->zone->all_ips) {
        struct servers sharing = {0};
        SERVERS_EACH (server, servers)
            if (address_equal(&server->address, &holder->address))
                set_add(c, &sharing, server);
        if (sharing.count > 1) {
            shared = true;
            REPORT(c, tag, arg_address("ns_ip", &holder->address),
                   arg_server_names("nsname_list", sharing));
        }
    }
    return shared;
}

static void judge(struct check *c, struct servers servers, enum tag same, enum tag distinct)
{
    bool any_shared = c->zone->all_ips.count < c->zone->all.count;
    if (!any_shared || !report_shared(c, servers, same))
        REPORT0(c, distinct);
}

void delegation02_run(struct check *c)
{
    const struct zone_view *zone = c->zone;
    judge(c, zone->del, TAG_DEL_NS_SAME_IP, TAG_DEL_DISTINCT_NS_IP);
    if (withheld_delegation(c))
        return;
    judge(c, zone->child, TAG_CHILD_NS_SAME_IP, TAG_CHILD_DISTINCT_NS_IP);
    if (zone->all.count) /* both sides together, which only Zonemaster Engine defines */
        judge(c, zone->all, TAG_SAME_IP_ADDRESS, TAG_DISTINCT_IP_ADDRESS);
}
