/* Cuts the sample at each separator, and counts. */
#include "input/list_survey.h"

#include <stdlib.h>

#include "input/fingerprint.h"

/* The fingerprints of each column's different values. */
typedef uint64_t values[ROW_CELLS_MAX][SAMPLE_ROWS_MAX];

static bool starts_as_host(struct span name)
{
    uint32_t number;
    span_take(&name, 'd');
    if (!span_starts(name, "ns"))
        return false;
    name = span_after(name, 2);
    span_take(&name, '-');
    span_take_number(&name, UINT32_MAX, &number);
    return span_take(&name, '.') && span_has(name, '.');
}

static bool is_in_url(const struct row *row, struct span name)
{
    for (const struct span *cell = row->cells; cell < row->cells + row->count; cell++)
        if (cell->size > name.size && memmem(cell->at, cell->size, name.at, name.size))
            return true;
    return false;
}

static void count_cell(struct column *column, uint64_t *seen, struct span cell,
                       enum likeness likeness)
{
    if (cell_is_url(cell)) {
        column->urls++;
        column->example = cell;
        return;
    }
    if (likeness == LIKE_NOTHING)
        return;
    uint64_t print = fingerprint_of(cell.at, cell.size).low;
    size_t at = 0;
    while (at < column->distinct && seen[at] != print)
        at++;
    seen[at] = print;
    column->distinct += at == column->distinct;
    if (!column->example.size)
        column->example = cell;
    if (likeness == LIKE_LABEL) {
        column->labels++;
        return;
    }
    column->domains++;
    column->hosts += starts_as_host(cell);
    column->digest += print;
}

/* Returns whether the row is a header. What stood above a header was a title, and is forgotten. */
static bool take_header(struct survey *survey, const struct row *row, size_t index)
{
    enum header_rank ranks[ROW_CELLS_MAX], top = HEADER_NONE, before = HEADER_NONE;
    size_t filled = 0;
    for (size_t i = 0; i < row->count; i++) {
        ranks[i] = header_rank(row->cells[i]);
        top = MAX_OF(top, ranks[i]);
        before = MAX_OF(before, survey->columns[i].rank);
        filled += row->cells[i].size > 0;
    }
    bool is_exact = top == HEADER_EXACT && (filled > 1 || survey->separator == NO_SEPARATOR);
    /* Below a header of several cells, bare labels may look like another. */
    if (!top || (top == HEADER_OTHER && filled < 2) ||
        (!is_exact && survey->header_cells > 1 && top <= before))
        return false;
    survey->header_cells = filled;
    for (size_t i = 0; i < survey->width; i++) {
        struct column *column = &survey->columns[i];
        *column = (struct column){0};
        if (i < row->count && ranks[i])
            *column = (struct column){.rank = ranks[i], .header = row->cells[i]};
        if (column->rank == HEADER_EXACT && !is_exact)
            column->rank = HEADER_MENTIONS_DOMAIN;
    }
    survey->is_headed = is_exact && filled > 1;
    if (is_exact)
        survey->first_data = index + 1;
    return true;
}

static void survey_row(struct survey *survey, values *seen, struct span line, size_t index)
{
    struct row row;
    enum likeness likeness[ROW_CELLS_MAX];
    row_cut(&row, line, survey->separator);
    survey->split_rows += row.count > 1;
    survey->width = MAX_OF(survey->width, row.count);
    bool has_domain = false, after_word = false;
    for (size_t i = 0; i < row.count; i++) {
        /* "my site.example" is a bad name, and not two columns. */
        bool named = survey->has_option || survey->columns[i].rank == HEADER_EXACT;
        likeness[i] = after_word && !named ? LIKE_NOTHING : cell_likeness(row.cells[i]);
        after_word |= survey->separator == ' ' && likeness[i] == LIKE_LABEL;
        has_domain |= likeness[i] == LIKE_DOMAIN;
    }
    if (has_domain)
        survey->first_data = MIN_OF(survey->first_data, index);
    if (index < MIN_OF(survey->first_data, HEADING_ROWS_MAX) && take_header(survey, &row, index))
        return;
    for (size_t i = 0; i < row.count; i++) {
        struct column *column = &survey->columns[i];
        count_cell(column, (*seen)[i], row.cells[i], likeness[i]);
        survey->has_mail |= span_has(row.cells[i], '@');
        column->in_urls += likeness[i] == LIKE_DOMAIN && is_in_url(&row, row.cells[i]);
        survey->most_domains = MAX_OF(survey->most_domains, column->domains);
    }
}

static void survey_take(struct survey *survey, const struct sample *sample, char separator,
                        bool has_option)
{
    values *seen = xmalloc(sizeof *seen);
    *survey = (struct survey){
        .separator = separator, .has_option = has_option, .first_data = sample->count};
    for (size_t i = 0; i < sample->count; i++)
        survey_row(survey, seen, sample->rows[i].text, i);
    free(seen);
}

/* Only a separator that half of the rows have is considered. */
void survey_best(struct survey *best, const struct sample *sample, bool has_option)
{
    struct survey other;
    survey_take(best, sample, NO_SEPARATOR, has_option);
    for (const char *separator = &ROW_SEPARATORS[1]; *separator && !best->is_headed; separator++) {
        survey_take(&other, sample, *separator, has_option);
        size_t rows = sample->count - (other.most_domains ? other.first_data : 0);
        if (2 * other.split_rows < rows)
            continue;
        bool wins_tie = *separator != ' ' && other.split_rows > best->split_rows &&
                        (!best->most_domains || other.split_rows >= rows);
        bool headed = other.is_headed && (*separator != ' ' || best->separator == NO_SEPARATOR) &&
                      other.split_rows > 1;
        if (headed || other.most_domains > best->most_domains ||
            (other.most_domains == best->most_domains && wins_tie))
            *best = other;
    }
}
