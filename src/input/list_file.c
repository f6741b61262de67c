/* Gives the domain of each row of a list. */
#include "input/list_file.h"

#include "dns/normalize.h"
#include "input/list_header.h"
#include "input/list_layout.h"
#include "input/list_row.h"

enum {
    SURE_ROWS = 20, /* after that many names with one ending, the start of that ending is a stub */
};

struct list {
    struct lines *lines;
    struct layout layout;
    uint64_t number; /* of the line at which the row starts */
    struct row row;
    struct buffer joined; /* a row of several lines */
    /* The rows so far, against which a last line without its end is judged. */
    size_t width; /* of the one before; 0 at first */
    bool had_label;
    struct buffer ending; /* the last label of the name before */
    uint64_t ending_rows; /* how many names in a row had it */
};

static bool take_name(struct list *list, struct span cell)
{
    const struct layout *layout = &list->layout;
    struct sink *sink = lines_sink(list->lines);
    char whole[CELL_NAME_SIZE];
    struct span suffix = span_of(sink->options->origin ? sink->options->origin : "");
    if (layout->has_suffix && layout->suffix_column < list->row.count &&
        list->row.cells[layout->suffix_column].size)
        suffix = list->row.cells[layout->suffix_column];
    size_t size = suffix.size ? cell_complete(cell, suffix, !layout->dotted, whole) : 0;
    if (size)
        cell = (struct span){whole, size};
    dname name[NAME_SIZE_MAX];
    struct name_problem problem;
    if (name_normalize_bytes(cell.at, cell.size, name, &problem))
        return sink_domain(sink, name);
    char excerpt[EXCERPT_SIZE], quote[NAME_QUOTE_SIZE];
    lines_warn(list->lines, list->number, "'%s' is no valid domain name: %s",
               excerpt_of(cell, excerpt), name_problem_text(&problem));
    return sink_bad_name(sink, name_quote(cell.at, cell.size, quote));
}

static bool is_same(struct span a, struct span b)
{
    return a.size == b.size && (!a.size || !memcmp(a.at, b.at, a.size));
}

/* Files that were joined repeat their header. Among bare labels, "domain" may be one of them. */
static bool is_header(const struct list *list, bool repeats_header, struct span cell)
{
    const struct layout *layout = &list->layout;
    bool has_labels = layout->has_suffix || lines_sink(list->lines)->options->origin;
    if (has_labels && list->number >= layout->first_line &&
        (list->row.count > 1 || !layout->dotted))
        return list->row.count > 1 && repeats_header;
    return (cell.size && is_same(cell, layout->header)) ||
           (!span_has(cell, '.') && header_rank(cell) == HEADER_EXACT);
}

/* What spreadsheets and databases put below a table. */
static bool is_footer(const struct layout *layout, struct span cell)
{
    return row_is_footer(cell) || (layout->dotted && layout->separator != NO_SEPARATOR &&
                                   span_is_one_of(cell, "total|totals|sum|"));
}

/* Empty for a bare label. */
static struct span ending_of(struct span name)
{
    const char *dot = memrchr(name.at, '.', name.size - 1);
    return span_after(name, dot ? (size_t)(dot + 1 - name.at) : name.size);
}

static void remember_row(struct list *list, struct span cell)
{
    struct span ending = ending_of(cell);
    list->width = list->row.count;
    list->had_label |= !ending.size;
    if (!is_same(ending, (struct span){list->ending.data, list->ending.size})) {
        list->ending.size = list->ending_rows = 0;
        buffer_add(&list->ending, ending.at, ending.size);
    }
    list->ending_rows++;
}

/* For a last line that has no end. Editors save such files too, so a name is dropped only where
 * the rows before show it to be a stub. */
static bool is_stub(const struct list *list, struct span cell)
{
    const struct layout *layout = &list->layout;
    const struct row *row = &list->row;
    struct span ending = ending_of(cell), before = {list->ending.data, list->ending.size};
    bool is_last = layout->column + 1 == row->count, is_short = row->count < list->width;
    if (layout->has_suffix && layout->suffix_column >= row->count)
        return true;
    if (!is_last)
        return false;
    bool is_table = layout->separator != ' ' && (layout->header.size || layout->column);
    if (row->open_quote || (is_short && is_table && (!ending.size || !is_same(ending, before))))
        return true;
    if (list->had_label)
        return false;
    return cell_likeness(cell) != LIKE_DOMAIN ||
           (list->ending_rows >= SURE_ROWS && ending.size < before.size &&
            !memcmp(ending.at, before.at, ending.size));
}

