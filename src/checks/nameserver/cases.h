/* The Nameserver test cases. */
#pragma once

#include "checks/nameserver/probe.h"
#include "checks/tally.h"
#include "checks/zone/apex.h"

void nameserver01_recursion(struct check *c);
/* Whether it set RA in a reply to that test case. */
bool nameserver_offers_recursion(struct check *c, const struct server *server);
void nameserver02_edns(struct check *c);
void nameserver03_axfr(struct check *c);
void nameserver04_source(struct check *c);
void nameserver05_aaaa(struct check *c);
void nameserver06_resolvable(struct check *c);
void nameserver07_upward_referral(struct check *c);
void nameserver08_case_kept(struct check *c);
void nameserver09_case_ignored(struct check *c);
void nameserver10_edns_version(struct check *c);
void nameserver11_edns_option(struct check *c);
void nameserver12_edns_flags(struct check *c);
void nameserver13_edns_truncation(struct check *c);
void nameserver15_version(struct check *c);

/* The fact `software`. */
void nameserver15_server_facts(struct check *c, const struct server *server, struct buffer *out);
