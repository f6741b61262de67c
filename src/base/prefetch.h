/* Starts to load memory that is about to be used. A pointer that is stale or NULL does no harm. */
#pragma once

#include <stddef.h>

enum {
    CACHE_LINE_SIZE = 64
};

static inline void prefetch_bytes(const void *start, size_t size)
{
    if (!start)
        return;
    for (size_t at = 0; at < size; at += CACHE_LINE_SIZE)
        __builtin_prefetch((const char *)start + at);
    __builtin_prefetch((const char *)start + size - 1);
}
