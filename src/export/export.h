/* Writes the flat tables as CSV, as NDJSON, or as a stream for psql. */
#pragma once

#include <stdio.h>

#include "export/tables.h"

enum export_format {
    EXPORT_CSV,
    EXPORT_NDJSON,
    EXPORT_POSTGRESQL,
};

/* Set the first two members, and zero the rest. */
struct exporter {
    enum export_format format;
    FILE *files[TABLE_COUNT]; /* NULL leaves a table out; PostgreSQL has one file for all three */
    struct buffer rows[TABLE_COUNT], cell;
    struct row_source source;
    uint64_t records;
};

void export_begin(struct exporter *exporter);

/* A result_fn for read_results, with a struct exporter. */
bool export_add(void *exporter, const struct result *result, size_t file, struct error *error);

/* Frees what it holds, but closes no file. Unless `whole`, PostgreSQL will load nothing. */
void export_end(struct exporter *exporter, bool whole);

/* Adds the CREATE TABLE statements for "postgresql", "clickhouse" or "bigquery". */
bool sql_definitions(struct buffer *out, const char *system);

/* The parts of a load into PostgreSQL. A row that is copied starts with its record's number. */
void sql_load_begin(struct buffer *out);
void sql_load_copy(struct buffer *out, const struct flat_table *table);
void sql_load_end(struct buffer *out, bool whole);
