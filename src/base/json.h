/* Writes compact JSON into a buffer. Commas are put in where the last byte calls for one.
 * The prefix is jw_, since Jansson has json_. */
#pragma once

#include "base/buffer.h"

static inline void jw_comma(struct buffer *out)
{
    if (!out->size)
        return;
    char last = out->data[out->size - 1];
    if (last != '{' && last != '[' && last != ':' && last != '\n')
        buffer_add_char(out, ',');
}

/* Starts an object or an array: `bracket` is '{' or '['. */
static inline void jw_open(struct buffer *out, char bracket)
{
    jw_comma(out);
    buffer_add_char(out, bracket);
}

static inline void jw_close(struct buffer *out, char bracket)
{
    buffer_add_char(out, bracket);
}

/* The key must need no escaping. Returns `out`, as in jw_number(jw_key(out, "asn"), 1). */
static inline struct buffer *jw_key(struct buffer *out, const char *key)
{
    jw_open(out, '"');
    buffer_add_text(out, key);
    buffer_add(out, "\":", 2);
    return out;
}

/* A value that already is JSON. */
static inline void jw_raw(struct buffer *out, const char *json, size_t size)
{
    jw_comma(out);
    buffer_add(out, json, size);
}

/* Any bytes as a string. NUL, which PostgreSQL cannot store, and each byte that is not part of
 * valid UTF-8 become the four characters \DDD, as in a zone file. */
void jw_bytes(struct buffer *out, const void *bytes, size_t size);

/* NULL is written as null. */
void jw_string(struct buffer *out, const char *text);
void jw_number(struct buffer *out, int64_t number);
void jw_bool(struct buffer *out, bool value);
void jw_null(struct buffer *out);

/* Seconds since 1970 as an RFC 3339 string in UTC. */
void jw_time(struct buffer *out, int64_t seconds);
void jw_time_or_null(struct buffer *out, int64_t seconds); /* 0 is null */
