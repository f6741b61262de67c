/* The store of shared facts. */
#include "resolve/knowledge.h"

#include <stdlib.h>

enum {
    BYTES_MAX = 48 << 20,         /* the facts of some 10,000 name server addresses */
    AGE_MAX_MS = 4 * 3600 * 1000, /* servers are renumbered during a night, too */
};

struct knowledge *knowledge_new(int64_t now_ms)
{
    struct knowledge *knowledge = xcalloc(1, sizeof *knowledge);
    list_init(&knowledge->under_way);
    knowledge->users = 1;
    knowledge->created_ms = now_ms;
    return knowledge;
}

void knowledge_free(struct knowledge *knowledge)
{
    table_free(&knowledge->facts);
    arena_free(&knowledge->arena);
    free(knowledge);
}

const struct fact *knowledge_find(const struct knowledge *knowledge, const struct fact_key *key,
                                  int64_t started_ms, const struct fact **newest)
{
    const struct fact *fact = table_get(&knowledge->facts, key->bytes, key->size);
    if (newest)
        *newest = fact;
    while (fact && (started_ms < fact->valid.from_ms || started_ms >= fact->valid.until_ms))
        fact = fact->older;
    return fact;
}

struct fact *knowledge_add(struct knowledge *knowledge, const struct fact_key *key,
                           struct validity valid, void *value)
{
    struct fact *fact = arena_alloc(&knowledge->arena, sizeof *fact + key->size);
    *fact = (struct fact){valid, table_get(&knowledge->facts, key->bytes, key->size), value};
    table_put(&knowledge->facts, memcpy(fact + 1, key->bytes, key->size), key->size, fact);
    return fact;
}

bool knowledge_is_spent(const struct knowledge *knowledge, int64_t now_ms)
{
    size_t bytes = knowledge->arena.bytes + knowledge->facts.capacity * sizeof(struct table_slot);
    return bytes > BYTES_MAX || now_ms - knowledge->created_ms > AGE_MAX_MS;
}
