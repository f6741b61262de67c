/* The encodings of a mail. What they write is ASCII in short lines, whatever they are given.
 * Lines end in LF, as a mail program wants them on its standard input. */
#pragma once

#include "base/buffer.h"
#include "notify/mailbox.h"

/* Adds the line "Name: text", folded. Control characters in the text become \DDD. */
void mime_header(struct buffer *out, const char *name, const char *text);
void mime_address_header(struct buffer *out, const char *name, const struct mailbox *mailboxes,
                         size_t count);

/* Adds lines of UTF-8 as quoted-printable. A reader gets each line back whole, and wraps it to the
 * width of its window. */
void mime_quoted_printable(struct buffer *out, const char *text);

/* Moves whole lines of base64 from `data` to `out`; with `last`, all that is left. */
void mime_base64(struct buffer *out, struct buffer *data, bool last);
