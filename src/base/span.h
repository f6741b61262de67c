/* A piece of text that is borrowed, and has no NUL after it. */
#pragma once

#include <string.h>

#include "base/util.h"

struct span {
    const char *at;
    size_t size;
};

static inline struct span span_of(const char *text)
{
    return (struct span){text, strlen(text)};
}

static inline struct span span_after(struct span span, size_t skipped)
{
    return (struct span){span.at + skipped, span.size - skipped};
}

/* ASCII letter case does not count, here and in span_is. */
static inline bool span_starts(struct span span, const char *prefix)
{
    for (size_t i = 0; prefix[i]; i++)
        if (i == span.size || ascii_lower((uint8_t)span.at[i]) != ascii_lower((uint8_t)prefix[i]))
            return false;
    return true;
}

static inline bool span_is(struct span span, const char *word)
{
    return span.size == strlen(word) && span_starts(span, word);
}

static inline bool span_has(struct span span, char c)
{
    return span.size && memchr(span.at, c, span.size);
}

/* `part` is in lower case. */
static inline bool span_contains(struct span span, const char *part)
{
    for (; span.size; span = span_after(span, 1))
        if (span_starts(span, part))
            return true;
    return false;
}

/* Whether it is one of the words, each of which ends with '|'. */
static inline bool span_is_one_of(struct span span, const char *words)
{
    for (const char *end; (end = strchr(words, '|')); words = end + 1)
        if ((size_t)(end - words) == span.size && !strncasecmp(words, span.at, span.size))
            return true;
    return false;
}

static inline bool is_digit(char c)
{
    return c >= '0' && c <= '9';
}

/* Takes the decimal digits at the front. False if there is none, or the number is above `most`. */
static inline bool span_take_number(struct span *span, uint32_t most, uint32_t *number)
{
    uint64_t value = 0;
    size_t digits = 0;
    while (digits < span->size && is_digit(span->at[digits]) && value <= most)
        value = 10 * value + (uint64_t)(span->at[digits++] - '0');
    *span = span_after(*span, digits);
    *number = (uint32_t)value;
    return digits && value <= most;
}

/* Takes the character if it is at the front. */
static inline bool span_take(struct span *span, char c)
{
    if (!span->size || span->at[0] != c)
        return false;
    *span = span_after(*span, 1);
    return true;
}

static inline bool span_number(struct span span, uint32_t most, uint32_t *number)
{
    return span_take_number(&span, most, number) && !span.size;
}
