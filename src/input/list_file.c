/* Gives the domain of each row of a list. */
#include "input/list_file.h"

#include "dns/normalize.h"
#include "input/list_layout.h"
#include "input/list_row.h"

enum {
    CELL_LINES_MAX = 100, /* a quotation mark that stays open for longer is a stray one */
};

struct list {
    struct lines *lines;
    struct layout layout;
    uint64_t number; /* of the line at which the row starts */
    struct row row;
    struct buffer joined; /* a row of several lines */
};

/* Whether the line closes a quoted cell as CSV does, right before a separator or its end. */
static bool closes_cell(struct span line, char separator, bool *well)
{
    for (size_t i = 0; i < line.size; i++) {
        if (line.at[i] != '"')
            continue;
        char next = line.at[++i];
        if (next != '"') {
            *well = next == separator || next == '\n';
            return true;
        }
    }
    return false;
}

/* Reads on while a quoted cell is open. If it does not close well, the line stands alone. */
static void join_lines(struct list *list, struct span line)
{
    struct lines *lines = list->lines;
    struct buffer *joined = &list->joined;
    char separator = list->layout.separator;
    size_t first_size = line.size;
    joined->size = 0;
    buffer_add(joined, line.at, line.size);
    struct line_mark mark = lines_hold(lines);
    bool well = true;
    for (int i = 0; well && list->row.open_quote && i < CELL_LINES_MAX; i++) {
        if (joined->size > LINE_SIZE_MAX || !lines_next(lines, &line))
            break;
        buffer_add_char(joined, '\n');
        buffer_add(joined, line.at, line.size);
        if (closes_cell(line, separator, &well))
            row_cut(&list->row, (struct span){joined->data, joined->size}, separator);
    }
    if (!well || list->row.open_quote) {
        lines_rewind(lines, mark);
        row_cut(&list->row, (struct span){joined->data, first_size}, separator);
    }
    lines_release(lines);
    /* Only a hold keeps lines, so a file of such rows must drop them here. */
    if (lines->next > LINE_SIZE_MAX)
        lines_forget(lines);
}

static bool take_name(struct list *list, struct span cell)
{
    struct sink *sink = lines_sink(list->lines);
    dname name[NAME_SIZE_MAX];
    struct name_problem problem;
    if (name_normalize_bytes(cell.at, cell.size, name, &problem))
        return sink_domain(sink, name, NULL);
    char excerpt[EXCERPT_SIZE], quote[NAME_QUOTE_SIZE];
    lines_warn(list->lines, list->number, "'%s' is no valid domain name: %s",
               excerpt_of(cell, excerpt), name_problem_text(&problem));
    return sink_bad_name(sink, name_quote(cell.at, cell.size, quote));
}

/* Files that were joined repeat their header. */
static bool is_header(const struct layout *layout, struct span cell)
{
    if (cell.size && cell.size == layout->header.size &&
        !memcmp(cell.at, layout->header.at, cell.size))
        return true;
    return !span_has(cell, '.') && header_is_exact(cell);
}

/* What spreadsheets and databases put below a table. */
static bool is_footer(const struct layout *layout, struct span cell)
{
    uint32_t count;
    if (span_take(&cell, '('))
        return span_take_number(&cell, UINT32_MAX, &count) && span_starts(cell, " row");
    return layout->dotted && layout->separator != NO_SEPARATOR &&
           span_is_one_of(cell, "total|totals|sum|");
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
    row_cut(row, line, layout->separator);
    if (row->open_quote && layout->separator != NO_SEPARATOR && layout->separator != ' ')
        join_lines(list, line);
    if (list->number < layout->first_line) {
        char excerpt[EXCERPT_SIZE];
        if (layout->separator == NO_SEPARATOR && !is_header(layout, row->cells[0]))
            lines_note(list->lines, list->number, "'%s' is taken to be a title",
                       excerpt_of(row->cells[0], excerpt));
        return true;
    }
    if (is_footer(layout, row->cells[0]))
        return true;
    if (layout->column >= row->count || !row->cells[layout->column].size) {
        lines_warn(list->lines, list->number, "column %zu has no domain; the line is skipped",
                   layout->column + 1);
        return true;
    }
    struct span cell = row->cells[layout->column];
    return is_header(layout, cell) || take_cell(list, cell);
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
    return ok && !lines->failed;
}
