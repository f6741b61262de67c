/* The delegations that a replay holds in place of the zone file of --parent-from-input. */
#pragma once

#include "base/disk_map.h"
#include "recording/format.h"

/* A zeroed store is empty. */
struct parent_store {
    struct disk_map *zones; /* name -> the body of its entry */
    /* Of the domain that is being replayed; borrowed, or NULL. */
    const struct delegation *own;
    dname own_zone[NAME_SIZE_MAX];
};

/* Reads the body of a parent entry, and copies it. */
void parents_add(struct parent_store *store, struct unpacker *in);

struct delegation_source parents_source(const struct parent_store *store);
void parents_free(struct parent_store *store);
