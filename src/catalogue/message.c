/* Fills in the catalogue's messages, and makes text from the DNS harmless on a terminal. */
#include "catalogue/message.h"

#include <time.h>

static void add_scalar(struct buffer *out, const json_t *value)
{
    if (json_is_string(value))
        buffer_add_text(out, json_string_value(value));
    else if (json_is_integer(value))
        buffer_add_number(out, json_integer_value(value));
    else if (json_is_real(value))
        buffer_printf(out, "%g", json_real_value(value));
    else
        buffer_add_text(out, "(unknown)");
}

static void add_value(struct buffer *out, const json_t *value, const char *separator)
{
    if (!json_is_array(value)) {
        add_scalar(out, value);
        return;
    }
    for (size_t i = 0; i < json_array_size(value); i++) {
        if (i)
            buffer_add_text(out, separator);
        add_scalar(out, json_array_get(value, i));
    }
}

static void add_time(struct buffer *out, time_t seconds)
{
    char text[64];
    struct tm parts = {0};
    gmtime_r(&seconds, &parts);
    buffer_add(out, text, strftime(text, sizeof text, "%Y-%m-%d %H:%M UTC", &parts));
}

/* The name of the argument whose placeholder starts at `at`, or NULL. */
static const char *placeholder_at(const struct catalogue_row *row, const char *at)
{
    for (size_t i = 0; *at == '{' && i < row->arg_count; i++) {
        size_t size = strlen(row->args[i].name);
        if (!strncmp(at + 1, row->args[i].name, size) && at[size + 1] == '}')
            return row->args[i].name;
    }
    return NULL;
}

void message_render(struct buffer *out, const struct catalogue_row *row, const json_t *args)
{
    if (!row->message[0])
        message_render_raw(out, row->name, args);
    for (const char *at = row->message; *at; at++) {
        const char *name = placeholder_at(row, at);
        if (!name) {
            buffer_add_char(out, *at);
            continue;
        }
        const json_t *value = json_object_get(args, name);
        if (json_is_array(value) && !json_array_size(value))
            buffer_add_text(out, "(none)");
        else if (json_is_integer(value) && !strcmp(name, "expiration"))
            add_time(out, json_integer_value(value));
        else
            add_value(out, value, ", ");
        at += strlen(name) + 1;
    }
}

void message_render_raw(struct buffer *out, const char *tag, const json_t *args)
{
    const char *name, *separator = " ";
    json_t *value;
    buffer_add_text(out, tag);
    json_object_foreach ((json_t *)args, name, value) {
        buffer_printf(out, "%s%s=", separator, name);
        add_value(out, value, ",");
        separator = "; ";
    }
}

/* The size of the UTF-8 character at `at`, or 0 if there is none. */
static size_t decode_utf8(const uint8_t *at, uint32_t *code)
{
    static const uint32_t least[] = {0, 0, 0x80, 0x800, 0x10000};
    *code = at[0];
    if (at[0] < 0x80)
        return 1;
    if (at[0] < 0xc0 || at[0] > 0xf4)
        return 0;
    size_t size = 2 + (at[0] >= 0xe0) + (at[0] >= 0xf0);
    *code &= 0x7fU >> size;
    for (size_t i = 1; i < size; i++) {
        if ((at[i] & 0xc0) != 0x80)
            return 0;
        *code = *code << 6 | (at[i] & 0x3f);
    }
    bool surrogate = *code >= 0xd800 && *code <= 0xdfff;
    return *code < least[size] || *code > 0x10ffff || surrogate ? 0 : size;
}

static bool is_control(uint32_t code)
{
    static const uint32_t ranges[][2] = {
        {0x0000, 0x001f}, /* C0 */
        {0x007f, 0x009f}, /* DEL and C1 */
        {0x061c, 0x061c}, /* Arabic letter mark */
        {0x200e, 0x200f}, /* direction marks */
        {0x2028, 0x202e}, /* line and paragraph separators, embeddings and overrides */
        {0x2066, 0x2069}, /* isolates */
    };
    for (size_t i = 0; i < COUNT_OF(ranges); i++)
        if (code >= ranges[i][0] && code <= ranges[i][1])
            return true;
    return false;
}

void text_for_terminal(struct buffer *out, const char *text)
{
    for (const uint8_t *at = (const uint8_t *)text; *at;) {
        uint32_t code;
        size_t size = decode_utf8(at, &code);
        if (size && !is_control(code)) {
            buffer_add(out, at, size);
            at += size;
        } else {
            /* The rest of a control character is no UTF-8 by itself, so it is escaped in turn. */
            buffer_printf(out, "\\%03u", *at++);
        }
    }
}

void say_untrusted(const char *text)
{
    struct buffer harmless = {0};
    text_for_terminal(&harmless, text);
    say("%s", buffer_text(&harmless));
    buffer_free(&harmless);
}
