/* Cuts a line of a list or a CSV file into cells, and says what they look like. */
#pragma once

#include "base/lines.h"

enum {
    ROW_CELLS_MAX = 256,   /* later columns are not looked at */
    CELL_NAME_SIZE = 1100, /* holds any name in UTF-8 */
    NO_SEPARATOR = '\n',
};

/* The likelier first. A space stands for any run of spaces and tabs. */
#define ROW_SEPARATORS "\n\t,;| "

struct row {
    struct span cells[ROW_CELLS_MAX]; /* without their quotes and the space around them */
    size_t count;
    bool open_quote; /* a cell goes on in the next line, or has a stray quotation mark */
    bool has_words;  /* set before row_read: the cells hold free text, in which # and ; may stand */
};

void row_cut(struct row *row, struct span line, char separator);

/* As row_cut, but reads on while a quoted cell is open. Such a row is kept in `joined`. */
void row_read(struct row *row, struct lines *lines, struct span line, char separator,
              struct buffer *joined);

/* Whether it has nothing but space, separators and the rules of a drawn table. */
bool row_is_blank(struct span line);
bool row_is_comment(struct span line);

/* "(3 rows)", as databases put it below a table. */
bool row_is_footer(struct span first_cell);

bool cell_is_url(struct span cell);

/* Writes a bare label with `suffix` after it, and returns the size; 0 for a name that is complete.
 * With `is_relative`, a name with dots is completed too, unless it ends in a dot or the suffix. */
size_t cell_complete(struct span cell, struct span suffix, bool is_relative,
                     char text[CELL_NAME_SIZE]);

enum likeness {
    LIKE_NOTHING,
    LIKE_LABEL,  /* a word, or a top-level domain */
    LIKE_DOMAIN, /* a valid name with a dot, and no number, date or address */
};

enum likeness cell_likeness(struct span cell);
