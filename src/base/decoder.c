/* Decodes zstd with the places of its frames, gzip, and the rest through libarchive. */
#include "base/decoder.h"

#include <archive.h>
#include <archive_entry.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <zlib.h>
#include <zstd.h>

#include "base/buffer.h"

enum {
    BLOCK_SIZE = 128 * 1024,
    GZIP_WINDOW_BITS = 16 + MAX_WBITS,                  /* the 16 selects the gzip wrapper */
    ZSTD_WINDOW_LOG_MAX = sizeof(size_t) > 4 ? 31 : 30, /* all that `zstd --long` can write */
    LZIP_TRAILER_SIZE = 20, /* libarchive leaves it unread where no text comes with it */
    ZIP_END_SIZE = 22,      /* of the record that ends a zip file */
    ZIP_TAIL_SIZE = ZIP_END_SIZE + 65535, /* with the longest comment */
};

struct decoder {
    struct stream stream, *below;
    ZSTD_inBuffer in; /* over `block`, for every format */
    uint64_t offset;  /* of block[0] in the stream below */
    bool below_failed, in_member, more_output;
    ZSTD_DCtx *zstd;
    z_stream zlib;
    struct archive *archive;
    /* libarchive takes a damaged member for the end. These show what it left unread. */
    uint64_t data_end; /* after the last byte that is not zero */
    uint64_t entries;
    bool is_zip;
    struct buffer tail; /* of a zip file */
    uint8_t block[BLOCK_SIZE];
};

static struct decoder *decoder_of(struct stream *stream)
{
    return CONTAINER_OF(stream, struct decoder, stream);
}

/* Reads a block once the last is used up. At the end, `in.size` is 0. */
static bool fill(struct decoder *d)
{
    if (d->in.pos < d->in.size)
        return true;
    ssize_t got = stream_read(d->below, d->block, BLOCK_SIZE);
    d->offset += d->in.size;
    d->in = (ZSTD_inBuffer){d->block, (size_t)MAX_OF(got, 0), 0};
    d->below_failed |= got < 0;
    return got >= 0;
}

/* `account` is for a stream without a name, and may be NULL. */
static ssize_t fail(const struct decoder *d, const char *cause, const struct error *account)
{
    struct error *error = d->stream.error;
    cause = cause ? cause : "unexpected end";
    if (d->below_failed)
        return -1;
    if (d->below->name)
        error_set(error, "%s: cannot unpack it; it is cut short or damaged (%s)", d->below->name,
                  cause);
    else if (account)
        *error = *account;
    else
        error_set(error, "the compressed data is damaged or cut off before byte %" PRIu64 ": %s",
                  d->offset + d->in.size, cause);
    return -1;
}

static ssize_t pull_zstd(struct stream *stream, void *data, size_t size)
{
    struct decoder *d = decoder_of(stream);
    ZSTD_outBuffer out = {data, size, 0};
    struct error account;
    while (!out.pos) {
        if (!d->more_output && !fill(d))
            return -1;
        if (!d->in.size && !d->in_member)
            break;
        if (!d->in.size) {
            error_set(&account, "the file is cut off at byte %" PRIu64 ", inside a zstd frame",
                      d->offset);
            return fail(d, NULL, &account);
        }
        if (!d->in_member)
            stream->place = (struct file_place){d->offset + d->in.pos, 0};
        size_t left = ZSTD_decompressStream(d->zstd, &out, &d->in);
        if (ZSTD_isError(left)) {
            error_set(&account, "the zstd frame at byte %" PRIu64 " is damaged: %s",
                      stream->place.start, ZSTD_getErrorName(left));
            return fail(d, ZSTD_getErrorName(left), &account);
        }
        d->in_member = left != 0;
        d->more_output = d->in_member && out.pos;
    }
    return (ssize_t)out.pos;
}

/* With zlib, since libarchive checks no CRC and passes over a damaged member. */
static ssize_t pull_gzip(struct stream *stream, void *data, size_t size)
{
    struct decoder *d = decoder_of(stream);
    z_stream *zlib = &d->zlib;
    zlib->next_out = data;
    zlib->avail_out = (uInt)size;
    while (zlib->avail_out == size) {
        if (!fill(d) || !d->in.size)
            return d->below_failed || d->in_member ? fail(d, "unexpected end of gzip data", NULL)
                                                   : 0;
        if (!d->in_member && !d->block[d->in.pos]) { /* padding, as tar adds it */
            d->in.pos++;
            continue;
        }
        zlib->next_in = d->block + d->in.pos;
        zlib->avail_in = (uInt)(d->in.size - d->in.pos);
        int status = inflate(zlib, Z_NO_FLUSH);
        d->in.pos = d->in.size - zlib->avail_in;
        d->in_member = status != Z_STREAM_END;
        if (status == Z_STREAM_END)
            inflateReset(zlib);
        else if (status != Z_OK)
            return fail(d, zlib->msg ? zlib->msg : zError(status), NULL);
    }
    return (ssize_t)(size - zlib->avail_out);
}

