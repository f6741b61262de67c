/* Text encodings. */
#include "base/encoding.h"

enum {
    REPLACEMENT = 0xfffd,
    HIGH_SURROGATE = 0xd800,
    LOW_SURROGATE = 0xdc00,
    SURROGATE_BITS = 10,
    CONTROLS_PERCENT_MAX = 4, /* random bytes have 10% */
};

static bool starts_with(const uint8_t *head, size_t size, const char *magic, size_t magic_size)
{
    return size >= magic_size && !memcmp(head, magic, magic_size);
}

/* UTF-16 without a byte-order mark is mostly ASCII, so every other byte is zero. */
static bool is_bare_utf16(const uint8_t *head, size_t size, bool big_endian)
{
    size_t ascii = 0;
    for (size_t i = 0; i + 1 < size; i += 2)
        ascii += !head[i + !big_endian] && head[i + big_endian] >= '\t';
    return ascii >= 2 && 4 * ascii >= 3 * (size / 2);
}

static bool is_binary(const uint8_t *head, size_t size)
{
    size_t controls = 0;
    for (size_t i = 0; i < size; i++)
        controls += head[i] < ' ' && (head[i] < '\t' || head[i] > '\r');
    return controls > 1 && controls * 100 > size * CONTROLS_PERCENT_MAX;
}

static const char *other_format(const uint8_t *head, size_t size)
{
    static const struct {
        const char *magic, *what;
    } formats[] = {
        {"%PDF-", "a PDF document"},
        {"<!", "an HTML page"},
        {"<html", "an HTML page"},
        {"<HTML", "an HTML page"},
        {"<?xml", "an XML document"},
        {"{", "in JSON or RTF format"},
        {"[{", "in JSON format"},
        {"[\"", "in JSON format"},
        {"[\n", "in JSON format"},
        {"[\r", "in JSON format"},
        {"\xd0\xcf\x11\xe0", "in a spreadsheet or office format (save it as CSV)"},
    };
    size_t blank = 0;
    while (blank < size && (head[blank] == ' ' || head[blank] == '\r' || head[blank] == '\n'))
        blank++;
    for (size_t i = 0; i < COUNT_OF(formats); i++)
        if (starts_with(head + blank, size - blank, formats[i].magic, strlen(formats[i].magic)))
            return formats[i].what;
    return is_binary(head, size) ? "binary data" : NULL;
}

const char *encoding_detect(const uint8_t *head, size_t size, struct encoding *encoding)
{
    if (starts_with(head, size, "\xff\xfe\0\0", 4) || starts_with(head, size, "\0\0\xfe\xff", 4))
        *encoding = (struct encoding){.unit_size = 4, .big_endian = !head[0]};
    else if (starts_with(head, size, "\xff\xfe", 2) || is_bare_utf16(head, size, false))
        *encoding = (struct encoding){.unit_size = 2};
    else if (starts_with(head, size, "\xfe\xff", 2) || is_bare_utf16(head, size, true))
        *encoding = (struct encoding){.unit_size = 2, .big_endian = true};
    else
        *encoding = (struct encoding){.unit_size = 1};
    return encoding->unit_size == 1 ? other_format(head, size) : NULL;
}

static void add_utf8(struct buffer *out, uint32_t code)
{
    static const uint8_t lead[] = {0, 0xc0, 0xe0, 0xf0};
    int more = (code >= 0x80) + (code >= 0x800) + (code >= 0x10000);
    buffer_add_char(out, (char)(lead[more] | code >> 6 * more));
    while (more--)
        buffer_add_char(out, (char)(0x80 | (code >> 6 * more & 0x3f)));
}

static void add_unit(struct encoding *encoding, uint32_t unit, struct buffer *out)
{
    uint32_t kind = unit >> SURROGATE_BITS << SURROGATE_BITS, high = encoding->high_surrogate;
    encoding->high_surrogate = kind == HIGH_SURROGATE ? unit : 0;
    if (high && kind == LOW_SURROGATE) {
        add_utf8(out, 0x10000 + ((high - HIGH_SURROGATE) << SURROGATE_BITS) + unit - LOW_SURROGATE);
        return;
    }
    if (high)
        add_utf8(out, REPLACEMENT);
    if (kind != HIGH_SURROGATE)
        add_utf8(out, kind == LOW_SURROGATE || unit > 0x10ffff ? REPLACEMENT : unit);
}

void encoding_convert(struct encoding *encoding, const uint8_t *data, size_t size,
                      struct buffer *out)
{
    for (size_t i = 0; i < size; i++) {
        if (encoding->big_endian)
            encoding->unit = encoding->unit << 8 | data[i];
        else
            encoding->unit |= (uint32_t)data[i] << 8 * encoding->unit_filled;
        if (++encoding->unit_filled == encoding->unit_size) {
            add_unit(encoding, encoding->unit, out);
            encoding->unit = 0;
            encoding->unit_filled = 0;
        }
    }
}
