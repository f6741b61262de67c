/* Recognises compression and archives by their first bytes, and stacks decoders on a file. */
#include "input/stream.h"

#include <archive.h>
#include <archive_entry.h>
#include <errno.h>
#include <fnmatch.h>
#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "input/gzip.h"

enum {
    LAYERS_MAX = 4, /* a compressed zone in a compressed tar file has three */
    BLOCK_SIZE = 64 * 1024,
    MEMBER_NAME_SIZE = 300,
};

#define MAGIC(offset, bytes) offset, bytes, sizeof(bytes) - 1

static const struct packing {
    size_t offset;
    const char *magic;
    size_t magic_size;
    int (*enable)(struct archive *archive);
    bool has_members;
} packings[] = {

    {MAGIC(0, "\x28\xb5\x2f\xfd"), archive_read_support_filter_zstd, false},
    {MAGIC(1, "\x2a\x4d\x18"), archive_read_support_filter_zstd, false}, /* a skippable frame */
    {MAGIC(0, "\3757zXZ\0"), archive_read_support_filter_xz, false},
    {MAGIC(4, "1AY&SY"), archive_read_support_filter_bzip2, false},
    {MAGIC(4, "\x17rE8P\x90"), archive_read_support_filter_bzip2, false}, /* of nothing */
    {MAGIC(0, "\x04\x22\x4d\x18"), archive_read_support_filter_lz4, false},
    {MAGIC(0, "LZIP\1"), archive_read_support_filter_lzip, false},
    {MAGIC(0, "PK\3\4"), archive_read_support_format_zip_streamable, true},
    {MAGIC(257, "ustar\0"), archive_read_support_format_tar, true},
    {MAGIC(257, "ustar  \0"), archive_read_support_format_tar, true},
};

struct file {
    struct stream stream;
    int fd;
};

struct decoder {
    struct stream stream;
    struct stream *below;
    struct archive *archive;
    bool below_failed;
    char name[MEMBER_NAME_SIZE];
    char block[BLOCK_SIZE];
};

ssize_t stream_read(struct stream *stream, void *data, size_t size)
{
    if (stream->head_used == stream->head_size)
        return stream->pull(stream, data, size);
    size = MIN_OF(size, stream->head_size - stream->head_used);
    memcpy(data, stream->head + stream->head_used, size);
    stream->head_used += size;
    return (ssize_t)size;
}

bool stream_is_idle(const struct stream *stream, int wait_ms)
{
    struct pollfd wanted = {.fd = stream->pipe_fd, .events = POLLIN};
    return stream->pipe_fd >= 0 && stream->head_used == stream->head_size &&
           poll(&wanted, 1, wait_ms) == 0;
}

static ssize_t pull_nothing(struct stream *stream, void *data, size_t size)
{
    (void)stream, (void)data, (void)size;
    return 0;
}

static ssize_t pull_file(struct stream *stream, void *data, size_t size)
{
    int fd = CONTAINER_OF(stream, struct file, stream)->fd;
    for (;;) {
        ssize_t got = read(fd, data, size);
        if (got >= 0)
            return got;
        if (errno == EAGAIN) {
            poll(&(struct pollfd){.fd = fd, .events = POLLIN}, 1, -1);
        } else if (errno != EINTR) {
            error_set(stream->error, "cannot read %s: %s", stream->name, strerror(errno));
            return -1;
        }
    }
}

static bool decoder_fail(struct decoder *decoder)
{
    if (decoder->below_failed)
        return false;
    const char *cause = archive_error_string(decoder->archive);
    return error_set(decoder->stream.error, "%s: cannot unpack it; it is cut short or damaged (%s)",
                     decoder->below->name, cause ? cause : "unexpected end");
}

static ssize_t pull_decoder(struct stream *stream, void *data, size_t size)
{
    struct decoder *decoder = CONTAINER_OF(stream, struct decoder, stream);
    ssize_t got = archive_read_data(decoder->archive, data, size);
    if (got >= 0 && !decoder->below_failed)
        return got;
    decoder_fail(decoder);
    return -1;
}

static la_ssize_t feed_decoder(struct archive *archive, void *context, const void **block)
{
    (void)archive;
    struct decoder *decoder = context;
    *block = decoder->block;
    ssize_t got = stream_read(decoder->below, decoder->block, BLOCK_SIZE);
    decoder->below_failed |= got < 0;
    return got;
}

static bool read_head(struct stream *stream)
{
    while (stream->head_size < STREAM_HEAD_SIZE && !memchr(stream->head, '\n', stream->head_size)) {
        ssize_t got = stream->pull(stream, stream->head + stream->head_size,
                                   STREAM_HEAD_SIZE - stream->head_size);
        if (got < 0)
            return false;
        if (!got) {
            stream->pull = pull_nothing; /* a terminal would wait for a second end of file */
            break;
        }
        stream->head_size += (size_t)got;
    }
    return true;
}

static bool matches_any(const char *text, const char *const *patterns, size_t count)
{
    for (size_t i = 0; i < count; i++)
        if (!fnmatch(patterns[i], text, FNM_CASEFOLD))
            return true;
    return false;
}

