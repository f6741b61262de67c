/* Tells data that a zone lacks from data that the scanner was not allowed to fetch. */
#pragma once

#include "checks/check.h"

#define SKIP_SERVERS_WITHHELD "no name server may be contacted"

/* Whether a name has no address in `servers` because its lookup was withheld. */
bool withheld_name(struct check *c, const dname *name, struct servers servers);

/* Whether the delegation leads only to servers that may not be contacted, so that nothing is
 * known of the zone's own data. */
bool withheld_delegation(struct check *c);
