/* The domains that differ between two scans, grouped under their common causes. All that grows
 * with their number is on disk. */
#pragma once

#include <stdio.h>

#include "diff/change.h"

/* Several domains with the same change. */
struct mass_change {
    const char *kind; /* "address", "server", "operator", "move" or "finding" */
    const char *name;
    const char *problem;        /* its kind, or NULL */
    const struct kind *finding; /* or NULL */
    uint64_t domains;
};

struct diff {
    const struct snapshots *old, *new;
    struct change_rules rules;
    uint64_t verdicts[VERDICT_COUNT], unknown;
    uint64_t harms[VERDICT_COUNT][HARM_COUNT]; /* by the harm of the change */
    struct disk_map *changed;                  /* the names */
    struct disk_map *counts; /* of the domains that each cause may explain, and does */
    struct buffer key;
};

/* The diff borrows the snapshots and the vocabulary. Free it also after a failure. */
bool diff_make(struct diff *diff, const struct snapshots *old, const struct snapshots *new,
               struct change_rules rules, struct error *error);
void diff_free(struct diff *diff);

/* `mass` is NULL for a change that stands alone. Both last for the call. Return false to stop. */
typedef bool change_fn(void *context, const struct change *change, const struct mass_change *mass);

/* In the order of the domains' names. */
bool diff_each(struct diff *diff, change_fn *take, void *context, struct error *error);

bool diff_write_json(FILE *file, struct diff *diff, struct error *error);

/* Worst first. Lists at most `listed` domains of each mass change, and as many registrars. */
bool diff_write_text(FILE *file, struct diff *diff, size_t listed, struct error *error);
