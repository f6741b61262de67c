/* Memory tied to a lifetime: many allocations, freed together. A zeroed arena is empty. */
#pragma once

#include <string.h>

#include "base/util.h"

struct arena_block;

/* Keeps freed blocks for the next arena, so that a steady scan does not call malloc. */
struct arena_pool {
    struct arena_block *spare;
};

struct arena {
    char *next;
    size_t left;
    size_t bytes; /* held in blocks */
    struct arena_block *blocks;
    struct arena_pool *pool; /* optional; must outlive the arena */
};

void *arena_grow(struct arena *arena, size_t size) __attribute__((returns_nonnull));

/* Uninitialised memory, aligned to 8 bytes. Never NULL. */
static inline void *arena_alloc(struct arena *arena, size_t size)
{
#ifdef __SANITIZE_ADDRESS__
    return arena_grow(arena, size); /* one block each, so that overruns are seen */
#else
    size = (size + 7) & ~(size_t)7;
    if (size >= arena->left)
        return arena_grow(arena, size);
    void *memory = arena->next;
    arena->next += size;
    arena->left -= size;
    return memory;
#endif
}

static inline void *arena_zero(struct arena *arena, size_t size)
{
    return memset(arena_alloc(arena, size), 0, size);
}

static inline void *arena_copy(struct arena *arena, const void *data, size_t size)
{
    void *copy = arena_alloc(arena, size);
    return size ? memcpy(copy, data, size) : copy;
}

/* A copy with a NUL after it. */
char *arena_text(struct arena *arena, const void *text, size_t size);

/* Room for one more item in an array that only ever grew through this function. */
void *arena_extend(struct arena *arena, const void *items, size_t count, size_t item_size);

/* Frees everything. The arena can be used again. */
void arena_free(struct arena *arena);
void arena_pool_free(struct arena_pool *pool);
