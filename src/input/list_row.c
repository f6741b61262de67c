/* The cells of a row. */
#include "input/list_row.h"

#include "dns/normalize.h"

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
static struct span take_cell(struct span *line, char separator, bool *open_quote)
{
    size_t quoted = 0, end;
    if (span_starts(*line, "\"")) {
        quoted = closing_quote(*line);
        *open_quote |= quoted == line->size;
        quoted = quoted == line->size ? 0 : quoted;
    }
    for (end = quoted; end < line->size && !separates(line->at[end], separator);)
        end++;
    struct span tail = without_remark((struct span){line->at + quoted, end - quoted}, separator);
    struct span cell = trimmed((struct span){line->at, quoted + tail.size});
    *line = span_after(*line, end);
    if (separator == NO_SEPARATOR && cell.size && span_has(span_of(",;"), cell.at[cell.size - 1]))
        cell = trimmed((struct span){cell.at, cell.size - 1});
    return unquoted(cell);
}

void row_cut(struct row *row, struct span line, char separator)
{
    row->count = 0;
    row->open_quote = false;
    if (separator == ' ')
        line = trimmed(without_remark(line, separator));
    for (;; line = span_after(line, 1)) {
        line = after_padding(line, separator);
        struct span cell = take_cell(&line, separator, &row->open_quote);
        if (row->count < ROW_CELLS_MAX)
            row->cells[row->count++] = cell;
        if (!line.size)
            return;
    }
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
