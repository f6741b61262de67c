/* The statements that migrate and load PostgreSQL. Most are PL/pgSQL, for a DO block. */
#include "export/sql.h"

static void add_names(struct buffer *out, const struct flat_table *table, char quote)
{
    COLUMNS_EACH (column, table)
        buffer_printf(out, "%c%s%c%s", quote, column->name, quote, column[1].name ? ", " : "");
}

/* Rows go to temporary tables first, so that a night-long pipe holds no lock on the real ones. */
static void add_temporary_tables(struct buffer *out)
{
    for (const struct flat_table *t = flat_tables; t < flat_tables + TABLE_SCANS; t++) {
        buffer_printf(out, "CREATE TEMPORARY TABLE loaded_%s (\n    record bigint,", t->name);
        sql_columns(out, t);
        buffer_add_text(out, "\n) ON COMMIT DROP;\n");
    }
}

void sql_load_copy(struct buffer *out, const struct flat_table *table)
{
    out->size = 0;
    buffer_printf(out, "COPY loaded_%s FROM STDIN;\n", table->name);
}

/* Makes the rows of some scans anew from their domains, which several loads may have brought. */
static void add_recount(struct buffer *out, const char *scan_ids)
{
    static const char *const functions[] = {
        [TOTAL_MIN] = "min", [TOTAL_MAX] = "max", [TOTAL_SUM] = "sum", [TOTAL_COUNT] = "count"};
    buffer_printf(out,
                  "DELETE FROM " SQL_PREFIX "scans WHERE scan_id IN (%s);\n"
                  "INSERT INTO " SQL_PREFIX "scans (",
                  scan_ids);
    add_names(out, &flat_tables[TABLE_SCANS], '"');
    buffer_add_text(out, ") SELECT");
    COLUMNS_EACH (column, &flat_tables[TABLE_SCANS]) {
        const struct total *total = &column->total;
        buffer_printf(out, "\n    %s(\"%s\")", functions[total->kind], total->of);
        if (total->equals)
            buffer_printf(out, " FILTER (WHERE \"%s\" = '%s')", total->of, total->equals);
        buffer_add_text(out, column[1].name ? "," : "");
    }
    buffer_printf(out, "\n    FROM " SQL_PREFIX "domains WHERE scan_id IN (%s) GROUP BY scan_id;\n",
                  scan_ids);
}

void sql_adopt_old_rows(struct buffer *out)
{
    buffer_add_text(
        out, "DECLARE old_id text; old_night date; BEGIN\n"
             "FOR old_id, old_night IN\n"
             "    SELECT scan_id, coalesce(min(s.night), (min(d.time) AT TIME ZONE 'UTC')::date)\n"
             "    FROM " SQL_PREFIX "domains d LEFT JOIN " SQL_PREFIX "scans s USING (scan_id)\n"
             "    WHERE d.night IS NULL AND d.diagnosed IS NULL GROUP BY scan_id ORDER BY 2\n"
             "LOOP\n");
    for (enum table_id id = 0; id <= TABLE_MESSAGES; id++)
        buffer_printf(out,
                      "UPDATE " SQL_PREFIX "%s SET night = old_night%s\n"
                      "    WHERE scan_id = old_id AND night IS NULL;\n",
                      flat_tables[id].name,
                      id == TABLE_DOMAINS ? ", diagnosed = coalesce(diagnosed, false)" : "");
    add_recount(out, "old_id");
    buffer_add_text(out, "END LOOP;\nEND;\n");
}

/* Opens a block, and finds out whether a table, a column or a view is missing. */
static void add_block_start(struct buffer *out)
{
    buffer_add_text(out, "DO $$ DECLARE\ntables text[] = ARRAY[");
    for (enum table_id id = 0; id < TABLE_COUNT; id++)
        buffer_printf(out, "%s'" SQL_PREFIX "%s'", id ? ", " : "", flat_tables[id].name);
    buffer_add_text(out, "];\nrelations text[] = tables || ARRAY[");
    sql_view_names(out);
    buffer_add_text(
        out, "];\n"
             "not_owned regclass[] = ARRAY(SELECT oid FROM pg_class, unnest(relations) name\n"
             "    WHERE oid = to_regclass(name) AND NOT pg_has_role(relowner, 'USAGE'));\n"
             "outdated boolean = EXISTS (SELECT FROM unnest(relations) name WHERE "
             "to_regclass(name) IS NULL)");
    for (enum table_id id = 0; id < TABLE_COUNT; id++) {
        buffer_printf(out,
                      "\n    OR NOT ARRAY(SELECT attname::text FROM pg_attribute\n"
                      "        WHERE attrelid = to_regclass('" SQL_PREFIX "%s')) @> ARRAY[",
                      flat_tables[id].name);
        add_names(out, &flat_tables[id], '\'');
        buffer_add_text(out, "]");
    }
    buffer_add_text(out, ";\nBEGIN\n");
}

/* Even IF NOT EXISTS needs the rights, so nothing is tried unless something is missing. A rehearsal
 * leaves out the steps that read whole tables: an owner may take them. Release 0.1.0 can still load
 * a migrated warehouse, so every load that may update looks for its rows. */
static void add_migration(struct buffer *out, bool rehearsal)
{
    buffer_add_text(out,
                    "IF outdated THEN\n"
                    "IF cardinality(not_owned) > 0 THEN\n"
                    "    RAISE insufficient_privilege USING MESSAGE =\n"
                    "        'the warehouse needs a migration, which only its owner may make';\n"
                    "END IF;\n");
    sql_tables(out);
    sql_views(out);
    buffer_add_text(out, "END IF;\n");
    if (rehearsal)
        return;
    buffer_add_text(out, "IF (SELECT bool_and(has_table_privilege(name, 'UPDATE')) FROM "
                         "unnest(tables) name) THEN\n");
    sql_adopt_old_rows(out);
    buffer_add_text(out, "END IF;\nIF outdated THEN\n");
    sql_indexes(out);
    buffer_add_text(out, "END IF;\n");
}

