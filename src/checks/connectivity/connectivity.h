/* The test cases on how the name servers can be reached. */
#pragma once

#include "checks/check.h"

void connectivity01_run(struct check *c);
void connectivity02_run(struct check *c);
void connectivity03_run(struct check *c);
void connectivity04_run(struct check *c);

/* The origin of each server's address, in the order of the set. NULL where the run is waiting, or
 * has been skipped for want of AS data. */
const struct origin **origins_of(struct check *c, struct servers servers);

/* Reports what the source said of an address that it knows, at level DEBUG. */
void origins_report(struct check *c, const struct server *server, const struct origin *origin);
