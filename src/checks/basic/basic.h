/* The basic test cases, which decide whether there is a zone to test. */
#pragma once

#include "checks/check.h"

void basic00_run(struct check *c);
void basic01_run(struct check *c);
void basic02_run(struct check *c);
void basic03_run(struct check *c);

/* check_skips, which reports IPV4_ENABLED or IPV6_ENABLED for a server that is asked. */
bool basic_skips(struct check *c, const struct server *server, uint16_t type);