static ssize_t archive_failed(const struct decoder *d)
{
    return fail(d, archive_error_string(d->archive), NULL);
}

static la_ssize_t feed_archive(struct archive *archive, void *context, const void **block)
{
    (void)archive;
    struct decoder *d = context;
    *block = d->block;
    d->in.pos = d->in.size;
    if (!fill(d))
        return ARCHIVE_FATAL;
    size_t size = d->in.size;
    while (size && !d->block[size - 1])
        size--;
    if (size)
        d->data_end = d->offset + size;
    if (d->is_zip) {
        if (d->tail.size > ZIP_TAIL_SIZE)
            buffer_consume(&d->tail, d->tail.size - ZIP_TAIL_SIZE);
        buffer_add(&d->tail, d->block, d->in.size);
    }
    return (la_ssize_t)d->in.size;
}

static uint32_t little_endian(const char *at, size_t size)
{
    uint32_t value = 0;
    while (size--)
        value = value << 8 | (uint8_t)at[size];
    return value;
}

/* Whether the record that ends a zip file counts the members that were read, and starts where
 * the file does. In zip64, numbers that are too large for it are all ones. */
static bool zip_is_whole(const struct decoder *d)
{
    for (size_t back = ZIP_END_SIZE; back <= d->tail.size; back++) {
        const char *end = d->tail.data + d->tail.size - back;
        if (memcmp(end, "PK\5\6", 4) != 0)
            continue;
        const size_t locator_size = 20;
        bool zip64 =
            back + locator_size <= d->tail.size && !memcmp(end - locator_size, "PK\6\7", 4);
        uint32_t count = little_endian(end + 10, 2);
        uint32_t place = little_endian(end + 12, 4) + little_endian(end + 16, 4);
        return (count == (uint16_t)d->entries || count == UINT16_MAX) &&
               (zip64 || place == (uint32_t)(d->offset - back));
    }
    return false;
}

/* Where libarchive sees the end. The checksum of a compressed tar file comes only now. */
static bool ends_well(struct decoder *d)
{
    uint64_t used = d->below->place.start + (uint64_t)archive_filter_bytes(d->archive, -1);
    if (archive_filter_code(d->archive, 0) == ARCHIVE_FILTER_LZIP)
        used += LZIP_TRAILER_SIZE;
    while (feed_archive(d->archive, d, &d->in.src) > 0)
        ;
    if (d->below_failed || (d->is_zip ? zip_is_whole(d) : d->data_end <= used))
        return !d->below_failed;
    return fail(d, "a later part of it cannot be read", NULL) >= 0;
}

static ssize_t pull_archive(struct stream *stream, void *data, size_t size)
{
    struct decoder *d = decoder_of(stream);
    if (!d->in_member)
        return 0;
    ssize_t got = archive_read_data(d->archive, data, size);
    if (got < 0 || d->below_failed)
        return archive_failed(d);
    d->in_member = got;
    return got || archive_format(d->archive) != ARCHIVE_FORMAT_RAW || ends_well(d) ? got : -1;
}

#define MAGIC(offset, bytes) offset, bytes, sizeof(bytes) - 1

