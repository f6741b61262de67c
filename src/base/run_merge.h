/* Reads runs, and a skip list that is newer than all of them, as one sorted list. */
#pragma once

#include "base/runs.h"
#include "base/skip_list.h"

/* Decides between two values of one key, the other of which is dropped. */
typedef bool newer_wins_fn(void *context, struct bytes older, struct bytes newer);

struct merge_input {
    struct run_file *file;
    const struct run *runs; /* the oldest first */
    size_t run_count;
    const struct skip_list *list; /* or NULL */
    newer_wins_fn *newer_wins;    /* NULL: always */
    void *context;
    bool consumes; /* the runs are not read again */
};

/* Start it zeroed. It can be begun again while the file is the same. */
struct run_merge {
    struct merge_input input;
    struct merge_source *sources, **taken;
    void **heap; /* of sources */
    size_t capacity, heap_count, taken_count;
};

/* Begins at the first key that is not below `from`. The input must not change while it is read. */
void run_merge_begin(struct run_merge *merge, struct merge_input input, struct bytes from);

/* What it gives lasts until the next call. */
bool run_merge_next(struct run_merge *merge, struct bytes *key, struct bytes *value);

/* Leaves it zeroed. */
void run_merge_free(struct run_merge *merge);
