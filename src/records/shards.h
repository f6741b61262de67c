/* Checks that records and summaries make up each shard of one scan exactly once. */
#pragma once

#include "records/result.h"

enum {
    /* Shards may wait long in a queue, but the next night's begin after about 24 hours. */
    NIGHT_SPREAD_MAX_S = 18 * 3600,
};

/* Set `paths`, and `count` where it is known; zero the rest. */
struct shard_set {
    const char *const *paths; /* of the result files */
    unsigned count;
    struct table shards;
    struct arena arena;
    const char *settings, *level, *settings_from;
    bool have_summaries;
    uint64_t records, unknown;
};

/* Fails at once on a record that is from no shard, or from another scan than the rest. */
bool shard_set_add(struct shard_set *set, const struct result *result, size_t file,
                   struct error *error);
bool shard_set_add_summary(struct shard_set *set, const char *path, struct error *error);

/* Adds a line for each missing, repeated or unfinished shard, and returns how many. */
size_t shard_set_problems(const struct shard_set *set, struct buffer *out);
void shard_set_free(struct shard_set *set);
