/* Writes the flat tables as CSV, as NDJSON, or as a stream for psql. */
#pragma once

#include <stdio.h>

#include "export/scan_rows.h"
#include "records/selection.h"

enum export_format {
    EXPORT_CSV,
    EXPORT_NDJSON,
    EXPORT_POSTGRESQL,
};

/* Set `format`, `files`, and if wanted `selection` and `scans.night_s`; zero the rest. */
struct exporter {
    enum export_format format;
    FILE *files[TABLE_COUNT]; /* NULL leaves a table out; PostgreSQL has one file for all */
    struct selection selection;
    struct scan_rows scans;
    struct buffer rows[TABLE_COUNT], cell;
    struct row_source source;
    uint64_t records;
};

void export_begin(struct exporter *exporter);

/* A result_fn for read_results, with a struct exporter. */
bool export_add(void *exporter, const struct result *result, size_t file, struct error *error);

/* Frees what it holds, but closes no file. Unless `whole`, PostgreSQL will load nothing. */
void export_end(struct exporter *exporter, bool whole);
