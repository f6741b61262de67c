/* Picks fields out of a record by their fixed order. */
#include "output/record_head.h"

#include <jansson.h>

static const char RECORD_START[] = "{\"schema\":1,\"domain\":";

struct cursor {
    const char *at, *end;
};

static bool skip(struct cursor *cursor, const char *text)
{
    size_t size = strlen(text);
    if ((size_t)(cursor->end - cursor->at) < size || memcmp(cursor->at, text, size))
        return false;
    cursor->at += size;
    return true;
}

static bool read_text(struct cursor *cursor, struct record_text *text)
{
    *text = (struct record_text){"", 0};
    if (!skip(cursor, "\""))
        return skip(cursor, "null");
    for (const char *at = cursor->at; at < cursor->end; at += *at == '\\' ? 2 : 1) {
        if (*at == '"') {
            *text = (struct record_text){cursor->at, (size_t)(at - cursor->at)};
            cursor->at = at + 1;
            return true;
        }
    }
    return false;
}

/* A key cannot be mistaken for part of a string, where its quotes would be escaped. */
static bool read_field(struct cursor cursor, const char *key, struct record_text *text)
{
    cursor.at = memmem(cursor.at, (size_t)(cursor.end - cursor.at), key, strlen(key));
    return cursor.at && skip(&cursor, key) && read_text(&cursor, text);
}

static bool read_outcome(struct cursor *cursor, enum outcome *outcome)
{
    if (!skip(cursor, ",\"outcome\":\""))
        return false;
    for (*outcome = 0; *outcome < OUTCOME_COUNT; (*outcome)++)
        if (skip(cursor, outcome_text(*outcome)))
            return skip(cursor, "\"");
    return false;
}

bool record_head_read(const char *line, size_t size, struct record_head *head)
{
    struct cursor cursor = {line, line + size};
    return skip(&cursor, RECORD_START) && line[size - 1] == '}' &&
           read_text(&cursor, &head->domain) && read_outcome(&cursor, &head->outcome) &&
           read_field(cursor, ",\"scan_id\":", &head->scan_id) &&
           read_field(cursor, ",\"settings\":", &head->settings) &&
           read_field(cursor, ",\"input\":", &head->input);
}

bool record_is_beginning(const char *line, size_t size)
{
    return !size || !memcmp(line, RECORD_START, MIN_OF(size, sizeof RECORD_START - 1));
}

bool record_is_whole(const char *line, size_t size)
{
    size_t depth = 0;
    for (size_t i = 0; i < size; i++) {
        uint8_t c = (uint8_t)line[i];
        if (c == '"') {
            while (++i < size && line[i] != '"' && (uint8_t)line[i] >= ' ')
                i += line[i] == '\\';
            if (i >= size || line[i] != '"')
                return false;
        } else if (c == '{' || c == '[') {
            depth++;
        } else if (c == '}' || c == ']') {
            if (depth-- <= 1)
                return i + 1 == size;
        } else if (c < ' ' || c > '~') {
            return false;
        }
    }
    return false;
}

bool record_text_decode(struct record_text text, struct buffer *out)
{
    if (!memchr(text.at, '\\', text.size)) {
        buffer_add(out, text.at, text.size);
    } else {
        json_t *string = json_loadb(text.at - 1, text.size + 2, JSON_DECODE_ANY, NULL);
        if (!string)
            return false;
        buffer_add_text(out, json_string_value(string));
        json_decref(string);
    }
    buffer_add_char(out, '\0');
    return true;
}
