/* A set of fingerprints: open addressing in many small tables. */
#include "input/seen.h"

#include <stdlib.h>

enum {
    CAPACITY_FIRST = 32,
    LOAD_PERCENT_MAX = 85, /* beyond it, runs of probes outgrow a few cache lines */
    GROWTH_PERCENT = 125,  /* leaves a table 68% full: 14.7 bytes a domain */
    SEEN_KEY_SIZE = 12,    /* of a fingerprint, on disk */
};

struct __attribute__((packed)) seen_slot {
    uint64_t key; /* 0: unused */
    uint16_t rest;
};

/* The slot that holds `wanted`, or the unused one where it belongs. */
static struct seen_slot *find(const struct seen_table *table, struct seen_slot wanted)
{
    size_t at = (wanted.key >> 32) * table->capacity >> 32;
    for (;; at = at + 1 < table->capacity ? at + 1 : 0) {
        struct seen_slot *slot = &table->slots[at];
        if (!slot->key || (slot->key == wanted.key && slot->rest == wanted.rest))
            return slot;
    }
}

static void grow(struct seen_table *table)
{
    struct seen_table old = *table;
    table->capacity = MAX_OF(CAPACITY_FIRST, (uint64_t)old.capacity * GROWTH_PERCENT / 100);
    table->slots = xcalloc(table->capacity, sizeof *table->slots);
    for (size_t i = 0; i < old.capacity; i++)
        if (old.slots[i].key)
            *find(table, old.slots[i]) = old.slots[i];
    free(old.slots);
}

static bool add_on_disk(struct seen *seen, struct fingerprint print)
{
    if (!seen->overflow)
        seen->overflow = disk_map_new("the list of domains");
    bool added =
        disk_map_add(seen->overflow, (struct bytes){&print, SEEN_KEY_SIZE}, (struct bytes){0});
    disk_map_insist(seen->overflow);
    return added;
}

bool seen_add(struct seen *seen, struct fingerprint print)
{
    struct seen_table *table = &seen->tables[(print.high >> 16) % SEEN_TABLES];
    struct seen_slot wanted = {print.low ? print.low : 1, (uint16_t)print.high};
    if ((uint64_t)table->count * 100 >= (uint64_t)table->capacity * LOAD_PERCENT_MAX)
        grow(table);
    struct seen_slot *slot = find(table, wanted);
    if (slot->key)
        return false;
    if (table->count == SEEN_IN_TABLE_MAX)
        return add_on_disk(seen, print);
    *slot = wanted;
    table->count++;
    return true;
}

size_t seen_bytes(const struct seen *seen)
{
    size_t bytes = 0;
    for (size_t i = 0; i < SEEN_TABLES; i++)
        bytes += seen->tables[i].capacity * sizeof(struct seen_slot);
    return bytes;
}

void seen_free(struct seen *seen)
{
    for (size_t i = 0; i < SEEN_TABLES; i++)
        free(seen->tables[i].slots);
    disk_map_free(seen->overflow);
}
