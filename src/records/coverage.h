/* Tells whether records are exactly the domains of their scans' input. A record's `input` is the
 * sum of its scan's fingerprints, so a scan that was stopped between two records still shows.
 * Where that sum covers more than the names, their number in `scan_size` still tells. */
#pragma once

#include "records/result.h"

/* A zeroed coverage has no records. */
struct coverage {
    uint64_t missing; /* the digests, less the fingerprints of the domains so far */
    int64_t unseen;   /* the sizes of the scans, less the records so far */
    int64_t unsized;  /* records before the first with a size: a resumed scan may begin so */
    bool unknowable;  /* from the digests */
};

/* The domains of the record's scan or shard; 0 where the record does not say. */
int64_t coverage_scan_size(const struct result *result);

/* `first` marks the first record of each scan or shard. */
void coverage_add(struct coverage *coverage, const struct result *result, bool first);

/* False also where the records cannot tell. */
static inline bool coverage_is_off(const struct coverage *coverage)
{
    return coverage->unseen || (coverage->missing && !coverage->unknowable);
}

/* Whether no scan is part of the way through, so that the next record is a first one. */
static inline bool coverage_is_settled(const struct coverage *coverage)
{
    return !coverage->unseen && !coverage->unsized && (!coverage->missing || coverage->unknowable);
}
