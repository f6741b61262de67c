/* $ORIGIN, $TTL and $INCLUDE. */
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/unpack.h"
#include "input/zone_file.h"

/* A bad origin is an error: going on would give wrong names. */
static bool change_origin(struct zone_file *file, struct span field)
{
    dname origin[NAME_SIZE_MAX];
    char excerpt[EXCERPT_SIZE];
    enum name_form form = field_name(field, file->origin, origin);
    if (form == NAME_BAD)
        return lines_fail(file->lines, file->number,
                          "the origin '%s' is no domain name, so the names after it are unknown",
                          excerpt_of(field, excerpt));
    if (!field_is_absolute(field) && !file->has_origin)
        lines_note(file->lines, file->number,
                   "the origin '%s' has no final dot, and is taken to be complete",
                   excerpt_of(field, excerpt));
    if (!field_is_absolute(field) && file->origin_is_odd)
        form = NAME_ODD;
    zone_file_set_origin(file, origin, form);
    return true;
}

/* Looks beside the file that includes it, and then in the working directory, as servers do. */
static int open_included(const struct zone_file *file, struct span name, char path[PATH_MAX])
{
    const int flags = O_RDONLY | O_CLOEXEC | O_NONBLOCK | O_NOCTTY;
    const char *slash = file->path && name.at[0] != '/' ? strrchr(file->path, '/') : NULL;
    int folder = slash ? (int)(slash + 1 - file->path) : 0;
    if (snprintf(path, PATH_MAX, "%.*s%.*s", folder, slash ? file->path : "", (int)name.size,
                 name.at) >= PATH_MAX) {
        errno = ENAMETOOLONG;
        return -1;
    }
    int fd = open(path, flags);
    if (fd >= 0 || errno != ENOENT || !folder)
        return fd;
    memmove(path, path + folder, strlen(path + folder) + 1);
    return open(path, flags);
}

/* NULL if the file may be read. */
static const char *why_not_included(const struct zone_file *includer, int fd)
{
    struct stat status, other;
    if (fd < 0 || fstat(fd, &status) != 0)
        return strerror(errno);
    if (!S_ISREG(status.st_mode))
        return "it is not a regular file";
    for (; includer; includer = includer->includer)
        if (fstat(includer->fd, &other) == 0 && other.st_dev == status.st_dev &&
            other.st_ino == status.st_ino)
            return "the files include each other in a loop, which would nest too deep";
    return NULL;
}

/* Whether the file lies in or below the folder of the one that the user gave, links followed. */
static bool is_in_folder(const struct zone_file *file, const char *path)
{
    while (file->includer)
        file = file->includer;
    if (!file->path)
        return false;
    char given[PATH_MAX], folder[PATH_MAX], real[PATH_MAX];
    const char *slash = strrchr(file->path, '/');
    snprintf(given, sizeof given, "%.*s.", slash ? (int)(slash + 1 - file->path) : 0, file->path);
    if (!realpath(given, folder) || !realpath(path, real))
        return false;
    size_t size = strlen(folder);
    return !strncmp(real, folder, size) && real[size] == '/';
}

static bool read_included(void *context, struct stream *stream)
{
    struct zone_file file = *(const struct zone_file *)context;
    struct lines lines;
    if (!stream->head_size)
        return true;
    if (!lines_open_input(&lines, stream, file.zone->cuts.sink))
        return false;
    lines.is_private = file.lines->is_private || !is_in_folder(&file, file.path);
    file.lines = &lines;
    bool ok = zone_file_read(&file);
    lines_close(&lines);
    return ok;
}

static bool may_include(struct zone_file *file)
{
    int depth = 0;
    for (const struct zone_file *above = file; above; above = above->includer)
        depth++;
    if (lines_sink(file->lines)->options->no_includes)
        return lines_fail(file->lines, file->number,
                          "$INCLUDE is not allowed, because of --no-include");
    if (depth > INCLUDE_DEPTH_MAX)
        return lines_fail(file->lines, file->number,
                          "$INCLUDE is nested too deep: the limit on its depth is %d",
                          INCLUDE_DEPTH_MAX);
    if (++file->zone->includes > INCLUDES_MAX)
        return lines_fail(file->lines, file->number,
                          "too many files: the limit on $INCLUDE lines is %d", INCLUDES_MAX);
    return true;
}

static bool is_not_written(struct zone_file *file, const char *path)
{
    const struct sink *sink = lines_sink(file->lines);
    return !sink->options->files ||
           file_uses_allow_reading(sink->options->files, path, "the included file", sink->error);
}

/* The included file works on a copy, so origin and owner are the same after it. */
static bool include(struct zone_file *file, const struct entry *entry)
{
    struct zone_file included = *file;
    included.includer = file;
    included.transfer = (struct transfer){0};
    included.joined = (struct buffer){0};
    if (!may_include(file) || (entry->count > 2 && !change_origin(&included, entry->fields[2])))
        return false;
    struct span name = entry->fields[1];
    if (name.size >= 2 && span_take(&name, '"'))
        name.size--;
    char path[PATH_MAX], excerpt[EXCERPT_SIZE];
    included.path = path;
    included.fd = open_included(file, name, path);
    const char *name_shown = file->lines->is_private ? "a file included from outside" : path;
    const char *why_not = why_not_included(file, included.fd);
    bool ok = why_not ? lines_fail(file->lines, file->number, "cannot $INCLUDE '%s': %s",
                                   excerpt_of(name, excerpt), why_not)
                      : is_not_written(file, path) &&
                            stream_unpack(included.fd, name_shown,
                                          (struct stream_visitor){read_included, &included},
                                          lines_sink(file->lines)->error);
    if (included.fd >= 0)
        close(included.fd);
    return ok;
}

bool zone_directive(struct zone_file *file, const struct entry *entry)
{
    struct span word = entry->fields[0];
    if (!span_is_one_of(word, "$origin|$ttl|$include|$generate|$date|"))
        return zone_file_skip(file, "unknown directive", word);
    if (entry->count < 2)
        return zone_file_skip(file, "nothing follows", word);
    if (span_is(word, "$origin"))
        return change_origin(file, entry->fields[1]);
    if (span_is(word, "$include"))
        return include(file, entry);
    if (span_is(word, "$generate"))
        return zone_generate(file, entry);
    if (span_is(word, "$date")) /* in BIND's dumps */
        return true;
    if (!field_ttl(entry->fields[1], &file->zone->ttl))
        return zone_file_skip(file, "bad TTL", entry->fields[1]);
    file->zone->has_ttl_directive = true;
    return true;
}
