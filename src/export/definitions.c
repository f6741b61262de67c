/* Table definitions for each system. They can be run again, and then add what is missing. */
#include "export/sql.h"

enum system {
    SYSTEM_POSTGRESQL,
    SYSTEM_DUCKDB,
    SYSTEM_CLICKHOUSE,
    SYSTEM_BIGQUERY,
    SYSTEM_COUNT,
};

static const struct dialect {
    const char *system;
    char quote;
    const char *types[COLUMN_TYPE_COUNT];
    const char *null_before, *null_after, *not_null;
    const char *key_before, *key_after; /* NULL: the tables have no key */
} dialects[SYSTEM_COUNT] = {
    {"postgresql",
     '"',
     {"text", "bigint", "double precision", "boolean", "timestamptz", "jsonb", "date"},
     "",
     "",
     " NOT NULL",
     ",\n    PRIMARY KEY (",
     ")\n)"},
    /* DuckDB would hold the index of a key in memory. */
    {"duckdb",
     '"',
     {"VARCHAR", "BIGINT", "DOUBLE", "BOOLEAN", "TIMESTAMPTZ", "VARCHAR", "DATE"},
     "",
     "",
     " NOT NULL",
     NULL,
     NULL},
    {"clickhouse",
     '`',
     {"String", "Int64", "Float64", "Bool", "DateTime64(0, 'UTC')", "String", "Date32"},
     "Nullable(",
     ")",
     "",
     "\n) ENGINE = ReplacingMergeTree ORDER BY (",
     ")"},
    {"bigquery",
     '`',
     {"STRING", "INT64", "FLOAT64", "BOOL", "TIMESTAMP", "STRING", "DATE"},
     "",
     "",
     " NOT NULL",
     "\n) CLUSTER BY ",
     ""},
};

static void add_column(struct buffer *out, const struct column *column, const struct dialect *d)
{
    buffer_printf(out, "%c%s%c %s%s%s", d->quote, column->name, d->quote,
                  column->required ? "" : d->null_before, d->types[column->type],
                  column->required ? d->not_null : d->null_after);
}

static void add_columns(struct buffer *out, const struct flat_table *table, const struct dialect *d)
{
    COLUMNS_EACH (column, table) {
        buffer_add_text(out, column == table->columns ? "\n    " : ",\n    ");
        add_column(out, column, d);
    }
}

static void add_table(struct buffer *out, const struct flat_table *t, const struct dialect *d)
{
    buffer_printf(out, "CREATE TABLE IF NOT EXISTS " SQL_PREFIX "%s (", t->name);
    add_columns(out, t, d);
    if (d->key_before)
        buffer_printf(out, "%s%s%s;\n", d->key_before, t->key, d->key_after);
    else
        buffer_add_text(out, "\n);\n");
}

/* DuckDB takes one column in a statement, and BigQuery only a few statements in a row. */
static void add_later_columns(struct buffer *out, const struct flat_table *t,
                              const struct dialect *d)
{
    bool later = false, each_alone = d == &dialects[SYSTEM_DUCKDB];
    COLUMNS_EACH (column, t) {
        if (!later && !column->first_added)
            continue;
        if (!later || each_alone)
            buffer_printf(out, "ALTER TABLE " SQL_PREFIX "%s", t->name);
        later = true;
        buffer_add_text(out, "\n    ADD COLUMN IF NOT EXISTS ");
        add_column(out, column, d);
        buffer_add_text(out, column[1].name && !each_alone ? "," : ";\n");
    }
}

static void add_tables(struct buffer *out, const struct dialect *d)
{
    for (enum table_id id = 0; id < TABLE_COUNT; id++)
        add_table(out, &flat_tables[id], d);
    for (enum table_id id = 0; id < TABLE_COUNT; id++)
        add_later_columns(out, &flat_tables[id], d);
}

void sql_columns(struct buffer *out, const struct flat_table *table)
{
    add_columns(out, table, &dialects[SYSTEM_POSTGRESQL]);
}

void sql_tables(struct buffer *out)
{
    add_tables(out, &dialects[SYSTEM_POSTGRESQL]);
}

/* A night's rows lie together, so an index of block ranges finds them and costs a load little. */
void sql_indexes(struct buffer *out)
{
    for (enum table_id id = 0; id < TABLE_SCANS; id++)
        buffer_printf(out,
                      "CREATE INDEX IF NOT EXISTS " SQL_PREFIX "%s_night ON " SQL_PREFIX "%s\n"
                      "    USING brin (night) WITH (autosummarize = on);\n",
                      flat_tables[id].name, flat_tables[id].name);
}

bool sql_definitions(struct buffer *out, const char *system)
{
    enum system id = 0;
    while (strcmp(dialects[id].system, system) != 0)
        if (++id == SYSTEM_COUNT)
            return false;
    add_tables(out, &dialects[id]);
    if (id == SYSTEM_POSTGRESQL) {
        buffer_add_text(out, "DO $$ BEGIN\n");
        sql_adopt_old_rows(out);
        buffer_add_text(out, "END $$;\n");
        sql_indexes(out);
    }
    if (id == SYSTEM_POSTGRESQL || id == SYSTEM_DUCKDB)
        sql_views(out);
    return true;
}
