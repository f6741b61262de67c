/* Reads the "name=value; name=value" lists of DMARC, MTA-STS, TLS-RPT and CAA. Texts may hold any
 * bytes. */
#pragma once

#include "base/span.h"

static inline bool is_letter(char c)
{
    return (uint8_t)(ascii_lower((uint8_t)c) - 'a') < 26;
}

static inline bool is_letter_or_digit(char c)
{
    return is_letter(c) || is_digit(c);
}

/* Letter case counts. */
static inline bool span_is_exactly(struct span span, const char *word)
{
    return span.size == strlen(word) && !memcmp(span.at, word, span.size);
}

/* Without the spaces and tabs at its ends. */
struct span span_trimmed(struct span span);

/* Takes all up to the next `separator`, and that too, and trims it. */
struct span span_take_item(struct span *list, char separator);

/* Whether every byte is visible ASCII, and none of `barred`. */
bool span_is_visible(struct span span, const char *barred);

struct tag_pair {
    struct span whole, name, value; /* each trimmed */
    bool has_value;                 /* there is an "=" */
};

struct tag_pair tag_list_take(struct span *list);

/* A scheme, a colon and more, all in the characters of RFC 3986. */
bool is_uri(struct span text);
