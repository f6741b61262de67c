/* Opens each input, and hands it to the reader of its format. */
#include "input/input.h"

#include <errno.h>
#include <fcntl.h>
#include <unistd.h>

#include "base/unpack.h"
#include "input/list_file.h"
#include "input/zone_file.h"

struct source {
    struct sink *sink;
    const char *path; /* NULL for standard input */
    int fd;
};

static bool is_standard_input(const char *path)
{
    return !strcmp(path, "-");
}

static const char *name_of(const char *path)
{
    return is_standard_input(path) ? "standard input" : path;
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

static bool read_path(struct sink *sink, const char *path)
{
    struct source source = {sink, NULL, STDIN_FILENO};
    if (!is_standard_input(path))
        source = (struct source){sink, path, open(path, O_RDONLY | O_CLOEXEC)};
    if (source.fd < 0)
        return cannot_open(path, sink->error);
    bool ok = stream_unpack(source.fd, name_of(path), (struct stream_visitor){read_stream, &source},
                            sink->error);
    if (source.path)
        close(source.fd);
    return ok;
}

static bool read_paths(struct sink *sink, const char *const *paths, size_t count)
{
    /* A mistyped name should not come to light hours into a scan. */
    for (size_t i = 0; i < count; i++)
        if (!is_standard_input(paths[i]) && access(paths[i], R_OK) != 0)
            return cannot_open(paths[i], sink->error);
    for (size_t i = 0; i < count; i++) {
        uint64_t before = sink->offered;
        if (!read_path(sink, paths[i]))
            return false;
        if (sink->offered == before && count > 1 && !sink->options->quiet)
            say("%s has no domains", name_of(paths[i]));
    }
    return sink->offered || error_set(sink->error, "%s has no domains",
                                      count == 1 ? name_of(paths[0]) : "the input");
}

bool input_read(const char *const *paths, size_t count, const struct input_options *options,
                bool (*each)(void *context, const struct input_domain *domain), void *context,
                struct input_totals *totals, struct error *error)
{
    struct sink sink = {.options = options, .each = each, .context = context, .error = error};
    sink_start(&sink);
    bool ok = read_paths(&sink, paths, count) || sink.stopped;
    warnings_end(&sink);
    if (totals)
        *totals = sink.totals;
    sink_free(&sink);
    return ok;
}
