/* Looks at the first lines of a file, as the reader of input would. */
#include "scanner/file_kind.h"

#include <fcntl.h>
#include <stdio.h>
#include <unistd.h>

#include "base/unpack.h"
#include "input/sample.h"
#include "recording/format.h"

enum {
    FIRST_LINE_SIZE_MAX = 1 << 20 /* read of a record, whose fields may come in any order */
};

static bool begins_with(const struct stream *stream, const char *text)
{
    return stream->head_size >= strlen(text) && !memcmp(stream->head, text, strlen(text));
}

static bool is_json(const struct stream *stream)
{
    size_t at = begins_with(stream, "\xef\xbb\xbf") ? 3 : 0;
    while (at < stream->head_size && stream->head[at] <= ' ')
        at++;
    return at < stream->head_size && stream->head[at] == '{';
}

/* It is not parsed, since a file that is cut off or damaged is worth as much. */
static const char *kind_of_json(struct stream *stream)
{
    struct buffer text = {0};
    ssize_t size;
    while (text.size < FIRST_LINE_SIZE_MAX &&
           (size = stream_read(stream, buffer_room(&text, BUFSIZ), BUFSIZ)) > 0)
        text.size += (size_t)size;
    buffer_add_char(&text, '\0');
    char *line = strchr(text.data, '{');
    if (line)
        line[strcspn(line, "\n")] = '\0';
    const char *kind = NULL;
    if (line && strstr(line, "\"schema\"") && strstr(line, "\"domain\"") &&
        strstr(line, "\"outcome\""))
        kind = "the records of a scan";
    else if (line && span_starts(span_of(line), "{\"format\":") && strstr(line, "\"harms\""))
        kind = "the totals of past nights";
    buffer_free(&text);
    return kind;
}

static size_t word_size(struct span line)
{
    size_t size = 0;
    while (size < line.size && !strchr(" \t,:\"", line.at[size]))
        size++;
    return size;
}

/* A page, a table, SQL or a mail may quote what looks like a DNS record, but begins otherwise. */
static bool may_begin_zone(struct span line)
{
    size_t word = word_size(line);
    return !strchr("<\\", line.at[0]) && (word == line.size || strchr(" \t", line.at[word]));
}

static bool has_zone(struct stream *stream)
{
    struct input_options options = {.quiet = true, .origin = "."};
    struct sink sink = {.options = &options, .error = stream->error};
    struct lines lines;
    struct sample sample;
    if (!lines_open_input(&lines, stream, &sink))
        return false;
    sample_take(&sample, &lines);
    bool found = sample.is_zone && may_begin_zone(sample.rows[0].text);
    sample_free(&sample);
    lines_close(&lines);
    return found;
}

static bool look_at(void *context, struct stream *stream)
{
    const char **kind = context;
    if (begins_with(stream, RECORDING_MAGIC))
        *kind = "a recording";
    else if (begins_with(stream, "SQLite format 3"))
        *kind = "a ledger or another database";
    else if (is_json(stream))
        *kind = kind_of_json(stream);
    else if (has_zone(stream))
        *kind = "a zone";
    return !*kind;
}

const char *file_kind_precious(const char *path)
{
    const char *kind = NULL;
    struct error ignored;
    int fd = open(path, O_RDONLY | O_CLOEXEC);
    if (fd >= 0) {
        stream_unpack(fd, path, (struct stream_visitor){look_at, &kind}, &ignored);
        close(fd);
    }
    return kind;
}
