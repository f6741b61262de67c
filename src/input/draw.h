/* --sample: each domain draws a number from the seed and its own name, and the lowest are taken.
 * So a domain stays in the sample whatever else comes and goes, and whatever the input's order. */
#pragma once

#include "base/util.h"

enum {
    SEED_SIZE_MAX = 32
};

/* A zeroed one takes every domain. */
struct draw {
    uint32_t size;    /* --sample N, or 0 */
    double fraction;  /* of the domains that are taken; with `size`, known once they are counted */
    uint64_t highest; /* number that is taken; likewise */
    char seed[SEED_SIZE_MAX + 1];
};

/* `size` is "N" or "P%", and `seed` may be NULL. */
bool draw_from_text(struct draw *draw, const char *size, const char *seed, struct error *error);

/* The number of the domain with this `text`. It is the same in every version. */
uint64_t draw_number(const struct draw *draw, const char *text);

static inline bool draw_takes(const struct draw *draw, const char *text)
{
    return !*draw->seed || draw_number(draw, text) <= draw->highest;
}

/* Finds where a sample of N ends. Set `draw`, and zero the rest. */
struct draw_tally {
    struct draw *draw;
    uint64_t domains, *lowest;
    size_t count, capacity;
};

void draw_count(struct draw_tally *tally, const char *text);

/* Sets `fraction` and `highest`, and frees the tally. */
void draw_settle(struct draw_tally *tally);
