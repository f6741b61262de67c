/* The records of earlier scans (--since), found by the domain's name. They wait on disk, cut down
 * to the members that a later night reads. */
#pragma once

#include "base/arena.h"
#include "base/json_read.h"

struct earlier;

struct earlier_totals {
    uint64_t domains;
    uint64_t with_basis; /* of those, the ones whose record has this `steady.basis` */
    int64_t as_of_s;     /* the latest, or 0 if no record has one */
};

/* Of a domain's several records the latest counts. Damage earns a warning, and what can be read is
 * kept. It is an error if a file cannot be opened, or has lines and not one record. */
struct earlier *earlier_load(const char *const *paths, size_t count, const char *basis,
                             struct error *error);

/* Takes NULL too. */
void earlier_free(struct earlier *earlier);

struct earlier_totals earlier_totals(const struct earlier *earlier);

/* The record as an object in the arena, or NULL. */
const struct jr_node *earlier_find(struct earlier *earlier, const char *domain,
                                   struct arena *arena);

/* False once the disk has failed, after which no record is found. */
bool earlier_ok(const struct earlier *earlier, struct error *error);
