/* Headers (RFC 5322 and 2047), quoted-printable and base64 (RFC 2045). */
#include "notify/mime.h"

#include <openssl/evp.h>

#include "catalogue/message.h"

enum {
    LINE_MAX_SIZE = 76,
    BASE64_LINE_BYTES = LINE_MAX_SIZE / 4 * 3,
    WORD_BYTES = 39, /* as an encoded word, this fits on a line after "Subject: " */
    BREAK_FROM = 52, /* a soft line break follows the first blank after this column */
};

static void add_base64(struct buffer *out, const char *data, size_t size)
{
    uint8_t *room = (uint8_t *)buffer_room(out, size / 3 * 4 + 5);
    out->size += (size_t)EVP_EncodeBlock(room, (const uint8_t *)data, (int)size);
}

/* A reader would decode "=?", and cannot fold a long word. */
static bool can_stand_as_is(const char *text)
{
    for (const char *at = text; *at; at++)
        if ((uint8_t)*at >= 0x7f || strcspn(at, " ") > LINE_MAX_SIZE - 16)
            return false;
    return !strstr(text, "=?") && !strstr(text, "  ");
}

static void add_encoded_words(struct buffer *out, const char *text)
{
    for (size_t left = strlen(text); left;) {
        size_t size = MIN_OF(left, WORD_BYTES);
        while (((uint8_t)text[size] & 0xc0) == 0x80)
            size--;
        buffer_add_text(out, " =?utf-8?B?");
        add_base64(out, text, size);
        text += size;
        left -= size;
        buffer_add_text(out, left ? "?=\n" : "?=");
    }
}

void mime_header(struct buffer *out, const char *name, const char *text)
{
    struct buffer visible = {0};
    text_for_terminal(&visible, text);
    text = buffer_text(&visible);
    size_t line = out->size;
    buffer_printf(out, "%s:", name);
    if (!can_stand_as_is(text))
        add_encoded_words(out, text);
    else
        for (size_t size; (size = strcspn(text += *text == ' ', " ")); text += size) {
            if (out->size - line + 1 + size > LINE_MAX_SIZE) {
                buffer_add_char(out, '\n');
                line = out->size;
            }
            buffer_printf(out, " %.*s", (int)size, text);
        }
    buffer_add_char(out, '\n');
    buffer_free(&visible);
}

static void add_mailbox(struct buffer *out, const struct mailbox *mailbox)
{
    struct buffer name = {0};
    text_for_terminal(&name, mailbox->name);
    if (!name.size) {
        buffer_printf(out, " %s", mailbox->address);
    } else if (can_stand_as_is(buffer_text(&name)) && !strpbrk(name.data, "\"\\")) {
        buffer_printf(out, " \"%s\" <%s>", name.data, mailbox->address);
    } else {
        add_encoded_words(out, name.data);
        buffer_printf(out, "\n <%s>", mailbox->address);
    }
    buffer_free(&name);
}

void mime_address_header(struct buffer *out, const char *name, const struct mailbox *mailboxes,
                         size_t count)
{
    buffer_printf(out, "%s:", name);
    for (size_t i = 0; i < count; i++) {
        add_mailbox(out, &mailboxes[i]);
        buffer_add_text(out, i + 1 < count ? ",\n" : "\n");
    }
}

void mime_quoted_printable(struct buffer *out, const char *text)
{
    size_t line = out->size;
    for (const char *at = text; *at; at++) {
        uint8_t c = (uint8_t)*at;
        size_t column = out->size - line;
        if (c != '\n' && (column + 3 >= LINE_MAX_SIZE || (column > BREAK_FROM && at[-1] == ' '))) {
            buffer_add_text(out, "=\n");
            line = out->size;
        }
        /* Transport may change a line that ends in a blank, or starts with "From " or a dot. */
        bool fragile = (c == ' ' && (at[1] == '\n' || !at[1])) ||
                       (out->size == line && (c == '.' || !strncmp(at, "From ", 5)));
        if (c != '\n' && (fragile || c < ' ' || c == '=' || c >= 0x7f))
            buffer_printf(out, "=%02X", c);
        else
            buffer_add_char(out, *at);
        if (c == '\n')
            line = out->size;
    }
}

void mime_base64(struct buffer *out, struct buffer *data, bool last)
{
    size_t done = 0;
    while (data->size - done >= (last ? 1 : BASE64_LINE_BYTES)) {
        size_t size = MIN_OF(data->size - done, BASE64_LINE_BYTES);
        add_base64(out, data->data + done, size);
        buffer_add_char(out, '\n');
        done += size;
    }
    if (done)
        buffer_consume(data, done);
}
