/* Cuts a line of a list or a CSV file into cells, and says what they look like. */
#pragma once

#include "base/span.h"

enum {
    ROW_CELLS_MAX = 256, /* later columns are not looked at */
    NO_SEPARATOR = '\n',
};

/* The likelier first. A space stands for any run of spaces and tabs. */
#define ROW_SEPARATORS "\n\t,;| "

struct row {
    struct span cells[ROW_CELLS_MAX]; /* without their quotes and the space around them */
    size_t count;
    bool open_quote; /* a cell goes on in the next line, or has a stray quotation mark */
};

void row_cut(struct row *row, struct span line, char separator);

/* Whether it has nothing but space, separators and the rules of a drawn table. */
bool row_is_blank(struct span line);
bool row_is_comment(struct span line);

enum likeness {
    LIKE_NOTHING,
    LIKE_LABEL,  /* a word, or a top-level domain */
    LIKE_DOMAIN, /* a valid name with a dot, and no number, date or address */
};

enum likeness cell_likeness(struct span cell);
