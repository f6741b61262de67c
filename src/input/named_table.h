/* Reads a table by the headers of its columns, as registries and spreadsheets export it: in any
 * packing, encoding and order of columns, with any separator, a title above, and columns to spare.
 * Text that is not UTF-8, UTF-16 or UTF-32 is taken for Windows-1252. */
#pragma once

#include "base/util.h"

enum {
    NAMED_COLUMNS_MAX = 8
};

/* Letter case, spaces, '-' and '_' do not count in a header. */
struct named_column {
    const char *name;
    const char *aliases; /* the best first, each with a '|' after it, as "e-mail|mail|"; or NULL */
    bool optional;
};

/* Valid during the call. */
struct named_row {
    const char *cells[NAMED_COLUMNS_MAX]; /* in the order of `columns`; UTF-8, and "" if absent */
    const char *file;
    uint64_t line;
};

/* Stops at the first row that `each` refuses, and puts "FILE:LINE: " before its error. A table
 * without a header must have just the columns that are not optional, in their order. An empty
 * file has no rows. */
bool named_table_read(const char *path, const struct named_column *columns, size_t count,
                      bool (*each)(void *context, const struct named_row *row, struct error *error),
                      void *context, struct error *error);
