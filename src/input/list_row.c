/* The cells of a row. */
#include "input/list_row.h"

#include "dns/normalize.h"

enum {
    CELL_LINES_MAX = 100, /* a quotation mark that stays open for longer is a stray one */
};

static struct span trimmed(struct span text)
{
    text.size = name_trim(&text.at, text.size);
    return text;
}

static bool is_space(char c)
{
    return c == ' ' || c == '\t';
}

static bool separates(char c, char separator)
{
    return separator == ' ' ? is_space(c) : c == separator && c != NO_SEPARATOR;
}

static struct span after_padding(struct span text, char separator)
{
    while (text.size && is_space(text.at[0]) && (separator == ' ' || text.at[0] != separator))
        text = span_after(text, 1);
    return text;
}

/* A remark starts with '#', or in a list without columns also with ';' or '//' after a space. */
static struct span without_remark(struct span cell, char separator)
{
    for (size_t i = 1; i < cell.size; i++) {
        if (cell.at[i] != '#' && cell.at[i] != ';' && cell.at[i] != '/')
            continue;
        bool spaced = is_space(cell.at[i - 1]);
        if (cell.at[i] == '#'
                ? spaced || separator == NO_SEPARATOR
                : spaced && (cell.at[i] == ';' || span_starts(span_after(cell, i), "//")))
            return (struct span){cell.at, i};
    }
    return cell;
}

/* The place of the closing quotation mark, or text.size. Two in a row stand for one. */
static size_t closing_quote(struct span text)
{
    size_t at = 1;
    while (at < text.size && (text.at[at] != '"' || span_starts(span_after(text, at), "\"\"")))
        at += text.at[at] == '"' ? 2 : 1;
    return at;
}

static struct span unquoted(struct span cell)
{
    if (span_starts(cell, "=\"")) /* how spreadsheets are made to keep text as it is */
        cell = span_after(cell, 1);
    if (cell.size >= 2 && (cell.at[0] == '"' || cell.at[0] == '\'') &&
        cell.at[cell.size - 1] == cell.at[0])
        return trimmed((struct span){cell.at + 1, cell.size - 2});
    return cell;
}

/* Takes a cell, up to its separator. */
static struct span take_cell(struct span *line, char separator, struct row *row)
{
    size_t quoted = 0, end;
    if (span_starts(*line, "\"")) {
        quoted = closing_quote(*line);
        row->open_quote |= quoted == line->size;
        quoted = quoted == line->size ? 0 : quoted;
    }
    for (end = quoted; end < line->size && !separates(line->at[end], separator);)
        end++;
    struct span tail = {line->at + quoted, end - quoted}, plain = without_remark(tail, separator);
    /* In "Names #1" and "Smith ; Sons" there is no remark. */
    if (!row->has_words || (end == line->size && span_starts(span_after(tail, plain.size), "# ")))
        tail = plain;
    struct span cell = trimmed((struct span){line->at, quoted + tail.size});
    *line = span_after(*line, end);
    if (separator == NO_SEPARATOR && cell.size && span_has(span_of(",;"), cell.at[cell.size - 1]))
        cell = trimmed((struct span){cell.at, cell.size - 1});
    return unquoted(cell);
}

static void cut(struct row *row, struct span line, char separator)
{
    row->count = 0;
    row->open_quote = false;
    if (separator == ' ')
        line = trimmed(without_remark(line, separator));
    for (;; line = span_after(line, 1)) {
        line = after_padding(line, separator);
        struct span cell = take_cell(&line, separator, row);
        if (row->count < ROW_CELLS_MAX)
            row->cells[row->count++] = cell;
        if (!line.size)
            return;
    }
}

