/* Open addressing with linear probing, at most half full. */
#include "base/table.h"

#include <stdlib.h>

#include "base/hash.h"

static uint32_t hash_of(const struct table *table, const void *key, size_t key_size)
{
    return (uint32_t)hash_bytes(key, key_size, table->seed);
}

static struct table_slot *find(const struct table *table, const void *key, size_t key_size,
                               uint32_t hash)
{
    for (size_t i = hash;; i++) {
        struct table_slot *slot = &table->slots[i & (table->capacity - 1)];
        if (!slot->key ||
            (slot->hash == hash && slot->key_size == key_size && !memcmp(slot->key, key, key_size)))
            return slot;
    }
}

static void grow(struct table *table)
{
    struct table old = *table;
    table->capacity = old.capacity ? 2 * old.capacity : 16;
    table->slots = xcalloc(table->capacity, sizeof *table->slots);
    if (!old.capacity) /* keys come from strangers, who cannot guess a heap address */
        table->seed = (uintptr_t)table->slots;
    for (size_t i = 0; i < old.capacity; i++) {
        const struct table_slot *slot = &old.slots[i];
        if (slot->key)
            *find(table, slot->key, slot->key_size, slot->hash) = *slot;
    }
    free(old.slots);
}

void *table_get(const struct table *table, const void *key, size_t key_size)
{
    return table->count ? find(table, key, key_size, hash_of(table, key, key_size))->value : NULL;
}

void table_put(struct table *table, const void *key, size_t key_size, void *value)
{
    if (2 * table->count >= table->capacity)
        grow(table);
    uint32_t hash = hash_of(table, key, key_size);
    struct table_slot *slot = find(table, key, key_size, hash);
    table->count += !slot->key;
    *slot = (struct table_slot){key, value, hash, (uint32_t)key_size};
}

void table_remove(struct table *table, const void *key, size_t key_size)
{
    if (!table->count)
        return;
    struct table_slot *slots = table->slots;
    size_t mask = table->capacity - 1;
    size_t hole = (size_t)(find(table, key, key_size, hash_of(table, key, key_size)) - slots);
    if (!slots[hole].key)
        return;
    /* Move up each later entry that could no longer be found across the hole. */
    for (size_t i = (hole + 1) & mask; slots[i].key; i = (i + 1) & mask) {
        if (((i - slots[i].hash) & mask) >= ((i - hole) & mask)) {
            slots[hole] = slots[i];
            hole = i;
        }
    }
    slots[hole] = (struct table_slot){0};
    table->count--;
}

void table_free(struct table *table)
{
    free(table->slots);
    *table = (struct table){0};
}
