/* The test cases on the addresses of the name servers. */
#pragma once

#include "checks/check.h"

void address01_run(struct check *c);
void address02_run(struct check *c);
void address03_run(struct check *c);

/* One server for each address of the zone. A name of the delegation is preferred. */
struct servers address_holders(struct check *c);

/* Looks up the PTR records of each server's address, and reports where there are none. The others
 * go to `accept`, if given, which reports what it finds wrong. With no fault, reports `success`. */
void reverse_check(struct check *c, struct servers servers,
                   bool (*accept)(struct check *c, const struct server *server, struct section ptr),
                   enum tag success);
