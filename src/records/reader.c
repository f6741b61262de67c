/* Cuts a file's content into lines, and parses each. */
#include "records/reader.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/file.h>
#include <unistd.h>

#include "records/coverage.h"
#include "records/repeats.h"

struct reader {
    struct result_parser *parser;
    const char *name;
    int fd;
    struct unpack *unpack;
    struct piece piece;    /* what is left of it */
    struct buffer carried; /* a line that spans pieces */
    struct file_place place;
    uint64_t line; /* from the start, or from the last seek */
    bool sought, ended, bad_line;
};

struct reader *reader_open(struct result_parser *parser, const char *path, struct error *error)
{
    int fd = strcmp(path, "-") ? open(path, O_RDONLY | O_CLOEXEC) : dup(STDIN_FILENO);
    if (fd < 0) {
        error_set(error, "cannot open %s: %s", input_title(path), strerror(errno));
        return NULL;
    }
    struct reader *reader = xmalloc(sizeof *reader);
    *reader = (struct reader){
        .parser = parser, .name = input_title(path), .fd = fd, .unpack = unpack_new(fd, 0)};
    return reader;
}

/* Puts the place in front of the error. */
static bool failed_here(const struct reader *reader, struct error *error)
{
    struct error why = *error;
    if (reader->sought)
        return error_set(error, "%s: after byte %" PRIu64 ": %s", reader->name, reader->place.start,
                         why.text);
    return error_set(error, "%s: line %" PRIu64 ": %s", reader->name, reader->line, why.text);
}

static void advance(struct piece *piece, size_t size)
{
    piece->data += size;
    piece->size -= size;
    piece->place.skip += size;
}

static bool refill(struct reader *reader, struct error *error)
{
    if (reader->piece.size || reader->ended)
        return true;
    if (!unpack_next(reader->unpack, &reader->piece, error))
        return false;
    reader->ended = !reader->piece.size;
    return true;
}

static bool next_line(struct reader *reader, const char **line, size_t *size, struct error *error)
{
    struct piece *piece = &reader->piece;
    const char *end = NULL;
    reader->carried.size = 0;
    reader->line++;
    while (!end) {
        if (!refill(reader, error))
            return false;
        if (reader->ended)
            break;
        if (!reader->carried.size)
            reader->place = piece->place;
        end = memchr(piece->data, '\n', piece->size);
        *line = piece->data;
        *size = end ? (size_t)(end - piece->data) : piece->size;
        advance(piece, *size + (end != NULL));
        if (end && !reader->carried.size)
            return true;
        if (reader->carried.size + *size > JR_SIZE_MAX)
            return error_set(error, "the line is too long for a record: the limit is %d MiB",
                             JR_SIZE_MAX >> 20);
        buffer_add(&reader->carried, *line, *size);
    }
    *line = buffer_text(&reader->carried);
    *size = reader->carried.size;
    return true;
}

/* Drops what editors add: a byte-order mark, and blanks or a carriage return at the end. */
static void trim(const char **line, size_t *size)
{
    if (*size >= 3 && !memcmp(*line, "\xef\xbb\xbf", 3)) {
        *line += 3;
        *size -= 3;
    }
    while (*size && (*line)[*size - 1] && strchr(" \t\r", (*line)[*size - 1]))
        --*size;
}

bool reader_next(struct reader *reader, const struct result **result, struct error *error)
{
    const char *line = NULL;
    size_t size = 0;
    *result = NULL;
    reader->bad_line = false;
    while (!size) {
        if (reader->ended)
            return true;
        if (!next_line(reader, &line, &size, error))
            return failed_here(reader, error);
        trim(&line, &size);
    }
    *result = result_parse(reader->parser, line, size, error);
    if (*result)
        return true;
    if (size >= 2 && (!memcmp(line, "\xff\xfe", 2) || !memcmp(line, "\xfe\xff", 2)))
        error_set(error, "the file is in UTF-16; results must be in UTF-8");
    else if (reader->ended && line[0] == '{' && line[size - 1] != '}')
        error_set(error, "the file is cut off inside this record");
    reader->bad_line = !reader->ended || line[0] != '{';
    return failed_here(reader, error);
}

bool reader_can_go_on(const struct reader *reader)
{
    return reader->bad_line;
}

struct file_place reader_place(const struct reader *reader)
{
    return reader->place;
}