/* Warns of a last line without its end, unless it is like the rows before. False for a stub. */
static bool survives_abrupt_end(const struct list *list, struct span cell)
{
    char excerpt[EXCERPT_SIZE];
    if (is_stub(list, cell)) {
        lines_warn(list->lines, list->number,
                   "the file seems cut short: its last line has no line end, and '%s' is skipped",
                   excerpt_of(cell, excerpt));
        return false;
    }
    struct span ending = ending_of(cell);
    if (list->row.count < list->width || list->row.open_quote || !ending.size ||
        !is_same(ending, (struct span){list->ending.data, list->ending.size}))
        lines_note(list->lines, list->number,
                   "the last line has no line end, so the file may be cut short at '%s'",
                   excerpt_of(cell, excerpt));
    return true;
}

/* Takes the cell of the column, with an eye on the one after it. */
static bool take_cell(struct list *list, struct span cell)
{
    const struct layout *layout = &list->layout;
    if (layout->column + 1 == list->row.count || layout->header.size ||
        lines_sink(list->lines)->options->column)
        return take_name(list, cell);
    struct span next = list->row.cells[layout->column + 1];
    char excerpt[EXCERPT_SIZE];
    /* A word before a space is more likely half of a mistyped name than a top-level domain. */
    if (layout->separator == ' ' && layout->dotted && !span_has(cell, '.'))
        cell.size = (size_t)(next.at - cell.at) + next.size;
    else if (span_has(next, '.') && cell_likeness(next) == LIKE_DOMAIN &&
             (next.size != cell.size || memcmp(next.at, cell.at, cell.size)))
        lines_note(list->lines, list->number, "'%s' is not read: a line has one domain",
                   excerpt_of(next, excerpt));
    return take_name(list, cell);
}

static bool take_row(struct list *list, struct span line)
{
    const struct layout *layout = &list->layout;
    struct row *row = &list->row;
    bool repeats_header = is_same(line, layout->header_line);
    row_read(row, list->lines, line, layout->separator, &list->joined);
    if (list->number < layout->first_line) {
        char excerpt[EXCERPT_SIZE];
        if (layout->separator == NO_SEPARATOR && !is_header(list, repeats_header, row->cells[0]))
            lines_note(list->lines, list->number, "'%s' is taken to be a title",
                       excerpt_of(row->cells[0], excerpt));
        return true;
    }
    if (is_footer(layout, row->cells[0]))
        return true;
    if (layout->column >= row->count && lines_end_abruptly(list->lines)) {
        lines_warn(list->lines, list->number,
                   "the file seems cut short: its last line has no line end, and no domain");
        return true;
    }
    if (layout->column >= row->count || !row->cells[layout->column].size) {
        lines_warn(list->lines, list->number, "column %zu has no domain; the line is skipped",
                   layout->column + 1);
        return true;
    }
    struct span cell = row->cells[layout->column];
    if (is_header(list, repeats_header, cell) ||
        (list->width && lines_end_abruptly(list->lines) && !survives_abrupt_end(list, cell)))
        return true;
    remember_row(list, cell);
    return take_cell(list, cell);
}

static bool is_remark(const struct layout *layout, struct span line)
{
    if (line.at[0] != ';')
        return row_is_comment(line);
    /* Where semicolons separate, it may be a row whose first cell is empty. */
    return layout->separator != ';' || !layout->column || line.at[1] == ' ';
}

bool list_read(struct lines *lines, const struct sample *sample)
{
    struct list list = {.lines = lines};
    bool ok = layout_find(sample, lines, &list.layout);
    for (struct span line; ok && lines_next(lines, &line);) {
        list.number = lines->number;
        if (!row_is_blank(line) && !is_remark(&list.layout, line))
            ok = take_row(&list, line);
    }
    buffer_free(&list.joined);
    buffer_free(&list.ending);
    return ok && !lines->failed;
}
