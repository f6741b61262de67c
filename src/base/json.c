/* JSON values. */
#include "base/json.h"

#include <time.h>

#include "base/json_specials.h"

/* The length of the valid multi-byte UTF-8 sequence at `at`, or 0. */
static size_t utf8_length(const uint8_t *at, size_t left)
{
    size_t length = at[0] > 0xf4    ? 0
                    : at[0] >= 0xf0 ? 4
                    : at[0] >= 0xe0 ? 3
                    : at[0] >= 0xc2 ? 2
                                    : 0;
    if (!length || length > left)
        return 0;
    for (size_t i = 1; i < length; i++)
        if ((at[i] & 0xc0) != 0x80)
            return 0;
    bool overlong = (at[0] == 0xe0 && at[1] < 0xa0) || (at[0] == 0xf0 && at[1] < 0x90);
    bool no_character = (at[0] == 0xed && at[1] > 0x9f) || (at[0] == 0xf4 && at[1] > 0x8f);
    return overlong || no_character ? 0 : length;
}

static bool is_plain(uint8_t c)
{
    return c >= 0x20 && c < 0x7f && c != '"' && c != '\\';
}

/* The same for eight bytes at once. Adding one finds DEL. */
static bool are_plain(const uint8_t *text)
{
    uint64_t word;
    memcpy(&word, text, sizeof word);
    return !(json_specials(word) | ((word + EACH_BYTE) & EACH_BYTE * 0x80));
}

/* Writes one character that is not plain, and returns how many bytes it took. */
static size_t add_special(struct buffer *out, const uint8_t *at, size_t left)
{
    size_t length = utf8_length(at, left);
    if (length)
        buffer_add(out, at, length);
    else if (*at == '"' || *at == '\\')
        buffer_add(out, (char[]){'\\', (char)*at}, 2);
    else if (*at && *at < 0x80)
        buffer_printf(out, "\\u%04x", *at);
    else
        buffer_printf(out, "\\\\%03u", *at);
    return length ? length : 1;
}

void jw_bytes(struct buffer *out, const void *bytes, size_t size)
{
    const uint8_t *text = bytes;
    jw_open(out, '"');
    for (size_t at = 0; at < size;) {
        size_t end = at;
        while (size - end >= sizeof(uint64_t) && are_plain(text + end))
            end += sizeof(uint64_t);
        while (end < size && is_plain(text[end]))
            end++;
        buffer_add(out, text + at, end - at);
        at = end < size ? end + add_special(out, text + end, size - end) : end;
    }
    buffer_add_char(out, '"');
}

void jw_string(struct buffer *out, const char *text)
{
    if (text)
        jw_bytes(out, text, strlen(text));
    else
        jw_null(out);
}

void jw_number(struct buffer *out, int64_t number)
{
    jw_comma(out);
    buffer_add_number(out, number);
}

void jw_bool(struct buffer *out, bool value)
{
    jw_raw(out, value ? "true" : "false", value ? 4 : 5);
}

void jw_null(struct buffer *out)
{
    jw_raw(out, "null", 4);
}

void jw_time(struct buffer *out, int64_t seconds)
{
    char text[40];
    struct tm parts = {0};
    gmtime_r(&(time_t){seconds}, &parts);
    jw_raw(out, text, strftime(text, sizeof text, "\"%Y-%m-%dT%H:%M:%SZ\"", &parts));
}

void jw_time_or_null(struct buffer *out, int64_t seconds)
{
    if (seconds)
        jw_time(out, seconds);
    else
        jw_null(out);
}
