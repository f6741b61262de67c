/* Tells data that a zone lacks from data that the scanner was not allowed to fetch. */
#pragma once

#include "checks/check.h"

#define SKIP_SERVERS_WITHHELD "no name server may be contacted"

/* Whether the delegation leads only to servers that may not be contacted, so that nothing is
 * known of the zone's own data. */
static inline bool withheld_delegation(struct check *c)
{
    SERVERS_EACH (server, c->zone->del)
        if (!check_withheld(c, server))
            return false;
    return c->zone->del.count;
}
