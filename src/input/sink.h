/* Where the readers hand their domains: it shards, drops repeats and opt-outs, and counts.
 * Throughout src/input a result of false ends the reading; `stopped` tells that it is no error. */
#pragma once

#include "base/disk_map.h"
#include "base/table.h"
#include "input/input.h"

struct sink {
    const struct input_options *options;
    bool (*each)(void *context, const struct input_domain *domain);
    void *context;
    struct error *error;
    struct input_totals totals;
    uint64_t offered;        /* entries read, whatever became of them */
    uint64_t notes, unshown; /* see warnings.h */
    bool has_zone, in_zone;  /* totals.zone is set; it holds the apex of the file at hand */
    bool stopped;            /* by `each` */
    struct disk_map *seen;   /* the fingerprints of the domains so far */
    struct table excluded;
    struct evp_md_ctx_st *sha256; /* with --shard */
};

/* The first four fields are set, and the rest is zero. */
void sink_start(struct sink *sink);

/* Makes totals.zone hold this one too. */
void sink_zone(struct sink *sink, const dname *zone);

bool sink_domain(struct sink *sink, const dname *name);
bool sink_bad_name(struct sink *sink, const char *text);

/* Adds a record to the index, if there is one. */
void sink_record(struct sink *sink, const struct rr *rr);
void sink_free(struct sink *sink);
