/* The lines of a text file as UTF-8, whatever its encoding and line ends. */
#pragma once

#include <stdarg.h>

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
    bool is_private; /* messages must quote none of its text */
    bool ended, after_cr;
    bool lacks_end; /* the file's last line has no line end */
    struct encoding encoding;
    struct buffer text;
    size_t next;    /* where in `text` the next line starts */
    unsigned holds; /* while there is one, no line leaves `text` */
};

struct line_mark {
    size_t next;
    uint64_t number;
};

/* Fails if the file is empty or no text. `expected` names its kind for that message, as in "a
 * table". Call lines_close only if it succeeds. */
bool lines_open(struct lines *lines, struct stream *stream, const char *expected);

#define LINES_OF_JSON "JSON" /* as `expected`, it lets JSON pass */

/* Opens and unpacks a file that a person may have typed, and hands its lines to `read`: once for
 * each file of an archive, and not at all if it is empty. */
bool lines_of_file(const char *path, const char *expected,
                   bool (*read)(void *context, struct lines *lines), void *context,
                   struct error *error);

/* Whether the file ends within the line that was given last, as one does that was cut short. */
static inline bool lines_end_abruptly(const struct lines *lines)
{
    return lines->lacks_end && lines->next == lines->text.size;
}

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

/* Puts the file and the line number before the text. Of private lines, it drops what stands in
 * single quotes. */
void lines_compose(const struct lines *lines, uint64_t number, struct error *message,
                   const char *format, va_list args) __attribute__((format(printf, 4, 0)));

/* Sets the error, with the file and the line number first, and returns false. */
bool lines_fail(struct lines *lines, uint64_t number, const char *format, ...) PRINTF_LIKE(3);

void lines_close(struct lines *lines);