/* What is packed beside the data: notes, signatures, checksums and the litter of desktops. */
static bool is_companion(const char *path)
{
    static const char *const patterns[] = {
        ".*",      "readme",      "readme.txt", "licen[cs]e", "licen[cs]e.txt",
        "copying", "*.md",        "*.pdf",      "*.asc",      "*.sig",
        "*.md5",   "*.sha[0-9]*", "md5sums",    "sha*sums*",  "thumbs.db",
    };
    const char *slash = strrchr(path, '/');
    return matches_any(slash ? slash + 1 : path, patterns, COUNT_OF(patterns));
}

static bool is_part_of_workbook(const char *path)
{
    static const char *const patterns[] = {"?Content_Types?.xml", "_rels/*", "docProps/*", "xl/*",
                                           "mimetype"};
    return matches_any(path, patterns, COUNT_OF(patterns));
}

static bool unpack(struct stream *stream, struct stream_visitor visitor, int layers);

/* Names the member. Its name is shown only as far as it is plain text. */
static void name_member(struct decoder *decoder, const char *path)
{
    int shown = 0;
    while ((uint8_t)path[shown] >= ' ')
        shown++;
    snprintf(decoder->name, sizeof decoder->name, "%s(%.*s)", decoder->below->name, shown, path);
    decoder->stream.name = decoder->name;
}

static bool visit_members(struct decoder *decoder, bool has_members, struct stream_visitor visitor,
                          int layers)
{
    struct stream *below = decoder->below;
    struct archive_entry *entry;
    size_t visited = 0;
    for (int status;
         (status = archive_read_next_header(decoder->archive, &entry)) != ARCHIVE_EOF;) {
        if (status != ARCHIVE_OK && status != ARCHIVE_WARN)
            return decoder_fail(decoder);
        decoder->stream = (struct stream){
            .name = below->name, .error = below->error, .pull = pull_decoder, .pipe_fd = -1};
        if (has_members) {
            const char *path = archive_entry_pathname(entry);
            path = path ? path : "?";
            if (is_part_of_workbook(path))
                return error_set(below->error,
                                 "%s is in a spreadsheet or office format; save it as CSV text",
                                 below->name);
            if (archive_entry_filetype(entry) != AE_IFREG || is_companion(path))
                continue;
            name_member(decoder, path);
        }
        if (!unpack(&decoder->stream, visitor, layers + 1))
            return false;
        visited++;
    }
    /* The checksum of a compressed tar file comes after the last member. */
    for (ssize_t got; (got = stream_read(below, decoder->block, BLOCK_SIZE));)
        if (got < 0)
            return false;
    return visited || error_set(below->error, "%s is empty: it holds no data file", below->name);
}

static bool decode(struct stream *below, const struct packing *packing,
                   struct stream_visitor visitor, int layers)
{
    struct decoder *decoder = xcalloc(1, sizeof *decoder);
    struct archive *archive = decoder->archive = archive_read_new();
    decoder->below = below;
    decoder->stream.error = below->error;
    bool ok = archive && packing->enable(archive) == ARCHIVE_OK;
    if (ok && !packing->has_members) {
        archive_read_support_format_raw(archive);
        archive_read_support_format_empty(archive);
    }
    if (!ok)
        error_set(below->error, "%s: this libarchive cannot unpack its format", below->name);
    else if (archive_read_open(archive, decoder, NULL, feed_decoder, NULL) != ARCHIVE_OK ||
             (!packing->has_members && archive_filter_code(archive, 0) == ARCHIVE_FILTER_NONE))
        ok = decoder_fail(decoder);
    else
        ok = visit_members(decoder, packing->has_members, visitor, layers);
    archive_read_free(archive);
    free(decoder);
    return ok;
}

static bool unpack(struct stream *stream, struct stream_visitor visitor, int layers)
{
    if (layers > LAYERS_MAX)
        return error_set(stream->error, "%s is packed more than %d times over", stream->name,
                         LAYERS_MAX);
    if (!read_head(stream))
        return false;
    if (stream->head_size >= 2 && !memcmp(stream->head, "\x1f\x8b", 2)) {
        struct stream *plain = gzip_open(stream);
        bool ok = plain && unpack(plain, visitor, layers + 1);
        gzip_close(plain);
        return ok;
    }
    for (const struct packing *p = packings; p < packings + COUNT_OF(packings); p++)
        if (stream->head_size >= p->offset + p->magic_size &&
            !memcmp(stream->head + p->offset, p->magic, p->magic_size))
            return decode(stream, p, visitor, layers);
    return visitor.visit(visitor.context, stream);
}

bool stream_unpack(int fd, const char *name, struct stream_visitor visitor, struct error *error)
{
    struct stat status;
    bool regular = fstat(fd, &status) == 0 && S_ISREG(status.st_mode);
    struct file file = {
        {.name = name, .error = error, .pull = pull_file, .pipe_fd = regular ? -1 : fd}, fd};
    return unpack(&file.stream, visitor, 0);
}
