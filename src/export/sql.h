/* The SQL that makes, migrates and loads a warehouse. Each function adds to `out`. */
#pragma once

#include "export/tables.h"

#define SQL_PREFIX "zonesweep_"

/* The statements that make a warehouse, or bring one up to date, in "postgresql", "duckdb",
 * "clickhouse" or "bigquery". False for another system. */
bool sql_definitions(struct buffer *out, const char *system);

/* Their parts, for PostgreSQL: a table's columns with their types; all tables with the columns that
 * an earlier release lacked; and the indexes. */
void sql_columns(struct buffer *out, const struct flat_table *table);
void sql_tables(struct buffer *out);
void sql_indexes(struct buffer *out);

/* In PL/pgSQL: gives the rows that release 0.1.0 loaded their night, and their scans a row. */
void sql_adopt_old_rows(struct buffer *out);

/* The views, for PostgreSQL and DuckDB; and their names, as a list of SQL strings. */
void sql_views(struct buffer *out);
void sql_view_names(struct buffer *out);

/* The parts of a load into PostgreSQL. A row that is copied starts with its record's number.
 * The last two replace what `out` held. */
void sql_load_begin(struct buffer *out);
void sql_load_copy(struct buffer *out, const struct flat_table *table);
void sql_load_end(struct buffer *out, bool whole);
