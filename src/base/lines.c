/* Cuts a stream into lines. */
#include "base/lines.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <stdio.h>
#include <unistd.h>

#include "base/unpack.h"

enum {
    BLOCK_SIZE = 64 * 1024,
    WIDE_BLOCK_SIZE = 4096,
    DOS_END_OF_FILE = 0x1a,
};

#define BYTE_ORDER_MARK "\xef\xbb\xbf"

bool lines_open(struct lines *lines, struct stream *stream, const char *expected)
{
    *lines = (struct lines){.stream = stream};
    if (!stream->head_size)
        return error_set(stream->error, "%s is empty", stream->name);
    const char *what = encoding_detect(stream->head, stream->head_size, &lines->encoding);
    if (what && !strstr(what, expected))
        return error_set(stream->error, "%s is %s, not the text of %s", stream->name, what,
                         strcmp(expected, LINES_OF_JSON) ? expected : "a JSON file");
    buffer_room(&lines->text, BLOCK_SIZE);
    return true;
}

struct visit {
    const char *expected;
    bool (*read)(void *context, struct lines *lines);
    void *context;
};

static bool visit_stream(void *context, struct stream *stream)
{
    const struct visit *visit = context;
    struct lines lines;
    if (!stream->head_size)
        return true;
    if (!lines_open(&lines, stream, visit->expected))
        return false;
    bool ok = visit->read(visit->context, &lines) && !lines.failed;
    lines_close(&lines);
    return ok;
}

bool lines_of_file(const char *path, const char *expected,
                   bool (*read)(void *context, struct lines *lines), void *context,
                   struct error *error)
{
    int fd = open(path, O_RDONLY | O_CLOEXEC);
    if (fd < 0)
        return error_set(error, "cannot read %s: %s", path, strerror(errno));
    struct visit visit = {expected, read, context};
    bool ok = stream_unpack(fd, path, (struct stream_visitor){visit_stream, &visit}, error);
    close(fd);
    return ok;
}

/* Turns CRLF and CR into LF in the text from `start` on. */
static void unify_line_ends(struct lines *lines, size_t start)
{
    char *to = lines->text.data + start, *end = lines->text.data + lines->text.size;
    if (!lines->after_cr && !memchr(to, '\r', (size_t)(end - to)))
        return;
    for (const char *from = to; from < end; from++) {
        bool skipped = lines->after_cr && *from == '\n';
        lines->after_cr = *from == '\r';
        if (!skipped)
            *to++ = lines->after_cr ? '\n' : *from;
    }
    lines->text.size = (size_t)(to - lines->text.data);
}

static ssize_t read_block(struct lines *lines)
{
    if (lines->encoding.unit_size > 1) {
        uint8_t wide[WIDE_BLOCK_SIZE];
        ssize_t got = stream_read(lines->stream, wide, sizeof wide);
        encoding_convert(&lines->encoding, wide, (size_t)MAX_OF(got, 0), &lines->text);
        return got;
    }
    ssize_t got = stream_read(lines->stream, buffer_room(&lines->text, BLOCK_SIZE), BLOCK_SIZE);
    lines->text.size += (size_t)MAX_OF(got, 0);
    return got;
}

static void finish_last_line(struct lines *lines)
{
    struct buffer *text = &lines->text;
    lines->ended = true;
    if (text->size > lines->next && text->data[text->size - 1] == DOS_END_OF_FILE)
        text->size--;
    if (lines->encoding.unit_filled || lines->encoding.high_surrogate)
        lines_fail(lines, lines->number + 1, "the file is cut short within a character");
    lines->lacks_end =
        !lines->failed && text->size > lines->next && text->data[text->size - 1] != '\n';
    if (lines->lacks_end)
        buffer_add_char(text, '\n');
}

void lines_forget(struct lines *lines)
{
    buffer_consume(&lines->text, lines->next);
    lines->next = 0;
}

static void read_more(struct lines *lines)
{
    if (!lines->holds && lines->next)
        lines_forget(lines);
    if (lines->idle && stream_is_idle(lines->stream, 0))
        lines->idle(lines->idle_context);
    size_t start = lines->text.size;
    ssize_t got = read_block(lines);
    if (got < 0)
        lines->failed = true;
    else if (!got)
        finish_last_line(lines);
    else
        unify_line_ends(lines, start);
}

bool lines_next(struct lines *lines, struct span *line)
{
    for (size_t searched = 0; !lines->failed; read_more(lines)) {
        const char *start = lines->text.data + lines->next;
        size_t left = lines->text.size - lines->next;
        const char *end = memchr(start + searched, '\n', left - searched);
        *line = (struct span){start, end ? (size_t)(end - start) : left};
        if (line->size > LINE_SIZE_MAX)
            return lines_fail(lines, lines->number + 1,
                              "the line is too long: the limit is %d bytes", LINE_SIZE_MAX);
        if (end) {
            lines->next += line->size + 1;
            lines->number++;
            while (span_starts(*line, BYTE_ORDER_MARK))
                *line = span_after(*line, strlen(BYTE_ORDER_MARK));
            return true;
        }
        if (lines->ended)
            return false;
        searched = left ? left - 1 : 0; /* the last byte may yet be dropped */
    }
    return false;
}

void lines_unread(struct lines *lines, struct span line)
{
    lines->next = (size_t)(line.at - lines->text.data);
    lines->number--;
}

bool lines_are_idle(const struct lines *lines, int wait_ms)
{
    return !memchr(lines->text.data + lines->next, '\n', lines->text.size - lines->next) &&
           stream_is_idle(lines->stream, wait_ms);
}

struct line_mark lines_hold(struct lines *lines)
{
    lines->holds++;
    return (struct line_mark){lines->next, lines->number};
}

void lines_rewind(struct lines *lines, struct line_mark mark)
{
    lines->next = mark.next;
    lines->number = mark.number;
}

void lines_release(struct lines *lines)
{
    lines->holds--;
}

void lines_compose(const struct lines *lines, uint64_t number, struct error *message,
                   const char *format, va_list args)
{
    char text[sizeof message->text];
    bool whole = vsnprintf(text, sizeof text, format, args) < (int)sizeof text;
    const char *name = lines->stream->name, *quote = strchr(text, '\'');
    if (lines->is_private && quote)
        error_set(message, "%s:%" PRIu64 ": %.*s(not shown)%s", name, number, (int)(quote - text),
                  text, whole ? strrchr(text, '\'') + 1 : "");
    else
        error_set(message, "%s:%" PRIu64 ": %s", name, number, text);
}

bool lines_fail(struct lines *lines, uint64_t number, const char *format, ...)
{
    va_list args;
    va_start(args, format);
    lines_compose(lines, number, lines->stream->error, format, args);
    va_end(args);
    lines->failed = true;
    return false;
}

void lines_close(struct lines *lines)
{
    buffer_free(&lines->text);
}
