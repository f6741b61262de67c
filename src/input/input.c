/* Opens each input, and hands it to the reader of its format. */
#include "input/input.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/temporary.h"
#include "base/unpack.h"
#include "input/list_file.h"
#include "input/zone_file.h"
#include "input/zone_index.h"

struct source {
    struct sink *sink;
    const char *path; /* NULL for standard input */
    int fd;
};

static bool is_standard_input(const char *path)
{
    return !strcmp(path, "-");
}

static bool read_lines(const struct source *source, struct lines *lines,
                       const struct sample *sample)
{
    struct sink *sink = source->sink;
    const char *name = lines->stream->name;
    if (!sample->count)
        return error_set(sink->error, "%s has no domains: it is empty but for comments and space",
                         name);
    if (sample->is_zone)
        return zone_read(lines, source->path, source->fd, sample->is_listing);
    if (sink->options->index)
        return error_set(sink->error,
                         "--parent-from-input needs zone files, and %s is a list of domains", name);
    return list_read(lines, sample);
}

static bool read_stream(void *context, struct stream *stream)
{
    const struct source *source = context;
    struct lines lines;
    struct sample sample;
    source->sink->in_zone = false;
    if (!lines_open_input(&lines, stream, source->sink))
        return false;
    bool ok = sample_take(&sample, &lines) && read_lines(source, &lines, &sample);
    sample_free(&sample);
    lines_close(&lines);
    return ok;
}

static bool cannot_open(const char *path, struct error *error)
{
    return error_set(error, "cannot open %s: %s", path, strerror(errno));
}

/* `copy` stands in for the path, unless it is -1. */
static bool read_path(struct sink *sink, const char *path, int copy)
{
    struct source source = {sink, NULL, STDIN_FILENO};
    if (copy >= 0)
        source.fd = lseek(copy, 0, SEEK_SET) ? -1 : copy;
    else if (!is_standard_input(path))
        source = (struct source){sink, path, open(path, O_RDONLY | O_CLOEXEC)};
    if (source.fd < 0)
        return cannot_open(path, sink->error);
    bool ok = stream_unpack(source.fd, input_title(path),
                            (struct stream_visitor){read_stream, &source}, sink->error);
    if (source.path)
        close(source.fd);
    return ok;
}

static bool read_paths(struct sink *sink, const char *const *paths, size_t count, const int *copies)
{
    /* A mistyped name should not come to light hours into a scan. */
    for (size_t i = 0; i < count; i++)
        if (!is_standard_input(paths[i]) && access(paths[i], R_OK) != 0)
            return cannot_open(paths[i], sink->error);
    for (size_t i = 0; i < count; i++) {
        uint64_t before = sink->offered;
        if (!read_path(sink, paths[i], copies[i]))
            return false;
        if (sink->offered == before && count > 1 && !sink->options->quiet)
            say("%s has no domains", input_title(paths[i]));
    }
    return sink->offered || error_set(sink->error, "%s has no domains",
                                      count == 1 ? input_title(paths[0]) : "the input");
}

static bool write_all(int fd, const char *data, size_t size)
{
    ssize_t written = 0;
    for (size_t done = 0; done < size && written >= 0; done += (size_t)written)
        written = write(fd, data + done, size - done);
    return written >= 0;
}

/* What is no regular file can be read only once. */
static bool copy_if_fleeting(const char *path, int *copy, struct error *error)
{
    struct stat status;
    bool named = !is_standard_input(path);
    if (named && (stat(path, &status) != 0 || S_ISREG(status.st_mode)))
        return true;
    int fd = named ? open(path, O_RDONLY | O_CLOEXEC) : STDIN_FILENO;
    if (fd < 0)
        return cannot_open(path, error);
    char block[1 << 16];
    ssize_t size = -1;
    *copy = temporary_file();
    while (*copy >= 0 && (size = read(fd, block, sizeof block)) > 0 &&
           write_all(*copy, block, (size_t)size))
        continue;
    if (size)
        error_set(error, "--sample N cannot copy %s to a temporary file: %s", input_title(path),
                  strerror(errno));
    if (named)
        close(fd);
    return !size;
}

static bool count_domain(void *tally, const struct input_domain *domain)
{
    if (domain->name)
        draw_count(tally, domain->text);
    return true;
}

/* A first reading, of all shards, finds where a sample of N ends. */
static bool settle_draw(struct sink *real, const char *const *paths, size_t count, int *copies)
{
    for (size_t i = 0; i < count; i++)
        if (!copy_if_fleeting(paths[i], &copies[i], real->error))
            return false;
    struct input_options options = *real->options;
    options.shard = options.shards = 0;
    options.index = NULL;
    options.on_record = NULL;
    options.idle = NULL;
    options.quiet = true;
    struct draw_tally tally = {.draw = &real->totals.draw};
    struct sink sink = {
        .options = &options, .each = count_domain, .context = &tally, .error = real->error};
    sink_start(&sink);
    bool ok = read_paths(&sink, paths, count, copies);
    sink_free(&sink);
    draw_settle(&tally);
    return ok;
}

bool input_read(const char *const *paths, size_t count, const struct input_options *options,
                bool (*each)(void *context, const struct input_domain *domain), void *context,
                struct input_totals *totals, struct error *error)
{
    struct sink sink = {.options = options, .each = each, .context = context, .error = error};
    sink_start(&sink);
    sink.totals.draw = options->draw;
    int *copies = xcalloc(count + 1, sizeof *copies);
    for (size_t i = 0; i < count; i++)
        copies[i] = -1;
    bool ok = (!options->draw.size || settle_draw(&sink, paths, count, copies)) &&
              (read_paths(&sink, paths, count, copies) || sink.stopped);
    for (size_t i = 0; i < count; i++)
        if (copies[i] >= 0)
            close(copies[i]);
    free(copies);
    warnings_end(&sink);
    if (totals)
        *totals = sink.totals;
    sink_free(&sink);
    if (ok && options->index)
        zone_index_finish(options->index);
    return ok;
}
