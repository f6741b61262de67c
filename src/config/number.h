/* Numbers as users write them in options and files. */
#pragma once

#include "base/util.h"

/* Decimal digits with an optional fraction, and nothing else. */
bool number_from_text(const char *text, double least, double most, double *number);

/* Decimal digits and nothing else. */
bool integer_from_text(const char *text, unsigned least, unsigned most, unsigned *number);

/* An RFC 3339 time after 1970, as seconds since then. */
bool time_from_text(const char *text, int64_t *seconds);

static inline uint32_t milliseconds_of(double seconds)
{
    return (uint32_t)(seconds * 1000 + 0.5);
}
