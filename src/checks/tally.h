/* Servers grouped by a number, such as a key tag or an RCODE: the specifications' "sets".
 * A zeroed tally is empty. It lives in the check's scratch memory. */
#pragma once

#include "checks/check.h"

struct tally_group {
    uint64_t key;
    struct servers servers;
};

/* Sorted by key. */
struct tally {
    struct tally_group *at;
    size_t count;
};

#define TALLY_EACH(group, tally)                                                                   \
    for (const struct tally_group *(group) = (tally).at;                                           \
         (group) && (group) < (tally).at + (tally).count; (group)++)

void tally_add(struct check *c, struct tally *tally, uint64_t key, const struct server *server);

/* Adds to a plain set in the check's scratch memory. */
static inline void set_add(struct check *c, struct servers *set, const struct server *server)
{
    servers_add(c->scratch, set, server);
}

/* These report the tag with `ns_list` or `ns_ip_list`, unless the set is empty. */
void report_ns_list(struct check *c, enum tag tag, struct servers set);
void report_ns_ip_list(struct check *c, enum tag tag, struct servers set);
