/* The requests of one scan. None is printed until all of the scan has been read and found fit. */
#pragma once

#include <stdio.h>

#include "base/disk_map.h"
#include "cds/formats.h"
#include "records/coverage.h"
#include "records/shards.h"

struct batch_options {
    struct due_rules rules;
    enum change_format format;
    bool listed[REQUEST_STATE_COUNT];
    unsigned ttl_s, max_age_hours, max_deletions;
    int64_t now_s;
};

/* Set `options` and `shards.paths`, and zero the rest. */
struct batch {
    const struct batch_options *options;
    struct shard_set shards;
    struct coverage coverage; /* of a scan without shards */
    char *scan_id;            /* of its first record */
    struct disk_map *texts;   /* by domain */
    struct buffer text;
    uint64_t records, decided, states[REQUEST_STATE_COUNT], due[CDS_ACTION_COUNT];
    bool from_the_future;
};

/* A result_fn. */
bool batch_add(void *context, const struct result *result, size_t file, struct error *error);

/* Whether the scan is whole, and the deletions are within the limit. */
bool batch_is_fit(const struct batch *batch, struct error *error);

/* In the order of the domains' names. */
bool batch_print(struct batch *batch, FILE *stream, struct error *error);

/* One line of counts on standard error. */
void batch_tell(const struct batch *batch);
void batch_free(struct batch *batch);
