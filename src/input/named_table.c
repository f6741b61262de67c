/* Finds a table's header, and gives the wanted cells of each row. */
#include "input/named_table.h"

#include <iconv.h>
#include <inttypes.h>

#include "dns/normalize.h"
#include "input/list_header.h"
#include "input/list_row.h"

#define ABSENT SIZE_MAX

struct reading {
    const struct named_column *columns;
    size_t count;
    bool (*each)(void *context, const struct named_row *row, struct error *error);
    void *context;
    /* Of the file at hand. */
    char separator;
    size_t places[NAMED_COLUMNS_MAX], width;
    struct buffer header; /* its line */
    bool said_legacy;
    struct row row;
    struct buffer joined, cells[NAMED_COLUMNS_MAX];
};

/* 0 if the cell is not the column's header; else the lower, the better. */
static size_t header_match(struct span cell, const struct named_column *column)
{
    struct buffer names = {0};
    buffer_printf(&names, "%s|%s", column->name, column->aliases ? column->aliases : "");
    size_t match = 0, tried = 0;
    char name[64];
    for (size_t i = 0, size = 0; i < names.size && !match; i++) {
        if (!strchr(" _-", names.data[i]) && size < sizeof name - 1)
            name[size++] = names.data[i];
        if (names.data[i] != '|')
            continue;
        name[size] = 0;
        size = 0;
        tried++;
        match = header_is_one_of(cell, name) ? tried : 0;
    }
    buffer_free(&names);
    return match;
}

/* Returns how many of the columns that are needed the row names. */
static size_t place_columns(struct reading *r)
{
    size_t found = 0;
    bool taken[ROW_CELLS_MAX] = {false};
    for (size_t k = 0; k < r->count; k++) {
        size_t best = SIZE_MAX;
        r->places[k] = ABSENT;
        for (size_t i = 0; i < r->row.count; i++) {
            size_t match = taken[i] ? 0 : header_match(r->row.cells[i], &r->columns[k]);
            if (match && match < best) {
                best = match;
                r->places[k] = i;
            }
        }
        if (r->places[k] != ABSENT)
            taken[r->places[k]] = true;
        found += r->places[k] != ABSENT && !r->columns[k].optional;
    }
    return found;
}

static size_t needed_count(const struct reading *r)
{
    size_t count = 0;
    for (size_t k = 0; k < r->count; k++)
        count += !r->columns[k].optional;
    return count;
}

/* Cuts the line at each separator until `fits` takes the row. */
static bool try_separators(struct reading *r, struct span line, bool (*fits)(struct reading *r))
{
    for (const char *separator = &ROW_SEPARATORS[1]; *separator; separator++) {
        r->separator = *separator;
        row_cut(&r->row, line, r->separator);
        r->width = r->row.count;
        if (fits(r))
            return true;
    }
    return false;
}

static bool is_header(struct reading *r)
{
    return place_columns(r) == needed_count(r);
}

/* A name or an address shows that the row is no header. */
static bool is_bare_row(struct reading *r)
{
    bool has_data = false;
    for (size_t i = 0; i < r->row.count; i++)
        has_data |= cell_likeness(r->row.cells[i]) == LIKE_DOMAIN || span_has(r->row.cells[i], '@');
    for (size_t k = 0, place = 0; k < r->count; k++)
        r->places[k] = r->columns[k].optional ? ABSENT : place++;
    return has_data && r->row.count == needed_count(r);
}

static bool lacks_header(const struct reading *r, const struct lines *lines, const char *first)
{
    struct buffer names = {0};
    for (size_t k = 0; k < r->count; k++)
        if (!r->columns[k].optional)
            buffer_printf(&names, "%s'%s'", names.size ? " and " : "", r->columns[k].name);
    error_set(lines->stream->error,
              "%s needs a header with the columns %s; it starts with '%.200s'", lines->stream->name,
              buffer_text(&names), first);
    buffer_free(&names);
    return false;
}

/* Leaves the lines at the first row of data. */
static bool find_header(struct reading *r, struct lines *lines)
{
    struct line_mark start = lines_hold(lines);
    char first[NAME_QUOTE_SIZE] = "";
    bool found = false, is_bare = false;
    char bare_separator = 0;
    r->header.size = 0;
    struct span line;
    for (int rows = 0; !found && rows < HEADING_ROWS_MAX && lines_next(lines, &line);) {
        bool has_text = !row_is_blank(line);
        found = has_text &&
                try_separators(r, span_starts(line, "# ") ? span_after(line, 2) : line, is_header);
        if (found)
            buffer_add(&r->header, line.at, line.size);
        if (!found && has_text && !row_is_comment(line) && !rows++) {
            name_quote(line.at, line.size, first);
            is_bare = try_separators(r, line, is_bare_row);
            bare_separator = r->separator;
        }
        if (!rows) { /* so that comments take no memory */
            lines_forget(lines);
            start = (struct line_mark){lines->next, lines->number};
        } else if (lines->next > LINE_SIZE_MAX) {
            break;
        }
    }
    if (!found && is_bare) {
        lines_rewind(lines, start);
        r->separator = bare_separator;
        r->width = needed_count(r);
        is_bare_row(r);
    }
    lines_release(lines);
    return !lines->failed && (found || is_bare || !first[0] || lacks_header(r, lines, first));
}

