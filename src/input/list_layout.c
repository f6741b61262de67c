/* Tells the layout of a list from its first rows. */
#include "input/list_layout.h"

#include "input/list_row.h"

enum {
    HEADING_ROWS_MAX = 20, /* of title and header */
};

/* How surely a header names the column of domains. */
enum header_rank {
    HEADER_NONE,
    HEADER_VAGUE,
    HEADER_MENTIONS_DOMAIN,
    HEADER_EXACT,
};

/* What the sample holds, when it is cut at one separator. */
struct survey {
    char separator;
    bool has_option;   /* --column */
    size_t split_rows; /* that have more than one cell */
    size_t width, most_domains;
    size_t first_data; /* the first row with a domain, or the number of rows */
    struct column {
        size_t domains, labels;
        uint64_t digest; /* of the domains */
        enum header_rank rank;
        struct span header;
    } columns[ROW_CELLS_MAX];
};

bool header_is_exact(struct span cell)
{
    return span_is_one_of(cell,
                          "domain|domain name|domainname|domain_name|domain-name|fqdn|domaine|"
                          "nom de domaine|domän|domäne|domännamn|domein|domeinnaam|dominio|"
                          "domínio|domena|doména|domene|domæne|verkkotunnus|");
}

static enum header_rank rank_header(struct span cell)
{
    static const char *const stems[] = {"domain", "domän",  "domæn",  "domen", "domén",
                                        "domein", "domini", "domíni", "омен"};
    if (header_is_exact(cell))
        return HEADER_EXACT;
    if (cell_likeness(cell) == LIKE_DOMAIN)
        return HEADER_NONE;
    for (size_t i = 0; i < COUNT_OF(stems); i++)
        if (span_contains(cell, stems[i]))
            return HEADER_MENTIONS_DOMAIN;
    return span_is_one_of(cell, "name|names|zone|zones|host|hosts|hostname|site|sites|website|url|"
                                "tld|")
               ? HEADER_VAGUE
               : HEADER_NONE;
}

static void count_cell(struct column *column, struct span cell, enum likeness likeness,
                       bool in_heading)
{
    enum header_rank rank = in_heading ? rank_header(cell) : HEADER_NONE;
    if (rank && rank >= column->rank) {
        column->rank = rank;
        column->header = cell;
    } else if (likeness == LIKE_DOMAIN) {
        column->domains++;
        column->digest += fingerprint_of(cell.at, cell.size).low;
    } else if (likeness == LIKE_LABEL) {
        column->labels++;
    }
}

static void survey_row(struct survey *survey, const struct sample *sample, size_t index)
{
    struct row row;
    enum likeness likeness[ROW_CELLS_MAX];
    row_cut(&row, sample->rows[index].text, survey->separator);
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
    for (size_t i = 0; i < row.count; i++) {
        struct column *column = &survey->columns[i];
        count_cell(column, row.cells[i], likeness[i],
                   index < MIN_OF(survey->first_data, HEADING_ROWS_MAX));
        survey->most_domains = MAX_OF(survey->most_domains, column->domains);
    }
}

static void survey_take(struct survey *survey, const struct sample *sample, char separator,
                        bool has_option)
{
    *survey = (struct survey){
        .separator = separator, .has_option = has_option, .first_data = sample->count};
    for (size_t i = 0; i < sample->count; i++)
        survey_row(survey, sample, i);
}

/* The separator that brings out the most domains, of those that half of the rows have. */
static void survey_best(struct survey *best, const struct sample *sample, bool has_option)
{
    struct survey other;
    survey_take(best, sample, NO_SEPARATOR, has_option);
    for (const char *separator = &ROW_SEPARATORS[1]; *separator; separator++) {
        survey_take(&other, sample, *separator, has_option);
        size_t rows = sample->count - (other.most_domains ? other.first_data : 0);
        if (2 * other.split_rows < rows)
            continue;
        bool wins_tie = *separator != ' ' && other.split_rows > best->split_rows &&
                        (!best->most_domains || other.split_rows >= rows);
        if (other.most_domains > best->most_domains ||
            (other.most_domains == best->most_domains && wins_tie))
            *best = other;
    }
}

static bool find_named_column(const struct sample *sample, const char *name, struct layout *layout)
{
    for (size_t i = 0; i < MIN_OF(sample->count, HEADING_ROWS_MAX); i++) {
        struct row row;
        row_cut(&row, sample->rows[i].text, layout->separator);
        for (layout->column = 0; layout->column < row.count; layout->column++) {
            layout->header = row.cells[layout->column];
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

/* 0 for a column that cannot hold the domains; else the higher, the likelier. */
static unsigned column_score(const struct survey *survey, const struct column *column)
{
    if (column->rank == HEADER_EXACT && (column->domains || !survey->most_domains))
        return 1 + HEADER_EXACT;
    bool filled =
        survey->most_domains ? 2 * column->domains > survey->most_domains : column->labels > 0;
    return filled ? 1 + column->rank : 0;
}

static bool guess_column(const struct survey *survey, struct lines *lines, struct layout *layout)
{
    const struct column *best = survey->columns, *rival = NULL;
    for (const struct column *column = best + 1; column < survey->columns + survey->width;
         column++) {
        unsigned score = column_score(survey, column), best_score = column_score(survey, best);
        if (score > best_score) {
            best = column;
            rival = NULL;
        } else if (score && score == best_score && !rival &&
                   (column->digest != best->digest || !best->domains)) {
            rival = column;
        }
    }
    layout->column = (size_t)(best - survey->columns);
    if (rival)
        return error_set(lines_sink(lines)->error,
                         "%s is ambiguous: columns %zu and %zu could both hold the domains; name "
                         "one with --column, or put each domain on a line of its own",
                         lines->stream->name, layout->column + 1,
                         (size_t)(rival - survey->columns) + 1);
    if (survey->width > 1 && !column_score(survey, best))
        return error_set(lines_sink(lines)->error,
                         "%s has no domains in any column of its first rows; if that is wrong, "
                         "name the column with --column",
                         lines->stream->name);
    return true;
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
    enum header_rank rank = rank_header(cell);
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
        if (unbroken || (is_header && row.count > 1))
            layout->first_line = sample->rows[i].number + 1;
        if (is_header) {
            layout->header = header;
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
    if (layout->first_line)
        return true;
    skip_heading(sample, MIN_OF(survey.first_data, HEADING_ROWS_MAX), column->header, layout);
    return true;
}
