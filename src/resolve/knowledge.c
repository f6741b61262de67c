/* The store of shared facts. */
#include "resolve/knowledge.h"

#include <stdlib.h>

#include "base/hash.h"

enum {
    BYTES_MAX = 48 << 20, /* the facts of some 10,000 name server addresses */
    /* Memory goes back only when tests end, so a few zones could fill any amount meanwhile. */
    HELD_BYTES_MAX = 2 * BYTES_MAX,
    GENERATION_BYTES = BYTES_MAX / 12,
    GENERATION_MS = 20 * 60 * 1000,
    /* Servers are renumbered during a night, too. Each fact lives between half of this and all of
     * it, so that what was learnt together is not asked for again together. */
    AGE_MAX_MS = 4 * 3600 * 1000,
};

/* The facts of one stretch of time. */
struct generation {
    struct arena arena;
    struct fact *facts;
    int64_t closed_ms;
    int64_t retired_ms; /* it serves only tests that started before */
};

struct knowledge *knowledge_new(int64_t now_ms)
{
    struct knowledge *knowledge = xcalloc(1, sizeof *knowledge);
    list_init(&knowledge->under_way);
    knowledge->users = 1;
    knowledge->now_ms = knowledge->opened_ms = knowledge->complete_from_ms = now_ms;
    return knowledge;
}

void knowledge_free(struct knowledge *knowledge)
{
    for (size_t i = 0; i < knowledge->closed_count; i++)
        arena_free(&knowledge->closed[i].arena);
    free(knowledge->closed);
    table_free(&knowledge->facts);
    arena_free(&knowledge->arena);
    free(knowledge);
}

int64_t knowledge_until_ms(const struct knowledge *knowledge, const struct fact *fact)
{
    if (fact->valid.generation < knowledge->first)
        return MIN_OF(fact->valid.until_ms, knowledge->freed_ms);
    size_t place = fact->valid.generation - knowledge->first;
    return place < knowledge->retired_count
               ? MIN_OF(fact->valid.until_ms, knowledge->closed[place].retired_ms)
               : fact->valid.until_ms;
}

const struct fact *knowledge_find(const struct knowledge *knowledge, const struct fact_key *key,
                                  int64_t started_ms, const struct fact **newest)
{
    const struct fact *fact = table_get(&knowledge->facts, key->bytes, key->size);
    if (newest)
        *newest = fact;
    while (fact && started_ms < fact->valid.from_ms)
        fact = fact->older_generation >= knowledge->first ? fact->older : NULL;
    return fact && fact->valid.generation >= knowledge->first &&
                   started_ms < knowledge_until_ms(knowledge, fact)
               ? fact
               : NULL;
}

struct fact *knowledge_add(struct knowledge *knowledge, const struct fact_key *key,
                           struct validity valid, void *value)
{
    uint32_t generation = knowledge->first + (uint32_t)knowledge->closed_count;
    int64_t life_ms =
        AGE_MAX_MS - (int64_t)(hash_bytes(key->bytes, key->size, 0) % (AGE_MAX_MS / 2));
    valid.until_ms = MIN_OF(valid.until_ms, knowledge->now_ms + life_ms);
    valid.generation = MIN_OF(valid.generation, generation);
    const struct fact *older = table_get(&knowledge->facts, key->bytes, key->size);
    struct fact *fact = arena_alloc(&knowledge->arena, sizeof *fact + key->size);
    *fact = (struct fact){.valid = valid,
                          .value = value,
                          .older = older,
                          .older_generation = older ? older->generation : 0,
                          .generation = generation,
                          .key_size = (uint32_t)key->size,
                          .same_generation = knowledge->open_facts};
    knowledge->open_facts = fact;
    table_put(&knowledge->facts, memcpy(fact + 1, key->bytes, key->size), key->size, fact);
    return fact;
}

bool knowledge_has_room(const struct knowledge *knowledge, size_t bytes)
{
    bytes += knowledge->arena.bytes;
    for (size_t i = 0; i < knowledge->closed_count; i++)
        bytes += knowledge->closed[i].arena.bytes;
    return bytes <= HELD_BYTES_MAX;
}

static void close_generation(struct knowledge *k)
{
    k->closed = xrealloc(k->closed, (k->closed_count + 1) * sizeof *k->closed);
    k->closed[k->closed_count++] = (struct generation){k->arena, k->open_facts, k->now_ms, 0};
    k->closed_bytes += k->arena.bytes;
    k->arena = (struct arena){0};
    k->open_facts = NULL;
    k->opened_ms = k->now_ms;
}

static void free_oldest(struct knowledge *k)
{
    for (const struct fact *fact = k->closed->facts; fact; fact = fact->same_generation)
        if (table_get(&k->facts, fact + 1, fact->key_size) == fact)
            table_remove(&k->facts, fact + 1, fact->key_size);
    k->freed_ms = k->closed->retired_ms;
    arena_free(&k->closed->arena);
    memmove(k->closed, k->closed + 1, --k->closed_count * sizeof *k->closed);
    k->retired_count--;
    k->first++;
}

void knowledge_age(struct knowledge *k, int64_t now_ms, int64_t oldest_test_ms,
                   uint32_t oldest_under_way)
{
    k->now_ms = MAX_OF(k->now_ms, now_ms);
    if (k->arena.bytes > GENERATION_BYTES || k->now_ms - k->opened_ms > GENERATION_MS)
        close_generation(k);
    while (k->retired_count < k->closed_count) {
        struct generation *oldest = &k->closed[k->retired_count];
        if (k->closed_bytes < BYTES_MAX && k->now_ms - oldest->closed_ms < AGE_MAX_MS)
            break;
        /* Tests that have started in this very millisecond go on with it. */
        oldest->retired_ms = k->complete_from_ms = k->now_ms + 1;
        k->closed_bytes -= oldest->arena.bytes;
        k->retired_count++;
    }
    while (k->retired_count && k->closed->retired_ms <= MIN_OF(oldest_test_ms, now_ms) &&
           k->first < oldest_under_way)
        free_oldest(k);
}
