/* The Zone test cases. */
#pragma once

#include "checks/tally.h"
#include "checks/zone/apex.h"

void zone01_primary(struct check *c);
void zone02_refresh(struct check *c);
void zone03_retry_below_refresh(struct check *c);
void zone04_retry(struct check *c);
void zone05_expire(struct check *c);
void zone06_minimum(struct check *c);
void zone07_mname_alias(struct check *c);
void zone08_mx_alias(struct check *c);
void zone09_mx(struct check *c);
const char *zone09_gate(struct check *c);
void zone10_one_soa(struct check *c);
void zone11_spf(struct check *c);
void zone12_spf_type(struct check *c);

/* The reply's SPF policies, sorted. The RDATA of each is its text, in lower case. */
struct section zone11_policies(struct check *c, const struct reply *reply);

void zone_facts(struct check *c, struct buffer *out);
