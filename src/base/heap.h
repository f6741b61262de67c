/* A binary heap of pointers, in an array that its owner provides. `items[0]` comes first. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

typedef bool comes_before_fn(const void *a, const void *b);

/* Fills the hole at `at`, or one above it. */
static inline void heap_rise(void **items, size_t at, void *item, comes_before_fn *comes_before)
{
    for (; at && comes_before(item, items[(at - 1) / 2]); at = (at - 1) / 2)
        items[at] = items[(at - 1) / 2];
    items[at] = item;
}

/* The array must have room for it. */
static inline void heap_push(void **items, size_t *count, void *item, comes_before_fn *comes_before)
{
    heap_rise(items, (*count)++, item, comes_before);
}

/* The heap must not be empty. The hole sinks to the bottom, near which the last item mostly
 * belongs; that takes half the comparisons of sinking the item. */
static inline void *heap_pop(void **items, size_t *count, comes_before_fn *comes_before)
{
    void *first = items[0];
    size_t left = --*count, hole = 0;
    for (size_t child; (child = 2 * hole + 1) < left; hole = child) {
        child += child + 1 < left && comes_before(items[child + 1], items[child]);
        items[hole] = items[child];
    }
    heap_rise(items, hole, items[left], comes_before);
    return first;
}