void row_cut(struct row *row, struct span line, char separator)
{
    row->has_words = false;
    cut(row, line, separator);
}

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
static void join_lines(struct row *row, struct lines *lines, struct span line, char separator,
                       struct buffer *joined)
{
    size_t first_size = line.size;
    joined->size = 0;
    buffer_add(joined, line.at, line.size);
    struct line_mark mark = lines_hold(lines);
    bool well = true;
    for (int i = 0; well && row->open_quote && i < CELL_LINES_MAX; i++) {
        if (joined->size > LINE_SIZE_MAX || !lines_next(lines, &line))
            break;
        buffer_add_char(joined, '\n');
        buffer_add(joined, line.at, line.size);
        if (closes_cell(line, separator, &well))
            cut(row, (struct span){joined->data, joined->size}, separator);
    }
    if (!well || row->open_quote) {
        lines_rewind(lines, mark);
        cut(row, (struct span){joined->data, first_size}, separator);
    }
    lines_release(lines);
    /* Only a hold keeps lines, so a file of such rows must drop them here. */
    if (lines->next > LINE_SIZE_MAX)
        lines_forget(lines);
}

void row_read(struct row *row, struct lines *lines, struct span line, char separator,
              struct buffer *joined)
{
    cut(row, line, separator);
    if (row->open_quote && separator != NO_SEPARATOR && separator != ' ')
        join_lines(row, lines, line, separator, joined);
}

bool row_is_blank(struct span line)
{
    line = trimmed(line);
    for (size_t i = 0; i < line.size; i++)
        if (!span_has(span_of(" \t\f\v,;|\"-=+:"), line.at[i]))
            return false;
    return true;
}

/* What follows a '#' that is a cell: the header of ranks, or a spreadsheet's error value. */
static bool is_hash_cell(struct span rest)
{
    size_t size = 0;
    while (size < rest.size && !span_has(span_of(",;\t"), rest.at[size]))
        size++;
    if (size == rest.size)
        return false;
    if (!size)
        return rest.at[0] != '\t';
    return span_is_one_of((struct span){rest.at, size}, "n/a|ref!|div/0!|value!|name?|num!|null!|");
}

bool row_is_comment(struct span line)
{
    line = trimmed(line);
    if (span_take(&line, '#'))
        return !is_hash_cell(line);
    if (!span_starts(line, ";"))
        return span_starts(line, "//");
    /* A row whose first cells are empty has no space after them, and more cells. */
    while (span_take(&line, ';'))
        ;
    return !line.size || is_space(line.at[0]) || !span_has(line, ';');
}

bool row_is_footer(struct span first_cell)
{
    uint32_t count;
    return span_take(&first_cell, '(') && span_take_number(&first_cell, UINT32_MAX, &count) &&
           span_starts(first_cell, " row");
}

bool cell_is_url(struct span cell)
{
    const char *slash = cell.size ? memchr(cell.at, '/', cell.size) : NULL;
    if (!slash || span_has(cell, ' '))
        return false;
    return span_contains(cell, "://") ||
           cell_likeness((struct span){cell.at, (size_t)(slash - cell.at)}) == LIKE_DOMAIN;
}

size_t cell_complete(struct span cell, struct span suffix, bool is_relative,
                     char text[CELL_NAME_SIZE])
{
    dname name[NAME_SIZE_MAX], zone[NAME_SIZE_MAX];
    span_take(&suffix, '.');
    if (!cell.size || cell.at[cell.size - 1] == '.' ||
        cell.size + suffix.size + 1 >= CELL_NAME_SIZE || (!is_relative && span_has(cell, '.')) ||
        !name_normalize_bytes(suffix.at, suffix.size, zone, NULL) || name_is_root(zone) ||
        (name_normalize_bytes(cell.at, cell.size, name, NULL) && name_is_within(name, zone) &&
         !(is_relative && name_equal(name, zone))))
        return 0;
    memcpy(text, cell.at, cell.size);
    text[cell.size] = '.';
    memcpy(text + cell.size + 1, suffix.at, suffix.size);
    return cell.size + 1 + suffix.size;
}

enum likeness cell_likeness(struct span cell)
{
    dname name[NAME_SIZE_MAX];
    if (!name_normalize_bytes(cell.at, cell.size, name, NULL) || name_is_root(name))
        return LIKE_NOTHING;
    const dname *last = name_suffix(name, 1);
    if (last[0] < 2 || last[1] < 'a' || memchr(last + 1, '/', last[0]))
        return LIKE_NOTHING;
    return last == name ? LIKE_LABEL : LIKE_DOMAIN;
}
