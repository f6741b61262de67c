/* The exchanges that a replay holds in memory: the shared ones, and those of one domain. */
#pragma once

#include "base/table.h"
#include "dns/exchange.h"
#include "recording/format.h"

/* A zeroed store is empty. */
struct exchange_store {
    struct table shared, own; /* key -> stored exchange */
    struct arena shared_arena, own_arena;
    struct arena_pool pool;
    /* What `find` gave last. */
    struct arena found_arena;
    struct exchange found;
    struct buffer key, wire;
};

/* Reads the body of a shared entry, and copies it. */
void store_add_shared(struct exchange_store *store, struct unpacker *in);

/* Reads the exchanges of a domain's entry, and borrows them until store_drop_own. */
void store_add_own(struct exchange_store *store, struct unpacker *in);
void store_drop_own(struct exchange_store *store);

struct exchange_source store_source(struct exchange_store *store);
void store_free(struct exchange_store *store);
