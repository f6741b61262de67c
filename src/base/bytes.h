/* Bytes that belong to someone else, and need not be aligned. */
#pragma once

#include <string.h>

#include "base/util.h"

struct bytes {
    const void *data;
    size_t size;
};

/* The order of memcmp, with a prefix first. */
static inline int bytes_compare(struct bytes a, struct bytes b)
{
    int order = a.size && b.size ? memcmp(a.data, b.data, MIN_OF(a.size, b.size)) : 0;
    return order ? order : (a.size > b.size) - (a.size < b.size);
}
