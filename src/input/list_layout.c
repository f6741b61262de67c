/* Tells the layout of a list from its first rows. */
#include "input/list_layout.h"

#include "input/list_survey.h"

static bool find_named_column(const struct sample *sample, const char *name, struct layout *layout)
{
    for (size_t i = 0; i < MIN_OF(sample->count, HEADING_ROWS_MAX); i++) {
        struct row row;
        row_cut(&row, sample->rows[i].text, layout->separator);
        for (layout->column = 0; layout->column < row.count; layout->column++) {
            layout->header = row.cells[layout->column];
            layout->header_line = sample->rows[i].text;
            layout->first_line = sample->rows[i].number + 1;
            if (span_is(layout->header, name))
                return true;
        }
    }
    return false;
}

static bool use_option(const struct sample *sample, const struct survey *survey,
                       struct lines *lines, struct layout *layout)
{
    const char *wanted = lines_sink(lines)->options->column;
    uint32_t number;
    if (!span_number(span_of(wanted), UINT32_MAX, &number))
        return find_named_column(sample, wanted, layout) ||
               error_set(lines_sink(lines)->error, "%s has no column with the header '%s'",
                         lines->stream->name, wanted);
    if (!number || number > survey->width)
        return error_set(lines_sink(lines)->error, "%s has no column %s: its columns are 1 to %zu",
                         lines->stream->name, wanted, survey->width);
    layout->column = number - 1;
    return true;
}

/* A domain stands in a list once; its registrar, host or category stands there many times. */
static bool repeats(const struct column *column)
{
    return 4 * column->distinct <= 3 * (column->domains + column->labels);
}

static bool is_other(const struct column *column)
{
    return column->rank == HEADER_OTHER ||
           (column->rank != HEADER_EXACT && 2 * column->hosts > column->domains);
}

enum {
    SCORE_UNIQUE = 10, /* outweighs every header but an exact one */
    SCORE_SETTLED = 100,
};

/* 0 for a column that cannot hold the domains; else the higher, the likelier. */
static unsigned column_score(const struct survey *survey, const struct column *column)
{
    if (column->rank == HEADER_EXACT &&
        (column->domains || column->labels || column->urls || !survey->most_domains))
        return SCORE_SETTLED + (column->domains > column->labels);
    size_t most = survey->most_domains;
    if (most ? 2 * column->domains <= most : !column->labels)
        return 0;
    if (is_other(column))
        return 1;
    return 2 + column->rank + (repeats(column) ? 0 : SCORE_UNIQUE);
}

static bool is_rival(const struct survey *survey, const struct column *best,
                     const struct column *other, bool has_origin)
{
    unsigned score = column_score(survey, other), best_score = column_score(survey, best);
    if (score == best_score)
        return score && (other->digest != best->digest || !best->domains);
    if (best_score >= SCORE_SETTLED)
        return false;
    if (score > 1 && other->rank > best->rank && other->rank >= HEADER_VAGUE &&
        !header_is_suffix(other->header))
        return true;
    /* Bare labels or URLs may be the domains, where the dotted names look like something else. */
    bool doubtful = repeats(best) || is_other(best);
    if (2 * other->urls > best->domains + best->labels)
        return doubtful || !best->domains || (!best->rank && other < best && !best->in_urls);
    /* Registries write labels in lower case, and people write "Acme". */
    doubtful |= !best->rank && other->labels && other->example.at[0] >= 'a' &&
                (other->rank >= HEADER_VAGUE || has_origin);
    return doubtful && best->domains && other->labels && !repeats(other) && !is_other(other) &&
           2 * other->labels > best->domains;
}

/* "2 (registrar)", or "2 (such as nordhost.example)". */
static const char *describe(const struct survey *survey, const struct column *column,
                            struct error *words)
{
    char excerpt[EXCERPT_SIZE];
    struct span shown = column->header.size ? column->header : column->example;
    error_set(words, "%zu (%s'%s')", (size_t)(column - survey->columns) + 1,
              column->header.size ? "" : "as in ",
              excerpt_of(shown.size ? shown : span_of(""), excerpt));
    return words->text;
}

static bool guess_column(const struct survey *survey, struct lines *lines, struct layout *layout)
{
    const struct column *best = survey->columns, *end = survey->columns + survey->width, *column;
    struct error *error = lines->stream->error, one, two;
    const char *name = lines->stream->name;
    bool has_origin = lines_sink(lines)->options->origin;
    for (column = best + 1; column < end; column++)
        if (column_score(survey, column) > column_score(survey, best))
            best = column;
    layout->column = (size_t)(best - survey->columns);
    if (survey->width == 1 && (!best->urls || best->domains || best->urls < best->labels))
        return true;
    for (column = survey->columns; column < end; column++) {
        bool rival = column != best && is_rival(survey, best, column, has_origin);
        if (column->urls > column->domains && (rival || column == best))
            return error_set(error,
                             "%s has URLs in column %s, and a URL is no domain; cut them down to "
                             "their domains, or name another column with --column",
                             name, describe(survey, column, &one));
    }
    for (column = survey->columns; column < end; column++)
        if (column != best && is_rival(survey, best, column, has_origin))
            return error_set(error,
                             "%s is ambiguous: columns %s and %s could both hold the domains; name "
                             "one with --column, or put each domain on a line of its own",
                             name, describe(survey, MIN_OF(best, column), &one),
                             describe(survey, MAX_OF(best, column), &two));
    unsigned score = column_score(survey, best);
    if (!score || (!best->domains && (score < SCORE_UNIQUE || (survey->has_mail && !best->rank))))
        return error_set(error,
                         "%s has no domains in any column of its first rows; if that is wrong, "
                         "name the column with --column",
                         name);
    if (best->rank == HEADER_OTHER)
        return error_set(error,
                         "%s has names only in column %s, whose header speaks of something else; "
                         "name the column of domains with --column",
                         name, describe(survey, best, &one));
    for (column = survey->columns; column < best && !best->rank; column++)
        if (column->domains && column_score(survey, column) > 1 && repeats(column))
            lines_note(lines, 1,
                       "column %s is read, since the values of column %s repeat; if that "
                       "is wrong, use --column",
                       describe(survey, best, &one), describe(survey, column, &two));
    return true;
}

