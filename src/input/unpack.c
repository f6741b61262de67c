/* Plain text, zstd frames with their places, gzip, and xz and bzip2 through libarchive. */
#include "input/unpack.h"

#include <archive.h>
#include <errno.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>
#include <zstd.h>

#include "input/gzip.h"

enum {
    PIECE_SIZE = 128 * 1024, /* one zstd block */
    MAGIC_SIZE = 6,
};

struct unpack {
    int fd;
    bool (*next)(struct unpack *unpack, struct piece *piece, struct error *error);
    ZSTD_inBuffer in; /* over `raw`, for every format */
    uint64_t offset;  /* of raw[0] in the file */
    struct file_place place;
    ZSTD_DCtx *zstd;
    bool in_frame, more_output;
    struct archive *archive;
    struct stream file, *gzip;
    struct error gzip_error;
    char raw[PIECE_SIZE], text[PIECE_SIZE];
};

/* Once the input is used up, reads `least` bytes or more, or to the end of the file. */
static bool fill(struct unpack *u, size_t least, struct error *error)
{
    if (u->in.pos < u->in.size)
        return true;
    u->offset += u->in.size;
    u->in = (ZSTD_inBuffer){.src = u->raw};
    for (ssize_t got = 1; got && u->in.size < least;) {
        got = read(u->fd, u->raw + u->in.size, sizeof u->raw - u->in.size);
        if (got < 0 && errno != EINTR)
            return error_set(error, "%s", strerror(errno));
        u->in.size += (size_t)MAX_OF(got, 0);
    }
    return true;
}

static bool next_plain(struct unpack *u, struct piece *piece, struct error *error)
{
    if (!fill(u, 1, error))
        return false;
    *piece = (struct piece){u->raw, u->in.size, {u->offset, 0}};
    u->in.pos = u->in.size;
    return true;
}

static bool next_zstd(struct unpack *u, struct piece *piece, struct error *error)
{
    ZSTD_outBuffer out = {u->text, sizeof u->text, 0};
    while (!out.pos) {
        if (!u->more_output && !fill(u, 1, error))
            return false;
        if (!u->in.size && !u->in_frame)
            break;
        if (!u->in.size)
            return error_set(error, "the file is cut off at byte %" PRIu64 ", inside a zstd frame",
                             u->offset);
        if (!u->in_frame)
            u->place = (struct file_place){u->offset + u->in.pos, 0};
        size_t left = ZSTD_decompressStream(u->zstd, &out, &u->in);
        if (ZSTD_isError(left))
            return error_set(error, "the zstd frame at byte %" PRIu64 " is damaged: %s",
                             u->place.start, ZSTD_getErrorName(left));
        u->in_frame = left != 0;
        u->more_output = u->in_frame && out.pos;
    }
    *piece = (struct piece){u->text, out.pos, u->place};
    u->place.skip += out.pos;
    return true;
}

static la_ssize_t feed_archive(struct archive *archive, void *context, const void **data)
{
    struct piece piece;
    struct error error;
    if (!next_plain(context, &piece, &error)) {
        archive_set_error(archive, EIO, "%s", error.text);
        return ARCHIVE_FATAL;
    }
    *data = piece.data;
    return (la_ssize_t)piece.size;
}

static bool damaged(const struct unpack *u, const char *why, struct error *error)
{
    return error_set(error, "the compressed data is damaged or cut off before byte %" PRIu64 ": %s",
                     u->offset + u->in.size, why ? why : "it cannot be read");
}

static bool archive_failed(struct unpack *u, struct error *error)
{
    return damaged(u, archive_error_string(u->archive), error);
}

static bool give_text(struct unpack *u, struct piece *piece, size_t size)
{
    *piece = (struct piece){u->text, size, u->place};
    u->place.skip += size;
    return true;
}

static ssize_t feed_gzip(struct stream *stream, void *data, size_t size)
{
    struct unpack *u = CONTAINER_OF(stream, struct unpack, file);
    if (!fill(u, 1, stream->error))
        return -1;
    size = MIN_OF(size, u->in.size - u->in.pos);
    memcpy(data, u->raw + u->in.pos, size);
    u->in.pos += size;
    return (ssize_t)size;
}

static bool next_gzip(struct unpack *u, struct piece *piece, struct error *error)
{
    if (!u->gzip) {
        u->file = (struct stream){
            .name = "gzip", .error = &u->gzip_error, .pull = feed_gzip, .pipe_fd = -1};
        u->gzip = gzip_open(&u->file);
    }
    ssize_t size = u->gzip ? stream_read(u->gzip, u->text, sizeof u->text) : -1;
    return size < 0 ? damaged(u, u->gzip_error.text, error) : give_text(u, piece, (size_t)size);
}

static bool next_archive(struct unpack *u, struct piece *piece, struct error *error)
{
    la_ssize_t size = archive_read_data(u->archive, u->text, sizeof u->text);
    return size < 0 ? archive_failed(u, error) : give_text(u, piece, (size_t)size);
}

static bool first_archive(struct unpack *u, struct piece *piece, struct error *error)
{
    struct archive_entry *entry;
    u->archive = archive_read_new();
    if (!u->archive)
        return error_set(error, "out of memory");

    archive_read_support_filter_xz(u->archive);
    archive_read_support_filter_bzip2(u->archive);
    archive_read_support_format_raw(u->archive);
    archive_read_support_format_empty(u->archive);
    if (archive_read_open(u->archive, u, NULL, feed_archive, NULL) != ARCHIVE_OK)
        return archive_failed(u, error);
    int status = archive_read_next_header(u->archive, &entry);
    if (status == ARCHIVE_EOF)
        return next_plain(u, piece, error);
    u->next = next_archive;
    return status == ARCHIVE_OK ? next_archive(u, piece, error) : archive_failed(u, error);
}

static bool starts_with(const struct unpack *u, size_t at, const char *magic)
{
    return u->in.size >= at + strlen(magic) && !memcmp(u->raw + at, magic, strlen(magic));
}

static bool first_piece(struct unpack *u, struct piece *piece, struct error *error)
{
    if (!fill(u, MAGIC_SIZE, error))
        return false;
    bool skippable_frame = (u->raw[0] & 0xf0) == 0x50 && starts_with(u, 1, "\x2a\x4d\x18");
    if (skippable_frame || starts_with(u, 0, "\x28\xb5\x2f\xfd")) {
        u->zstd = ZSTD_createDCtx();
        if (!u->zstd)
            return error_set(error, "out of memory");
        u->next = next_zstd;
    } else if (starts_with(u, 0, "\x1f\x8b")) {
        u->next = next_gzip;
    } else if (starts_with(u, 0, "\3757zXZ") || starts_with(u, 0, "BZh")) {
        u->next = first_archive;
    } else {
        u->next = next_plain;
    }
    return u->next(u, piece, error);
}

struct unpack *unpack_new(int fd, uint64_t start)
{
    struct unpack *unpack = xcalloc(1, sizeof *unpack);
    unpack->fd = fd;
    unpack->offset = unpack->place.start = start;
    unpack->next = first_piece;
    return unpack;
}

bool unpack_next(struct unpack *unpack, struct piece *piece, struct error *error)
{
    return unpack->next(unpack, piece, error);
}

void unpack_free(struct unpack *unpack)
{
    ZSTD_freeDCtx(unpack->zstd);
    gzip_close(unpack->gzip);
    archive_read_free(unpack->archive);
    free(unpack);
}
