/* Record sets in a fixed order, so that they can be compared and their order on the wire is of no
 * account. They live in the check's scratch memory. */
#pragma once

#include "checks/tally.h"

enum {
    RRSET_ANY_TYPE = 0
};

/* By owner, type and RDATA. */
void rrset_sort(struct rr *records, size_t count);

/* The records with this owner (NULL: any) and type, sorted and without repeats. */
struct section rrset_of(struct check *c, struct section section, const dname *owner, uint16_t type);

/* Of two sorted sets. TTLs do not count. */
bool rdata_sets_equal(struct section a, struct section b);

/* Servers grouped by the sorted set that they gave. A zeroed value is empty. */
struct rrset_groups {
    struct rrset_group {
        struct section records;
        struct servers servers;
    } * at;
    size_t count;
};

void rrset_groups_add(struct check *c, struct rrset_groups *groups, struct section records,
                      const struct server *server);
