/* The lines of a text file as UTF-8, whatever its encoding and line ends. */
#pragma once

#include "base/encoding.h"
#include "base/span.h"
#include "base/stream.h"

enum {
    LINE_SIZE_MAX = 1024 * 1024, /* the largest record, all in \DDD escapes, needs a quarter */
};

struct lines {
    struct stream *stream;
    void *owner;                 /* free for whoever reads the lines */
    void (*idle)(void *context); /* optional: called before a pipe is waited for */
    void *idle_context;
    uint64_t number; /* of the last line given */
    bool failed;     /* the stream's error is set */
    bool ended, after_cr;
    struct encoding encoding;
    struct buffer text;
    size_t next;    /* where in `text` the next line starts */
    unsigned holds; /* while there is one, no line leaves `text` */
};

struct line_mark {
    size_t next;
    uint64_t number;
};

/* Fails if the file is empty or no text. Call lines_close only if it succeeds. */
bool lines_open(struct lines *lines, struct stream *stream);

/* False at the end, and where `failed` is set. The line has neither its end nor a byte-order mark,
 * is valid until the next call, and has a '\n' after it in memory. */
bool lines_next(struct lines *lines, struct span *line);

/* Puts back the line that was given last. */
void lines_unread(struct lines *lines, struct span line);

/* Whether the next line is on a pipe, and has not come in that time. */
bool lines_are_idle(const struct lines *lines, int wait_ms);

/* For looking ahead: a mark can be gone back to until its hold is released. */
struct line_mark lines_hold(struct lines *lines);
void lines_rewind(struct lines *lines, struct line_mark mark);
void lines_release(struct lines *lines);

/* Frees the lines given so far, in spite of a hold. Every mark becomes void. */
void lines_forget(struct lines *lines);

/* Sets the error, with the file and the line number first, and returns false. */
bool lines_fail(struct lines *lines, uint64_t number, const char *format, ...) PRINTF_LIKE(3);

void lines_close(struct lines *lines);