static const struct format {
    size_t offset;
    const char *magic;
    size_t magic_size;
    enum packing packing;
    ssize_t (*pull)(struct stream *stream, void *data, size_t size);
    int (*enable)(struct archive *archive);
} formats[] = {
    {MAGIC(0, "\x1f\x8b"), PACKING_COMPRESSION, pull_gzip, NULL},
    {MAGIC(0, "\x28\xb5\x2f\xfd"), PACKING_COMPRESSION, pull_zstd, NULL},
    {MAGIC(1, "\x2a\x4d\x18"), PACKING_COMPRESSION, pull_zstd, NULL}, /* a skippable frame */
    {MAGIC(0, "\3757zXZ\0"), PACKING_COMPRESSION, pull_archive, archive_read_support_filter_xz},
    {MAGIC(4, "1AY&SY"), PACKING_COMPRESSION, pull_archive, archive_read_support_filter_bzip2},
    {MAGIC(4, "\x17rE8P\x90"), PACKING_COMPRESSION, pull_archive,
     archive_read_support_filter_bzip2},
    {MAGIC(0, "\x04\x22\x4d\x18"), PACKING_COMPRESSION, pull_archive,
     archive_read_support_filter_lz4},
    {MAGIC(0, "LZIP\1"), PACKING_COMPRESSION, pull_archive, archive_read_support_filter_lzip},
    {MAGIC(0, "PK\3\4"), PACKING_ARCHIVE, pull_archive, archive_read_support_format_zip_streamable},
    {MAGIC(257, "ustar\0"), PACKING_ARCHIVE, pull_archive, archive_read_support_format_tar},
    {MAGIC(257, "ustar  \0"), PACKING_ARCHIVE, pull_archive, archive_read_support_format_tar},
    {MAGIC(0, ""), PACKING_NONE, NULL, NULL},
};

static const struct format *format_of(const struct stream *stream)
{
    const struct format *f = formats;
    while (stream->head_size < f->offset + f->magic_size ||
           memcmp(stream->head + f->offset, f->magic, f->magic_size) != 0)
        f++;
    return f;
}

enum packing decoder_packing(const struct stream *below)
{
    return format_of(below)->packing;
}

bool decoder_next_member(struct stream *stream, const char **path)
{
    struct decoder *d = decoder_of(stream);
    struct archive_entry *entry;
    int status;
    do {
        status = archive_read_next_header(d->archive, &entry);
        d->in_member = status == ARCHIVE_OK || status == ARCHIVE_WARN;
        d->entries += d->in_member;
    } while (d->in_member && archive_entry_filetype(entry) != AE_IFREG);
    *path = NULL;
    if (d->in_member) {
        *path = archive_entry_pathname(entry) ? archive_entry_pathname(entry) : "?";
        stream->head_size = stream->head_used = 0;
        stream->pull = pull_archive;
        return true;
    }
    return status == ARCHIVE_EOF ? ends_well(d) : archive_failed(d) >= 0;
}

static bool start_archive(struct decoder *d, const struct format *format)
{
    const char *path;
    if (format->packing == PACKING_COMPRESSION) {
        archive_read_support_format_raw(d->archive);
        archive_read_support_format_empty(d->archive);
    }
    if (archive_read_open(d->archive, d, NULL, feed_archive, NULL) != ARCHIVE_OK)
        return archive_failed(d) >= 0;
    if (format->packing == PACKING_ARCHIVE)
        return true;
    if (archive_filter_code(d->archive, 0) == ARCHIVE_FILTER_NONE)
        return archive_failed(d) >= 0;
    return decoder_next_member(&d->stream, &path);
}

struct stream *decoder_open(struct stream *below)
{
    const struct format *format = format_of(below);
    struct decoder *d = xcalloc(1, sizeof *d);
    d->stream = (struct stream){
        .name = below->name, .error = below->error, .pull = format->pull, .place = below->place};
    d->below = below;
    d->offset = below->place.start;
    d->is_zip = format->enable == archive_read_support_format_zip_streamable;
    bool ok;
    if (format->enable)
        ok = (d->archive = archive_read_new()) && format->enable(d->archive) == ARCHIVE_OK;
    else if (format->pull == pull_gzip)
        ok = inflateInit2(&d->zlib, GZIP_WINDOW_BITS) == Z_OK;
    else
        ok = (d->zstd = ZSTD_createDCtx()) &&
             !ZSTD_isError(
                 ZSTD_DCtx_setParameter(d->zstd, ZSTD_d_windowLogMax, ZSTD_WINDOW_LOG_MAX));
    if (!ok)
        error_set(below->error, "%s: the library for its packing cannot start",
                  below->name ? below->name : "the file");
    else if (!format->enable || start_archive(d, format))
        return &d->stream;
    decoder_close(&d->stream);
    return NULL;
}

void decoder_close(struct stream *stream)
{
    if (!stream)
        return;
    struct decoder *d = decoder_of(stream);
    ZSTD_freeDCtx(d->zstd);
    inflateEnd(&d->zlib);
    archive_read_free(d->archive);
    buffer_free(&d->tail);
    free(d);
}
