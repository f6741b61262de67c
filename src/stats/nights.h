/* Sorts records into nights: a scan, or the shards of one. Keeps the totals of every night, and the
 * full statistics of the latest. A zeroed history is empty; it is large, so put it on the heap. */
#pragma once

#include "records/coverage.h"
#include "stats/stats.h"

struct night {
    struct totals totals;
    struct coverage coverage;
    int64_t began_s;        /* the time of the first record read; it orders the nights */
    const char *settings;   /* or NULL */
    unsigned shards;        /* 0 if the scan was not sharded */
    struct table shard_ids; /* the "I/N" that were read */
    size_t file;            /* where a shard of it was last found */
};

struct history {
    bool together;         /* set it to count every record in `stats`, whatever its night */
    struct stats stats;    /* of the last night; stats.now_s may be set */
    struct night **nights; /* oldest first */
    size_t night_count;
    struct table scans;
    struct arena arena;
};

/* A result_fn for read_results, with a struct history. It never fails. */
bool history_add(void *history, const struct result *result, size_t file, struct error *error);

/* The night of a record that was added before. */
const struct night *history_night(const struct history *history, const struct result *result,
                                  size_t file);

/* Warns on standard error of each night that lacks shards. */
void history_warn(const struct history *history);

/* Frees what it holds. */
void history_free(struct history *history);
