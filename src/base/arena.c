/* Arenas and the pool of their blocks. */
#include "base/arena.h"

#include <stdlib.h>

struct arena_block {
    struct arena_block *next;
    size_t size;
    char data[];
};

enum {
    BLOCK_SIZE = 8192 - 32, /* a typical domain fills four or five */
    FIRST_ITEMS = 8,
};

#ifdef __SANITIZE_ADDRESS__
#define OWN_BLOCK_FROM 0
#else
#define OWN_BLOCK_FROM (BLOCK_SIZE / 2)
#endif

static struct arena_block *add_block(struct arena *arena, size_t size)
{
    struct arena_block *block;
    if (size == BLOCK_SIZE && arena->pool && arena->pool->spare) {
        block = arena->pool->spare;
        arena->pool->spare = block->next;
    } else {
        block = xmalloc(sizeof *block + size);
    }
    block->size = size;
    block->next = arena->blocks;
    arena->blocks = block;
    arena->bytes += size;
    return block;
}

void *arena_grow(struct arena *arena, size_t size)
{
    if (size + 1 > OWN_BLOCK_FROM)
        return add_block(arena, size)->data;
    struct arena_block *block = add_block(arena, BLOCK_SIZE);
    arena->next = block->data + size;
    arena->left = BLOCK_SIZE - size;
    return block->data;
}

char *arena_text(struct arena *arena, const void *text, size_t size)
{
    char *copy = arena_alloc(arena, size + 1);
    if (size)
        memcpy(copy, text, size);
    copy[size] = '\0';
    return copy;
}

void *arena_extend(struct arena *arena, const void *items, size_t count, size_t item_size)
{
    bool full = count == 0 || (count >= FIRST_ITEMS && (count & (count - 1)) == 0);
    if (!full)
        return (void *)items;
    void *larger = arena_alloc(arena, (count ? 2 * count : FIRST_ITEMS) * item_size);
    return count ? memcpy(larger, items, count * item_size) : larger;
}

void arena_free(struct arena *arena)
{
    struct arena_pool *pool = arena->pool;
    for (struct arena_block *block = arena->blocks, *next; block; block = next) {
        next = block->next;
        if (pool && block->size == BLOCK_SIZE) {
            block->next = pool->spare;
            pool->spare = block;
        } else {
            free(block);
        }
    }
    *arena = (struct arena){.pool = pool};
}

void arena_pool_free(struct arena_pool *pool)
{
    struct arena all = {.blocks = pool->spare};
    arena_free(&all);
    pool->spare = NULL;
}
