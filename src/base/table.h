/* A hash table from byte strings to pointers. A zeroed table is empty.
 * It owns neither keys nor values: a key must stay in place while it is in the table. */
#pragma once

#include "base/util.h"

struct table_slot {
    const void *key; /* NULL: unused */
    void *value;
    uint32_t hash, key_size;
};

struct table {
    struct table_slot *slots; /* `capacity` of them, for walking the table */
    size_t count, capacity;
    uint64_t seed;
};

void *table_get(const struct table *table, const void *key, size_t key_size);

/* Adds the entry, or replaces the one with an equal key. */
void table_put(struct table *table, const void *key, size_t key_size, void *value);
void table_remove(struct table *table, const void *key, size_t key_size);
void table_free(struct table *table);
