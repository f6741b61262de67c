/* Counts what each column of a list's first rows holds. */
#pragma once

#include "input/list_header.h"
#include "input/list_row.h"
#include "input/sample.h"

struct column {
    size_t domains, labels, urls;
    size_t distinct; /* among the domains and labels */
    size_t hosts;    /* domains that start as the names of name servers do */
    size_t in_urls;  /* domains that are part of a URL in their row */
    uint64_t digest; /* of the domains */
    enum header_rank rank;
    struct span header, example; /* they point into the sample */
};

/* What the sample holds, when it is cut at one separator. */
struct survey {
    char separator;
    bool has_option;     /* --column */
    bool is_headed;      /* a row of several cells has an exact header */
    bool has_mail;       /* some cell has an address */
    size_t split_rows;   /* that have more than one cell */
    size_t header_cells; /* that are not empty, in the header so far */
    size_t width, most_domains;
    size_t first_data; /* the first row that is surely data, or the number of rows */
    struct column columns[ROW_CELLS_MAX];
};

/* Takes the separator that brings out a header or the most domains. */
void survey_best(struct survey *best, const struct sample *sample, bool has_option);