/* Bare labels are completed from a column such as "tld", or from --origin. */
static void find_suffix(const struct survey *survey, struct lines *lines, struct layout *layout)
{
    const struct column *column = &survey->columns[layout->column];
    if (layout->dotted || !column->labels)
        return;
    for (size_t i = 0; i < survey->width && !layout->has_suffix; i++) {
        layout->has_suffix = i != layout->column && header_is_suffix(survey->columns[i].header);
        layout->suffix_column = i;
    }
    char excerpt[EXCERPT_SIZE];
    if (!layout->has_suffix && !lines_sink(lines)->options->origin &&
        !header_is_suffix(column->header) && (survey->width > 1 || column->rank == HEADER_EXACT))
        lines_note(lines, layout->first_line ? layout->first_line : 1,
                   "bare labels such as '%s' are taken to be top-level domains; if they are not, "
                   "give their zone with --origin",
                   excerpt_of(column->example, excerpt));
}

/* Words, as against a name with a typing error in it. */
static bool is_prose(struct span cell)
{
    struct row words;
    row_cut(&words, cell, ' ');
    if (span_starts(cell, "sep=") || cell.at[cell.size - 1] == ':')
        return true;
    return words.count > 2 || (words.count == 2 && cell_likeness(words.cells[0]) != LIKE_DOMAIN &&
                               cell_likeness(words.cells[1]) != LIKE_DOMAIN);
}

/* Judges a row that stands before the first domain. */
static bool is_heading(const struct row *row, const struct layout *layout)
{
    if (layout->column >= row->count || !row->cells[layout->column].size)
        return true;
    struct span cell = row->cells[layout->column];
    enum header_rank rank = header_rank(cell);
    if (rank == HEADER_EXACT || is_prose(cell))
        return true;
    if (span_has(cell, '.'))
        return false;
    uint32_t number;
    for (size_t i = 0; i < layout->column; i++) /* a rank */
        if (span_number(row->cells[i], UINT32_MAX, &number))
            return false;
    if (layout->separator != NO_SEPARATOR)
        return layout->dotted || rank;
    /* Among longer names, "Customers" is a header and "se" is a top-level domain. */
    bool capitalised = cell.size > 3 && cell.at[0] >= 'A' && cell.at[0] <= 'Z';
    return layout->dotted && (rank || capitalised);
}

/* The heading ends with the column's header, or else before the first row that may be data. */
static void skip_heading(const struct sample *sample, size_t rows, struct span header,
                         struct layout *layout)
{
    bool unbroken = true;
    for (size_t i = 0; i < rows; i++) {
        struct row row;
        row_cut(&row, sample->rows[i].text, layout->separator);
        bool heading = is_heading(&row, layout);
        bool is_header =
            heading && layout->column < row.count && row.cells[layout->column].at == header.at;
        unbroken &= heading;
        if (unbroken ||
            (is_header && row.count > 1 && (layout->dotted || header_rank(header) == HEADER_EXACT)))
            layout->first_line = sample->rows[i].number + 1;
        if (is_header) {
            layout->header = header;
            layout->header_line = sample->rows[i].text;
            return;
        }
    }
}

bool layout_find(const struct sample *sample, struct lines *lines, struct layout *layout)
{
    struct survey survey;
    survey_best(&survey, sample, lines_sink(lines)->options->column);
    *layout = (struct layout){.separator = survey.separator};
    if (lines_sink(lines)->options->column ? !use_option(sample, &survey, lines, layout)
                                           : !guess_column(&survey, lines, layout))
        return false;
    const struct column *column = &survey.columns[layout->column];
    layout->dotted = column->domains && column->domains >= column->labels;
    if (sample->count > HEADING_ROWS_MAX && !column->domains &&
        !lines_sink(lines)->options->column && 2 * column->labels < sample->count)
        return error_set(lines_sink(lines)->error,
                         "%s is in an unknown format: its first lines have no domains, and are not "
                         "those of a zone file",
                         lines->stream->name);
    if (!layout->first_line)
        skip_heading(sample, MIN_OF(survey.first_data, HEADING_ROWS_MAX), column->header, layout);
    find_suffix(&survey, lines, layout);
    return true;
}