bool reader_seek(struct reader *reader, struct file_place place, struct error *error)
{
    if (lseek(reader->fd, (off_t)place.start, SEEK_SET) < 0)
        return error_set(error, "cannot go back in %s: %s", reader->name, strerror(errno));
    unpack_free(reader->unpack);
    reader->unpack = unpack_new(reader->fd, place.start);
    reader->piece = (struct piece){0};
    reader->place = place;
    reader->sought = true;
    reader->ended = false;
    while (place.skip) {
        if (!refill(reader, error))
            return failed_here(reader, error);
        if (reader->ended)
            return error_set(error, "%s has become shorter", reader->name);
        size_t size = MIN_OF(place.skip, reader->piece.size);
        advance(&reader->piece, size);
        place.skip -= size;
    }
    return true;
}

void reader_close(struct reader *reader)
{
    if (!reader)
        return;
    unpack_free(reader->unpack);
    close(reader->fd);
    buffer_free(&reader->carried);
    free(reader);
}

/* A scan holds a lock on its file. */
static void warn_if_unfinished(const struct reader *reader)
{
    if (!flock(reader->fd, LOCK_SH | LOCK_NB))
        flock(reader->fd, LOCK_UN);
    else if (errno == EWOULDBLOCK)
        say("warning: %s is unfinished: a scan is still writing it", reader->name);
}

struct seen_scan {
    struct coverage coverage;
    const char *id, *file; /* where its last record stands */
    uint64_t line;
};

/* One call of read_results. */
struct reading {
    result_fn *take;
    void *context;
    struct repeats *repeats; /* or NULL */
    struct table by_id;
    struct seen_scan **scans;
    size_t scan_count;
    char last_id[64]; /* of a record whose scan is not followed */
    struct arena arena;
};

static void note_scan(struct reading *r, const struct reader *reader, const struct result *result)
{
    if (!result->scan_id)
        return;
    size_t size = strlen(result->scan_id);
    struct seen_scan *scan = table_get(&r->by_id, result->scan_id, size);
    /* The checks of single domains are not followed: each has its own id, and no input. A scan of
     * a pipe has none either, until it is resumed. */
    if (!scan && !result->input && strcmp(result->scan_id, r->last_id) != 0) {
        snprintf(r->last_id, sizeof r->last_id, "%s", result->scan_id);
        return;
    }
    if (!scan) {
        scan = arena_zero(&r->arena, sizeof *scan);
        if (!strcmp(result->scan_id, r->last_id)) /* its first record has gone by */
            scan->coverage = (struct coverage){.unsized = 1, .unknowable = true};
        scan->id = arena_text(&r->arena, result->scan_id, size);
        table_put(&r->by_id, scan->id, size, scan);
        r->scans = arena_extend(&r->arena, r->scans, r->scan_count, sizeof(void *));
        r->scans[r->scan_count++] = scan;
    }
    /* A scan that was whole may be given again, as in a diff with itself. */
    coverage_add(&scan->coverage, result, coverage_is_settled(&scan->coverage));
    scan->file = reader->name;
    scan->line = reader->line;
}

static bool read_all(struct reading *r, struct reader *reader, size_t file, struct error *error)
{
    const struct result *result;
    warn_if_unfinished(reader);
    for (bool empty = true; reader_next(reader, &result, error); empty = false) {
        if (!result && empty)
            say("warning: %s has no records", reader->name);
        if (!result)
            return !r->repeats || repeats_end_file(r->repeats, error);
        if (r->repeats && repeats_has(r->repeats, result))
            continue;
        note_scan(r, reader, result);
        if (!r->take(r->context, result, file, error))
            return failed_here(reader, error);
    }
    return false;
}

static bool read_files(struct reading r, struct result_parser *parser, const char *const *paths,
                       size_t count, struct error *error)
{
    bool good = true;
    for (size_t i = 0; good && i < count; i++) {
        struct reader *reader = reader_open(parser, paths[i], error);
        if (r.repeats)
            repeats_begin_file(r.repeats, paths[i]);
        good = reader && read_all(&r, reader, i, error);
        reader_close(reader);
    }
    for (size_t i = 0; good && i < r.scan_count; i++)
        if (coverage_is_off(&r.scans[i]->coverage))
            say("warning: %s: the scan that ends at line %" PRIu64 " is unfinished or was edited: "
                "its records are not exactly the domains of its input",
                r.scans[i]->file, r.scans[i]->line);
    repeats_free(r.repeats);
    table_free(&r.by_id);
    arena_free(&r.arena);
    return good;
}

bool read_results(struct result_parser *parser, const char *const *paths, size_t count,
                  result_fn *take, void *context, struct error *error)
{
    return read_files((struct reading){take, context, .repeats = repeats_new()}, parser, paths,
                      count, error);
}

bool read_results_with_repeats(struct result_parser *parser, const char *const *paths, size_t count,
                               result_fn *take, void *context, struct error *error)
{
    return read_files((struct reading){.take = take, .context = context}, parser, paths, count,
                      error);
}
