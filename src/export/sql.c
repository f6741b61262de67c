/* Table definitions for each system, and the statements that load PostgreSQL. */
#include "export/export.h"

#define PREFIX "zonesweep_"

struct dialect {
    const char *system;
    char quote;
    const char *types[COLUMN_TYPE_COUNT];
    const char *null_before, *null_after, *not_null;
    const char *key_before, *key_after;
};

static const struct dialect dialects[] = {
    {"postgresql",
     '"',
     {"text", "bigint", "double precision", "boolean", "timestamptz", "jsonb"},
     "",
     "",
     " NOT NULL",
     ",\n    PRIMARY KEY (",
     ")\n)"},
    {"clickhouse",
     '`',
     {"String", "Int64", "Float64", "Bool", "DateTime64(0, 'UTC')", "String"},
     "Nullable(",
     ")",
     "",
     "\n) ENGINE = ReplacingMergeTree ORDER BY (",
     ")"},
    {"bigquery",
     '`',
     {"STRING", "INT64", "FLOAT64", "BOOL", "TIMESTAMP", "STRING"},
     "",
     "",
     " NOT NULL",
     "\n) CLUSTER BY ",
     ""},
};

static void add_columns(struct buffer *out, const struct flat_table *table, const struct dialect *d)
{
    COLUMNS_EACH (column, table)
        buffer_printf(out, "\n    %c%s%c %s%s%s%s", d->quote, column->name, d->quote,
                      column->required ? "" : d->null_before, d->types[column->type],
                      column->required ? d->not_null : d->null_after, column[1].name ? "," : "");
}

static void add_definition(struct buffer *out, const struct flat_table *t, const struct dialect *d)
{
    buffer_printf(out, "CREATE TABLE IF NOT EXISTS " PREFIX "%s (", t->name);
    add_columns(out, t, d);
    buffer_printf(out, "%s%s%s;\n", d->key_before, t->key, d->key_after);
}

bool sql_definitions(struct buffer *out, const char *system)
{
    for (const struct dialect *d = dialects; d < dialects + COUNT_OF(dialects); d++) {
        if (strcmp(d->system, system) != 0)
            continue;
        for (const struct flat_table *t = flat_tables; t < flat_tables + TABLE_COUNT; t++)
            add_definition(out, t, d);
        return true;
    }
    return false;
}

static void add_names(struct buffer *out, const struct flat_table *table)
{
    COLUMNS_EACH (column, table)
        buffer_printf(out, "\"%s\"%s", column->name, column[1].name ? ", " : "");
}

/* Rows go to temporary tables first, so that a night-long pipe holds no lock on the real ones. */
static void add_temporary_tables(struct buffer *out)
{
    for (const struct flat_table *t = flat_tables; t < flat_tables + TABLE_COUNT; t++) {
        buffer_printf(out, "CREATE TEMPORARY TABLE loaded_%s (\n    record bigint,", t->name);
        add_columns(out, t, &dialects[0]);
        buffer_add_text(out, "\n) ON COMMIT DROP;\n");
    }
}

void sql_load_copy(struct buffer *out, const struct flat_table *table)
{
    out->size = 0;
    buffer_printf(out, "COPY loaded_%s FROM STDIN;\n", table->name);
}

/* Chooses one record for each domain of a scan that the warehouse lacks. A domain that it has as
 * unknown gives way to the finished test of a resumed scan. */
static const char choose_records[] =
    "CREATE TEMPORARY TABLE chosen ON COMMIT DROP AS\n"
    "    SELECT DISTINCT ON (scan_id, domain) record, scan_id, domain,\n"
    "        d.outcome IS NOT NULL AS replaces\n"
    "    FROM loaded_domains l LEFT JOIN " PREFIX "domains d USING (scan_id, domain)\n"
    "    WHERE d.outcome IS NULL OR (d.outcome = 'unknown' AND l.outcome <> 'unknown')\n"
    "    ORDER BY scan_id, domain, l.outcome = 'unknown', record;\n"
    "ANALYZE chosen;\n";

