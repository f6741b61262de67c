/* Rows in each format, with text escaped for where it goes. */
#include "export/export.h"

#include <errno.h>

#include "base/csv.h"
#include "base/json.h"
#include "catalogue/message.h"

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
    buffer_add_text(out, column == flat_tables[e->source.table].columns ? "" : ",");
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
        column->type == COLUMN_JSON)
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

static bool add_row(struct exporter *e, struct error *error)
{
    struct buffer *out = &e->rows[e->source.table];
    size_t start = out->size;
    if (e->format == EXPORT_NDJSON)
        jw_open(out, '{');
    if (e->format == EXPORT_POSTGRESQL)
        buffer_add_number(out, (int64_t)e->records);
    COLUMNS_EACH (column, &flat_tables[e->source.table]) {
        const char *text;
        if (!row_source_cell(&e->source, column, &text, error)) {
            out->size = start;
            return false;
        }
        if (e->format == EXPORT_CSV)
            add_csv(e, out, column, text);
        else if (e->format == EXPORT_NDJSON)
            add_ndjson(out, column, text);
        else
            add_copy(out, text);
    }
    buffer_add_text(out, e->format == EXPORT_NDJSON ? "}\n" : "\n");
    return true;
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
    e->records++;
    for (enum table_id id = 0; id < TABLE_COUNT; id++) {
        if (!e->files[id])
            continue;
        for (size_t rows = row_source_start(&e->source, result, id); e->source.row < rows;
             e->source.row++)
            if (!add_row(e, error))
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