static void add_windows_1252(struct buffer *out, struct span text)
{
    iconv_t converter = iconv_open("UTF-8", "CP1252");
    bool works = (intptr_t)converter != -1;
    char *from = (char *)text.at;
    for (size_t left = text.size; left;) {
        size_t room = 3 * left;
        char *to = buffer_room(out, room);
        if (works)
            iconv(converter, &from, &left, &to, &room);
        out->size = (size_t)(to - out->data);
        if (left) {
            buffer_add_text(out, "\xef\xbf\xbd");
            from++;
            left--;
        }
    }
    if (works)
        iconv_close(converter);
}

/* Undoubles quotation marks, and makes a plain space of a no-break one or a control character. */
static const char *cell_text(struct reading *r, const struct lines *lines, struct span cell,
                             struct buffer *out)
{
    out->size = 0;
    if (text_is_utf8(cell.at, cell.size)) {
        buffer_add(out, cell.at, cell.size);
    } else {
        if (!r->said_legacy)
            say("%s:%" PRIu64 ": this is not UTF-8, and is read as Windows-1252",
                lines->stream->name, lines->number);
        r->said_legacy = true;
        add_windows_1252(out, cell);
    }
    size_t size = 0;
    for (size_t i = 0; i < out->size; i++) {
        char c = out->data[i];
        i += c == '"' && i + 1 < out->size && out->data[i + 1] == '"';
        bool no_break = c == '\xc2' && i + 1 < out->size && out->data[i + 1] == '\xa0';
        i += no_break;
        bool is_space = no_break || (uint8_t)c <= ' ';
        if (size || !is_space)
            out->data[size++] = (char)(is_space ? ' ' : c);
    }
    while (size && out->data[size - 1] == ' ')
        size--;
    out->size = size;
    return span_is_one_of(cell, "\\N|NULL|#N/A|") ? "" : buffer_text(out);
}

static bool take_row(struct reading *r, struct lines *lines, struct span line)
{
    struct row *row = &r->row;
    struct named_row given = {.file = lines->stream->name, .line = lines->number};
    row->has_words = true;
    row_read(row, lines, line, r->separator, &r->joined);
    if (row_is_footer(row->cells[0]))
        return true;
    if (lines_end_abruptly(lines) && (row->count < r->width || row->open_quote)) {
        say("%s:%" PRIu64 ": the file seems cut short: its last line is incomplete, and is skipped",
            given.file, given.line);
        return true;
    }
    /* Where spaces separate, the last column has the rest of the line. */
    if (r->separator == ' ' && row->count > r->width) {
        struct span *last = &row->cells[r->width - 1], end = row->cells[row->count - 1];
        last->size = (size_t)(end.at - last->at) + end.size;
    }
    for (size_t k = 0; k < r->count; k++)
        given.cells[k] = r->places[k] < row->count
                             ? cell_text(r, lines, row->cells[r->places[k]], &r->cells[k])
                             : "";
    struct error cause;
    return r->each(r->context, &given, &cause) || lines_fail(lines, given.line, "%s", cause.text);
}

static bool read_table(void *context, struct lines *lines)
{
    struct reading *r = context;
    bool ok = find_header(r, lines);
    for (struct span line; ok && lines_next(lines, &line);) {
        /* Files that were joined repeat their header. */
        bool is_repeat =
            line.size && line.size == r->header.size && !memcmp(line.at, r->header.data, line.size);
        bool has_empty_start = r->separator == ';' && line.at[0] == ';' && line.at[1] != ' ';
        if (!is_repeat && !row_is_blank(line) && (has_empty_start || !row_is_comment(line)))
            ok = take_row(r, lines, line);
    }
    return ok;
}

bool named_table_read(const char *path, const struct named_column *columns, size_t count,
                      bool (*each)(void *context, const struct named_row *row, struct error *error),
                      void *context, struct error *error)
{
    struct reading r = {.columns = columns, .count = count, .each = each, .context = context};
    bool ok = lines_of_file(path, "a table", read_table, &r, error);
    buffer_free(&r.header);
    buffer_free(&r.joined);
    for (size_t k = 0; k < count; k++)
        buffer_free(&r.cells[k]);
    return ok;
}
