/* All that the report and the web interface know of some nights: their totals, the statistics of
 * the latest, and that night against the one before. */
#pragma once

#include "diff/morning.h"
#include "report/incidents.h"
#include "report/roster.h"
#include "stats/nights.h"

/* Set history.together, .selection, .stats.now_s and .stats.providers as needed, and zero the rest.
 * It is large, so put it on the heap. */
struct review {
    struct history history;
    struct morning morning;
    struct incidents incidents;
    struct roster roster; /* only under a selection */

    /* The latest two nights so far. */
    struct snapshot_parts parts;
    struct kept_night {
        const struct night *night;
        struct snapshots *snapshots; /* NULL until they are needed */
    } kept[SIDE_COUNT];
};

/* A result_fn for read_results, with a struct review. */
bool review_add(void *review, const struct result *result, size_t file, struct error *error);

/* Files that tell more than the records do. */
struct review_files {
    const char *totals; /* or NULL */
    const char **summaries;
    size_t summary_count;
};

/* Call it after the last record. */
bool review_finish(struct review *review, const struct review_files *files, struct error *error);

/* Frees what it holds. */
void review_free(struct review *review);

/* Adds the sentences on why the night's figures may mislead, each ending in a newline. */
void review_cautions(struct buffer *out, const struct review *review);

/* The card of a registrar or an operator in night number `night`, as a share of domains that are
 * down or degraded. `of` is 0 where that night has none. */
struct share review_failing(const struct review *review, size_t night, enum owner owner,
                            const char *name);

/* The morning view as one JSON object; in morning_json.c. */
void review_write_json(struct buffer *out, const struct review *review, struct stats_view view);
