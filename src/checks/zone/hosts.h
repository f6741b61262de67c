/* Hosts that a zone names: its primary, its name servers and its mail exchanges. */
#pragma once

#include "checks/check.h"

/* The exchanges of the MX records with this owner (NULL: any). */
struct names hosts_of_mx(struct check *c, struct section section, const dname *owner);

/* As many of them as one test may look up. Notes the limit if there are more. */
struct names hosts_to_look_up(struct check *c, struct names hosts);

/* An alias has no other data, so an address that the zone sent along saves the lookup. */
bool host_came_with_address(const struct check *c, const struct reply *mx, const dname *host);

/* Whether the name could not be looked up because no server on the way may be contacted. */
bool host_is_hidden(struct check *c, const dname *name);

/* 127.0.0.1 or ::1. */
bool host_is_localhost(const struct address *address);
