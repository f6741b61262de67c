/* Which name stands for an address that several name servers share. */
#include "checks/address/address.h"

struct servers address_holders(struct check *c)
{
    const struct zone_view *zone = c->zone;
    if (zone->all_ips.count == zone->all.count)
        return zone->all_ips;
    struct servers holders = servers_by_address(c->scratch, zone->del);
    SERVERS_EACH (server, zone->child)
        if (!servers_have_address(holders, &server->address))
            servers_add(c->scratch, &holders, server);
    return holders;
}
