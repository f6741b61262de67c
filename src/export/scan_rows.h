/* The scans that an export meets: the night of each, and its row in the table of scans. */
#pragma once

#include "export/tables.h"

struct scan_cell;
struct shard_group;

struct scan_row {
    struct scan_row *next;
    struct figure night;     /* empty if its records have no time */
    struct scan_cell *cells; /* NULL until a record is counted */
};

/* A zeroed set is empty. It owns its rows. */
struct scan_rows {
    int64_t night_s;               /* a time on the night of all scans; 0 leaves it to each */
    struct scan_row *first, *last; /* those with a scan_id, as they came */
    struct scan_row nameless;
    struct table by_id;
    struct shard_group *groups;
    const struct column **sources; /* for each column of the scans, that of the domains */
    struct arena arena;
};

/* The record's scan. All records without a scan_id share one row, so clear that after each. */
struct scan_row *scan_rows_find(struct scan_rows *scans, const struct result *result);

/* Adds the source's record to the totals. Fails as row_source_cell does. */
bool scan_rows_count(struct scan_rows *scans, struct scan_row *scan, struct row_source *source,
                     struct error *error);
void scan_rows_free(struct scan_rows *scans);

static inline const char *scan_row_night(const struct scan_row *scan)
{
    return *scan->night.text ? scan->night.text : NULL;
}

/* The text of a cell, or NULL; valid until the row changes. The row must have `cells`. */
const char *scan_row_cell(struct scan_row *scan, const struct column *column);
void scan_row_clear(struct scan_row *scan);
