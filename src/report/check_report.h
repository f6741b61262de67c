/* The report of `check`, as text. */
#pragma once

#include <jansson.h>

#include "base/buffer.h"
#include "catalogue/catalogue.h"

/* Set the first four members and zero the rest. The owner takes what gathers in `text`. */
struct check_report {
    bool colour;
    bool raw;     /* a line of tag and arguments for each message, and nothing else */
    bool piped;   /* the reader may be Nagios */
    size_t width; /* of the terminal; 0: lines are not folded */
    struct buffer text;
    const char *area;           /* of the last message */
    size_t counts[LEVEL_COUNT]; /* of the messages so far */
    bool seen[LEVEL_COUNT][TAG_COUNT];
};

/* One item of a record's `messages`. They must come in the order of the plan. */
void check_report_message(struct check_report *report, const json_t *message);

/* Puts the headline, which may be empty, and the record's problems before the text so far. */
void check_report_verdict(struct check_report *report, const json_t *record, const char *headline);

/* The closing lines, from the record or from an object with its `domain`, `outcome` and `reason`:
 * what did not run, the outcome and the grade. */
void check_report_end(struct check_report *report, const json_t *record);

/* Adds the line that a monitoring plugin starts with. */
void check_report_status(const struct check_report *report, const json_t *record, double seconds,
                         const char *headline, struct buffer *out);
