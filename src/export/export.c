/* Rows in each format, with text escaped for where it goes. */
#include "export/export.h"

#include <errno.h>

#include "base/csv.h"
#include "base/json.h"
#include "catalogue/message.h"
#include "export/sql.h"

enum {
    BATCH_SIZE = 1 << 20, /* of one table's rows; a COPY of this size costs no time to start */
};

/* Writes the characters from U+0080 to U+FFFF, some of which are controls, as JSON's escapes. */
static void add_visible_json(struct buffer *out, const char *json)
{
    for (const uint8_t *at = (const uint8_t *)json; *at; at++) {
        int more = (*at & 0xe0) == 0xc0 ? 1 : (*at & 0xf0) == 0xe0 ? 2 : 0;
        unsigned code = *at & 0x3fU >> more;
        for (int i = 0; i < more; i++)
            code = code << 6 | (*++at & 0x3f);
        if (more)
            buffer_printf(out, "\\u%04x", code);
        else
            buffer_add_char(out, (char)*at);
    }
}

static void add_csv(struct exporter *e, struct buffer *out, const struct column *column,
                    const char *text)
{
    if (!text || (column->type != COLUMN_TEXT && column->type != COLUMN_JSON)) {
        buffer_add_text(out, text ? text : "");
        return;
    }
    csv_add_text(out, text, column->type == COLUMN_TEXT ? text_for_terminal : add_visible_json,
                 &e->cell);
}

static void add_ndjson(struct buffer *out, const struct column *column, const char *text)
{
    jw_key(out, column->name);
    if (!text || column->type == COLUMN_TEXT || column->type == COLUMN_TIME ||
        column->type == COLUMN_DATE || column->type == COLUMN_JSON)
        jw_string(out, text);
    else
        buffer_add_text(out, text);
}

/* In COPY's text form, where no escaped value can end a field, a row or the data. */
static void add_copy(struct buffer *out, const char *text)
{
    buffer_add_text(out, text ? "\t" : "\t\\N");
    for (; text && *text; text++) {
        if (*text == '\\')
            buffer_add_text(out, "\\\\");
        else if ((uint8_t)*text < ' ')
            buffer_printf(out, "\\%03o", *text);
        else
            buffer_add_char(out, *text);
    }
}

static void add_cell(struct exporter *e, enum table_id table, const struct column *column,
                     const char *text)
{
    struct buffer *out = &e->rows[table];
    bool first = column == flat_tables[table].columns;
    if (e->format == EXPORT_CSV) {
        buffer_add_text(out, first ? "" : ",");
        add_csv(e, out, column, text);
    } else if (e->format == EXPORT_NDJSON) {
        if (first)
            jw_open(out, '{');
        add_ndjson(out, column, text);
    } else {
        if (first)
            buffer_add_number(out, (int64_t)e->records);
        add_copy(out, text);
    }
    if (!column[1].name)
        buffer_add_text(out, e->format == EXPORT_NDJSON ? "}\n" : "\n");
}

static bool add_rows(struct exporter *e, enum table_id table, struct error *error)
{
    size_t start = e->rows[table].size;
    for (size_t rows = row_source_start(&e->source, table); e->source.row < rows; e->source.row++) {
        COLUMNS_EACH (column, &flat_tables[table]) {
            const char *text;
            if (!row_source_cell(&e->source, column, &text, error)) {
                e->rows[table].size = start;
                return false;
            }
            add_cell(e, table, column, text);
        }
    }
    return true;
}

static void add_scan_row(struct exporter *e, struct scan_row *scan)
{
    COLUMNS_EACH (column, &flat_tables[TABLE_SCANS])
        add_cell(e, TABLE_SCANS, column, scan_row_cell(scan, column));
}

/* A record without a scan_id is a scan of its own, whose row need not wait for the end. */
static bool add_to_scan(struct exporter *e, struct scan_row *scan, struct error *error)
{
    bool good = scan_rows_count(&e->scans, scan, &e->source, error);
    if (e->source.result->scan_id)
        return good;
    if (good)
        add_scan_row(e, scan);
    scan_row_clear(scan);
    return good;
}

static void write_out(FILE *file, struct buffer *text)
{
    fputs(buffer_text(text), file);
    text->size = 0;
}

static void flush_rows(struct exporter *e, enum table_id table)
{
    if (!e->rows[table].size)
        return;
    if (e->format == EXPORT_POSTGRESQL) {
        sql_load_copy(&e->cell, &flat_tables[table]);
        write_out(e->files[table], &e->cell);
        buffer_add_text(&e->rows[table], "\\.\n");
    }
    write_out(e->files[table], &e->rows[table]);
}

void export_begin(struct exporter *exporter)
{
    if (exporter->format == EXPORT_POSTGRESQL) {
        exporter->files[TABLE_SCANS] = NULL; /* it counts for itself, with what it had before */
        sql_load_begin(&exporter->cell);
        write_out(exporter->files[TABLE_DOMAINS], &exporter->cell);
        fflush(exporter->files[TABLE_DOMAINS]); /* the first row may be long in coming */
    }
    for (enum table_id id = 0; exporter->format == EXPORT_CSV && id < TABLE_COUNT; id++)
        if (exporter->files[id])
            COLUMNS_EACH (column, &flat_tables[id])
                buffer_printf(&exporter->rows[id], "%s%c", column->name,
                              column[1].name ? ',' : '\n');
}

bool export_add(void *exporter, const struct result *result, size_t file, struct error *error)
{
    (void)file;
    struct exporter *e = exporter;
    struct scan_row *scan = scan_rows_find(&e->scans, result);
    if (!selection_takes(&e->selection, result))
        return true;
    e->records++;
    row_source_set(&e->source, result, scan_row_night(scan));
    for (enum table_id id = 0; id < TABLE_COUNT; id++) {
        if (!e->files[id])
            continue;
        if (!(id == TABLE_SCANS ? add_to_scan(e, scan, error) : add_rows(e, id, error)))
            return false;
        if (e->rows[id].size >= BATCH_SIZE)
            flush_rows(e, id);
        if (ferror(e->files[id]))
            return error_set(error, "cannot write the table %s: %s", flat_tables[id].name,
                             strerror(errno));
    }
    return true;
}

void export_end(struct exporter *exporter, bool whole)
{
    for (struct scan_row *scan = exporter->scans.first; whole && scan; scan = scan->next)
        if (scan->cells)
            add_scan_row(exporter, scan);
    scan_rows_free(&exporter->scans);
    for (enum table_id id = 0; id < TABLE_COUNT; id++) {
        if (whole)
            flush_rows(exporter, id);
        buffer_free(&exporter->rows[id]);
    }
    if (exporter->format == EXPORT_POSTGRESQL) {
        sql_load_end(&exporter->cell, whole);
        write_out(exporter->files[TABLE_DOMAINS], &exporter->cell);
    }
    buffer_free(&exporter->cell);
    buffer_free(&exporter->source.text);
}
