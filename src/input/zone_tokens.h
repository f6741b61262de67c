/* Cuts zone text into entries and their fields (RFC 1035 section 5.1). */
#pragma once

#include "base/span.h"

enum {
    /* Enough for a DS digest in groups of two digits. Only types that are skipped have more. */
    ENTRY_FIELDS_MAX = 80,
};

struct entry {
    struct span fields[ENTRY_FIELDS_MAX]; /* quotes and escapes are left in */
    size_t count;
    bool has_owner;    /* the first field starts the line */
    unsigned depth;    /* of the parentheses that are still open */
    const char *fault; /* or NULL */
};

/* Cuts a line, which must have a '\n' after it in memory. `depth` parentheses are open. */
void entry_cut(struct entry *entry, struct span line, unsigned depth);
