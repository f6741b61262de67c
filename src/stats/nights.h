/* Sorts records into nights: a scan, or the shards of one. Keeps the totals of every night, and the
 * full statistics of the latest. A zeroed history is empty; it is large, so put it on the heap. */
#pragma once

#include "records/coverage.h"
#include "records/selection.h"
#include "stats/scorecard.h"
#include "stats/stats.h"

struct night {
    struct totals totals;
    struct coverage coverage;
    int64_t as_of_s, time_s;                  /* of the first record read; they order the nights */
    const char *scan_id, *version, *settings; /* likewise; or NULL */
    const char *basis;                        /* of the first record that has one; or NULL */
    bool from_totals, unfinished;      /* known only from the file of totals; and marked so there */
    struct groups owners[OWNER_COUNT]; /* until the history is finished */
    struct cards cards[OWNER_COUNT];   /* from then on */
    unsigned shards;                   /* 0 if the scan was not sharded */
    struct table shard_ids;            /* the "I/N" that were read */
    struct table scan_ids;             /* of those */
    size_t file;                       /* where a shard of it was last found */
};

struct history {
    bool together;              /* set it to count every record in `stats`, whatever its night */
    struct selection selection; /* set it to count only these records */
    struct stats stats;         /* of the last night; its `now_s` and `providers` may be set */
    struct night **nights;      /* oldest first */
    size_t night_count;
    struct table scans, names;
    struct arena arena;
};

/* A result_fn for read_results, with a struct history. It never fails. */
bool history_add(void *history, const struct result *result, size_t file, struct error *error);

/* The night of a record that was added before. */
const struct night *history_night(const struct history *history, const struct result *result,
                                  size_t file);

/* Call it after the last record. It warns on standard error of each night that lacks shards. */
void history_finish(struct history *history);

/* NULL if there is no night. */
static inline const struct night *history_latest(const struct history *history)
{
    return history->night_count ? history->nights[history->night_count - 1] : NULL;
}

/* Puts a night, which lies in the history's arena, in its place. */
void history_insert(struct history *history, struct night *night);

/* A copy that the history owns, and shares among its nights. NULL gives NULL. */
const char *history_name(struct history *history, const char *name);

static inline bool history_has_trend(const struct history *history)
{
    return history->night_count > 1 && !history->together;
}

/* "another version" or "different settings" if that sets two nights apart; else NULL. */
const char *night_change(const struct night *a, const struct night *b);

bool night_is_complete(const struct night *night);

/* Whether the night holds that scan, or a shard of it. `scan_id` may be NULL. */
bool night_is_of(const struct night *night, const char *scan_id, int64_t as_of_s);

/* Frees what it holds. */
void history_free(struct history *history);
