/* What could not be learnt because addresses are withheld. */
#include "checks/basic/withheld.h"

bool withheld_name(struct check *c, const dname *name, struct servers servers)
{
    return !servers_have_name(servers, name) && !name_is_within(name, c->zone->name) &&
           check_lookup(c, name, TYPE_A)->reply->status == REPLY_WITHHELD;
}

bool withheld_delegation(struct check *c)
{
    const struct zone_view *zone = c->zone;
    SERVERS_EACH (server, zone->del)
        if (!check_withheld(c, server))
            return false;
    if (zone->del.count)
        return true;
    NAMES_EACH (name, zone->del_names)
        if (withheld_name(c, name, zone->del))
            return true;
    return false;
}
