/* Reads the first fields of a record, without the cost of parsing all of it. */
#pragma once

#include "base/buffer.h"
#include "catalogue/catalogue.h"

/* A JSON string as it stands in the line, without its quotes. Null has size 0. */
struct record_text {
    const char *at;
    size_t size;
};

struct record_head {
    struct record_text domain, scan_id, settings, input;
    enum outcome outcome;
};

/* False where the line, which comes without its newline, is no record. */
bool record_head_read(const char *line, size_t size, struct record_head *head);

/* Whether a write of a record could have been interrupted after these bytes. */
bool record_is_beginning(const char *line, size_t size);

/* Whether strings and brackets all close, and just at the end. For text that has no checksum. */
bool record_is_whole(const char *line, size_t size);

/* Adds the string that the text stands for, and a NUL. */
bool record_text_decode(struct record_text text, struct buffer *out);
