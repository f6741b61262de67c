/* The scans among the results, and whether those of the latest night are complete. */
#pragma once

#include "base/arena.h"
#include "base/table.h"
#include "notify/tonight.h"

enum {
    NIGHT_SPAN_S = 12 * 3600, /* scans that began this close together, like shards, are one night */
};

/* Set `paths`, and zero the rest. */
struct scans {
    const char *const *paths;
    struct seen_scan **all;
    size_t count;
    struct table by_id;
    struct arena arena;
};

void scans_add(struct scans *scans, const struct result *result, size_t file);

/* Sets the night's `as_of_s`, `has_history` and `doubt`. Fails if it has no diagnosis at all. */
bool scans_judge(const struct scans *scans, size_t file_count, struct tonight *tonight,
                 struct error *error);
void scans_free(struct scans *scans);