/* Chooses one record for each domain of a scan that the warehouse lacks. A domain that it has as
 * unknown gives way to the finished test of a resumed scan, and one that release 0.1.0 loaded
 * without its diagnosis to the whole record. */
static const char choose_records[] =
    "CREATE TEMPORARY TABLE chosen ON COMMIT DROP AS\n"
    "    SELECT DISTINCT ON (scan_id, domain) record, scan_id, domain,\n"
    "        d.outcome IS NOT NULL AS replaces\n"
    "    FROM loaded_domains l LEFT JOIN " SQL_PREFIX "domains d USING (scan_id, domain)\n"
    "    WHERE d.outcome IS NULL OR (l.outcome <> 'unknown'\n"
    "        AND (d.outcome = 'unknown' OR (l.diagnosed AND d.diagnosed IS NOT TRUE)))\n"
    "    ORDER BY scan_id, domain, l.outcome = 'unknown', record;\n"
    "ANALYZE chosen;\n";

/* Moves the rows into the real tables. A scan that is there already keeps its night. */
static void add_transfer(struct buffer *out)
{
    for (const struct flat_table *t = flat_tables; t < flat_tables + TABLE_SCANS; t++)
        buffer_printf(out,
                      "ANALYZE loaded_%s;\n"
                      "UPDATE loaded_%s l SET night = s.night FROM " SQL_PREFIX "scans s\n"
                      "    WHERE l.scan_id = s.scan_id AND l.night <> s.night;\n",
                      t->name, t->name);
    buffer_add_text(out, choose_records);
    for (const struct flat_table *t = flat_tables; t < flat_tables + TABLE_SCANS; t++) {
        buffer_printf(out,
                      "DELETE FROM " SQL_PREFIX "%s WHERE (scan_id, domain) IN\n"
                      "    (SELECT scan_id, domain FROM chosen WHERE replaces);\n"
                      "INSERT INTO " SQL_PREFIX "%s (",
                      t->name, t->name);
        add_names(out, t, '"');
        buffer_add_text(out, ")\n    SELECT ");
        add_names(out, t, '"');
        buffer_printf(out, "\n    FROM loaded_%s WHERE record IN (SELECT record FROM chosen);\n",
                      t->name);
    }
    add_recount(out, "SELECT DISTINCT scan_id FROM chosen");
}

/* Ends a block with the statements that would give the role just what it lacks. */
static const char advice_on_rights[] =
    "EXCEPTION WHEN insufficient_privilege OR invalid_schema_name THEN\n"
    "RAISE E'%; nothing was loaded. An administrator can allow it:\\n%', SQLERRM, "
    "concat_ws(E'\\n', (\n"
    "    SELECT string_agg(format('GRANT %s TO %I;', what, current_user), E'\\n' ORDER BY what)\n"
    "    FROM (SELECT format('TEMPORARY ON DATABASE %I', current_database()) AS what\n"
    "          WHERE NOT has_database_privilege(current_database(), 'TEMPORARY')\n"
    "          UNION SELECT format('USAGE, CREATE ON SCHEMA %I',\n"
    "                              coalesce(current_schema(), 'public'))\n"
    "          WHERE outdated AND has_schema_privilege(current_schema(), 'CREATE') IS NOT TRUE\n"
    "          UNION SELECT 'SELECT, INSERT, DELETE ON ' || name\n"
    "          FROM unnest(tables) name, unnest(ARRAY['SELECT', 'INSERT', 'DELETE']) needed\n"
    "          WHERE NOT has_table_privilege(to_regclass(name), needed)\n"
    "              AND NOT (outdated AND to_regclass(name) = ANY (not_owned))) lacking\n"
    "    ), (\n"
    "    SELECT string_agg(format('ALTER TABLE %s OWNER TO %I;', name, current_user), E'\\n') ||\n"
    "        E'\\nOr the owner migrates it: zonesweep export --definitions postgresql | psql'\n"
    "    FROM unnest(not_owned) name WHERE outdated));\n";

/* The lock comes before the look at what is missing, since another load may be adding that. */
static void add_load(struct buffer *out, bool rehearsal)
{
    buffer_add_text(out,
                    "DO $$ BEGIN PERFORM pg_advisory_xact_lock(hashtext('zonesweep')); END $$;\n");
    add_block_start(out);
    if (rehearsal)
        add_temporary_tables(out);
    add_migration(out, rehearsal);
    add_transfer(out);
    buffer_printf(out, "%sEND $$;\n%s;\n", rehearsal ? advice_on_rights : "",
                  rehearsal ? "ROLLBACK" : "COMMIT");
}

/* The load is first rehearsed without rows and rolled back, so that what would fail after a night
 * fails at once. */
void sql_load_begin(struct buffer *out)
{
    static const char begin[] = "BEGIN;\n"
                                "SET LOCAL client_min_messages = warning;\n"
                                "SET LOCAL idle_in_transaction_session_timeout = 0;\n";
    buffer_printf(out, "\\set ON_ERROR_STOP on\n\\set QUIET on\n\\encoding UTF8\n%s", begin);
    add_load(out, true);
    buffer_add_text(out, begin);
    add_temporary_tables(out);
}

void sql_load_end(struct buffer *out, bool whole)
{
    out->size = 0;
    if (whole)
        add_load(out, false);
    else
        buffer_add_text(out, "DO $$ BEGIN\nRAISE 'zonesweep export failed; nothing was loaded';\n"
                             "END $$;\nROLLBACK;\n");
}
