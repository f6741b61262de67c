/* Works out how a list is laid out: its separator, the column of domains, and its heading. */
#pragma once

#include "input/sample.h"

struct layout {
    char separator;      /* one of ROW_SEPARATORS */
    size_t column;       /* from 0 */
    uint64_t first_line; /* the lines before it are title and header */
    struct span header;  /* of the column, or empty; it points into the sample */
    struct span header_line;
    bool has_suffix; /* the column has labels, and another has what follows them */
    size_t suffix_column;
    bool dotted; /* most of the sample's domains have several labels */
};

/* False, with the error set, if there is no column of domains or several are as likely. */
bool layout_find(const struct sample *sample, struct lines *lines, struct layout *layout);
