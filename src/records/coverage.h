/* Tells whether records are exactly the domains of their scans' input. A record's `input` is the
 * sum of its scan's fingerprints, so a scan that was stopped between two records still shows. */
#pragma once

#include "records/result.h"

/* A zeroed coverage has no records. */
struct coverage {
    uint64_t missing; /* the digests, less the fingerprints of the domains so far */
    bool unknowable;
};

/* `first` marks the first record of each scan or shard. */
void coverage_add(struct coverage *coverage, const struct result *result, bool first);

/* False also where the records cannot tell. */
static inline bool coverage_is_off(const struct coverage *coverage)
{
    return coverage->missing && !coverage->unknowable;
}