/* Moves the rows into the real tables, in PL/pgSQL. Even IF NOT EXISTS needs the right to create.
 */
static void add_transfer(struct buffer *out)
{
    buffer_add_text(out, "ANALYZE loaded_domains, loaded_nameservers, loaded_messages;\n"
                         "PERFORM pg_advisory_xact_lock(hashtext('zonesweep'));\n");
    for (const struct flat_table *t = flat_tables; t < flat_tables + TABLE_COUNT; t++) {
        buffer_printf(out, "IF to_regclass('" PREFIX "%s') IS NULL THEN\n", t->name);
        add_definition(out, t, &dialects[0]);
        buffer_add_text(out, "END IF;\n");
    }
    buffer_add_text(out, choose_records);
    for (const struct flat_table *t = flat_tables; t < flat_tables + TABLE_COUNT; t++) {
        buffer_printf(out,
                      "DELETE FROM " PREFIX "%s WHERE (scan_id, domain) IN\n"
                      "    (SELECT scan_id, domain FROM chosen WHERE replaces);\n"
                      "INSERT INTO " PREFIX "%s (",
                      t->name, t->name);
        add_names(out, t);
        buffer_add_text(out, ")\n    SELECT ");
        add_names(out, t);
        buffer_printf(out, "\n    FROM loaded_%s WHERE record IN (SELECT record FROM chosen);\n",
                      t->name);
    }
}

/* Ends a block with the statements that would give the role just what it lacks. */
static void add_advice_on_rights(struct buffer *out)
{
    buffer_add_text(
        out,
        "EXCEPTION WHEN insufficient_privilege OR invalid_schema_name THEN\n"
        "RAISE E'%; nothing was loaded. An administrator can allow it:\\n%', SQLERRM, (\n"
        "    SELECT string_agg(DISTINCT format('GRANT %s TO %I;', what, current_user), E'\\n')\n"
        "    FROM (SELECT format('TEMPORARY ON DATABASE %I', current_database()) AS what\n"
        "          WHERE NOT has_database_privilege(current_database(), 'TEMPORARY')\n"
        "          UNION SELECT CASE WHEN to_regclass(name) IS NOT NULL\n"
        "              THEN 'SELECT, INSERT, DELETE ON ' || name\n"
        "              ELSE format('USAGE, CREATE ON SCHEMA %I', coalesce(current_schema(), "
        "'public')) END\n"
        "          FROM unnest(ARRAY[");
    for (enum table_id id = 0; id < TABLE_COUNT; id++)
        buffer_printf(out, "%s'" PREFIX "%s'", id ? ", " : "", flat_tables[id].name);
    buffer_add_text(
        out, "]) name, unnest(ARRAY['SELECT', 'INSERT', 'DELETE']) needed\n"
             "          WHERE NOT coalesce(has_table_privilege(to_regclass(name), needed),\n"
             "              has_schema_privilege(current_schema(), 'CREATE'), false)) lacking);\n");
}

/* The load is first rehearsed without rows and rolled back, so that what would fail after a night
 * fails at once. */
void sql_load_begin(struct buffer *out)
{
    static const char begin[] = "BEGIN;\n"
                                "SET LOCAL client_min_messages = warning;\n"
                                "SET LOCAL idle_in_transaction_session_timeout = 0;\n";
    buffer_printf(out, "\\set ON_ERROR_STOP on\n\\set QUIET on\n\\encoding UTF8\n%sDO $$ BEGIN\n",
                  begin);
    add_temporary_tables(out);
    add_transfer(out);
    add_advice_on_rights(out);
    buffer_printf(out, "END $$;\nROLLBACK;\n%s", begin);
    add_temporary_tables(out);
}

void sql_load_end(struct buffer *out, bool whole)
{
    out->size = 0;
    buffer_add_text(out, "DO $$ BEGIN\n");
    if (whole)
        add_transfer(out);
    else
        buffer_add_text(out, "RAISE 'zonesweep export failed; nothing was loaded';\n");
    buffer_printf(out, "END $$;\n%s;\n", whole ? "COMMIT" : "ROLLBACK");
}
