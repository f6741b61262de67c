/* Numbers that cannot be guessed, fetched in bulk. A zeroed source is ready. */
#pragma once

#include "base/util.h"

struct random_source {
    uint16_t words[2048];
    size_t left;
};

void random_refill(struct random_source *source);

static inline uint16_t random_u16(struct random_source *source)
{
    if (!source->left)
        random_refill(source);
    return source->words[--source->left];
}
