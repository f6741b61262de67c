/* Names that are derived from a record's fields. */
#pragma once

#include "base/buffer.h"

/* The mnemonic of a DNSSEC algorithm, or NULL. */
const char *algorithm_mnemonic(int algorithm);

/* Reads "I/N", with I from 1 to N. */
bool shard_parse(const char *text, unsigned *index, unsigned *count);

enum {
    FIGURE_SIZE = 32
};

struct figure {
    char text[FIGURE_SIZE];
};

/* "1,234,567". */
struct figure figure_count(uint64_t count);

/* "12.3%"; never "0.0%" for some, nor "100.0%" for fewer than all; "-" of nothing. */
struct figure figure_percent(uint64_t part, uint64_t whole);

/* The time in UTC, by a format of strftime. */
struct figure figure_time(int64_t time_s, const char *format);
