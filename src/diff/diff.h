/* The domains that differ between two scans, grouped under their common causes. */
#pragma once

#include <stdio.h>

#include "diff/change.h"

/* Several domains with the same change. */
struct mass_change {
    enum verdict verdict;
    const char *kind; /* "address", "server", "operator", "move" or "finding" */
    const char *name;
    const struct kind *finding; /* or NULL */
    size_t domains;
};

struct diff_entry {
    const struct domain_pair *pair;
    struct mass_change *mass; /* or NULL */
    enum verdict verdict;
};

struct diff {
    struct change_rules rules;
    struct diff_entry *entries; /* sorted by domain */
    size_t entry_count;
    uint64_t verdicts[VERDICT_COUNT], unknown;
    struct arena arena;
};

/* The diff borrows from the snapshots and the vocabulary. */
void diff_make(struct diff *diff, const struct snapshots *snapshots, struct change_rules rules);
void diff_free(struct diff *diff);

void diff_write_json(FILE *file, const struct diff *diff);

/* Lists at most `listed` domains of each mass change. It sorts the entries anew. */
void diff_write_text(FILE *file, struct diff *diff, size_t listed);
