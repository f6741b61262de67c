/* A finding as a sentence for a person. */
#pragma once

#include <jansson.h>

#include "base/buffer.h"
#include "catalogue/catalogue.h"

/* Adds the row's message with its placeholders filled from `args` (which may be NULL), as plain
 * text: escape it for where it goes. A row with no message gives its tag and arguments. */
void message_render(struct buffer *out, const struct catalogue_row *row, const json_t *args);

/* Adds "TAG name=value; name=value", with the items of a list joined by commas. */
void message_render_raw(struct buffer *out, const char *tag, const json_t *args);

/* Adds the text with each byte of a control character (C0, DEL, C1, line separators and the
 * controls of text direction) and each byte that is not UTF-8 written as \DDD. */
void text_for_terminal(struct buffer *out, const char *text);

/* As say(), for text that may hold control characters. */
void say_untrusted(const char *text);
