/* The first lines of a file, from which its format is told. */
#pragma once

#include "input/warnings.h"

enum {
    SAMPLE_ROWS_MAX = 200
};

struct sample {
    /* Without blank lines and comments. Each has a '\n' after it in memory. */
    struct sample_row {
        struct span text;
        uint64_t number;
    } rows[SAMPLE_ROWS_MAX];
    size_t count;
    bool is_zone;
    bool is_listing; /* a zone as `host -l` prints it */
    struct arena arena;
};

/* Afterwards the lines are read from the start again. Call sample_free also if it fails. */
bool sample_take(struct sample *sample, struct lines *lines);
void sample_free(struct sample *sample);
