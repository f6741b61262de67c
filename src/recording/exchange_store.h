/* The exchanges of a replay: the shared ones on disk, and those of one domain in memory. */
#pragma once

#include "base/disk_map.h"
#include "base/table.h"
#include "dns/exchange.h"
#include "recording/format.h"

/* A zeroed store is empty. */
struct exchange_store {
    struct disk_map *shared; /* key and rank -> the body of its entry */
    int64_t shared_count;
    struct table own; /* key -> stored exchange */
    struct arena own_arena;
    struct arena_pool pool;
    /* What `find` gave last. */
    struct arena found_arena;
    struct exchange found;
    struct address found_source;
    struct buffer key, version, wire;
};

/* Reads the body of a shared entry, and copies it. */
void store_add_shared(struct exchange_store *store, struct unpacker *in);

/* Reads the exchanges of a domain's entry, and borrows them until store_drop_own. */
void store_add_own(struct exchange_store *store, struct unpacker *in);
void store_drop_own(struct exchange_store *store);

struct exchange_source store_source(struct exchange_store *store);
void store_free(struct exchange_store *store);
