/* A stream of the content of one or more gzip members. */
#include "input/gzip.h"

#include <stdlib.h>
#include <zlib.h>

enum {
    BLOCK_SIZE = 64 * 1024,
    GZIP_WINDOW_BITS = 16 + MAX_WBITS, /* the 16 selects the gzip wrapper */
};

struct gzip {
    struct stream stream;
    struct stream *below;
    z_stream zlib;
    bool in_member;
    uint8_t block[BLOCK_SIZE];
};

static ssize_t fail(const struct stream *stream, const char *cause)
{
    error_set(stream->error, "%s: cannot unpack it; it is cut short or damaged (%s)", stream->name,
              cause);
    return -1;
}

static ssize_t pull(struct stream *stream, void *data, size_t size)
{
    struct gzip *gzip = CONTAINER_OF(stream, struct gzip, stream);
    z_stream *zlib = &gzip->zlib;
    zlib->next_out = data;
    zlib->avail_out = (uInt)size;
    while (zlib->avail_out == size) {
        if (!zlib->avail_in) {
            ssize_t got = stream_read(gzip->below, gzip->block, BLOCK_SIZE);
            if (got <= 0)
                return !got && gzip->in_member ? fail(stream, "unexpected end of gzip data") : got;
            zlib->next_in = gzip->block;
            zlib->avail_in = (uInt)got;
        }
        if (!gzip->in_member && !*zlib->next_in) { /* padding, as tar adds it */
            zlib->next_in++;
            zlib->avail_in--;
            continue;
        }
        int status = inflate(zlib, Z_NO_FLUSH);
        gzip->in_member = status != Z_STREAM_END;
        if (status == Z_STREAM_END)
            inflateReset(zlib);
        else if (status != Z_OK)
            return fail(stream, zlib->msg ? zlib->msg : zError(status));
    }
    return (ssize_t)(size - zlib->avail_out);
}

struct stream *gzip_open(struct stream *below)
{
    struct gzip *gzip = xcalloc(1, sizeof *gzip);
    gzip->stream =
        (struct stream){.name = below->name, .error = below->error, .pull = pull, .pipe_fd = -1};
    gzip->below = below;
    if (inflateInit2(&gzip->zlib, GZIP_WINDOW_BITS) == Z_OK)
        return &gzip->stream;
    error_set(below->error, "%s: zlib cannot start", below->name);
    free(gzip);
    return NULL;
}

void gzip_close(struct stream *stream)
{
    if (!stream)
        return;
    struct gzip *gzip = CONTAINER_OF(stream, struct gzip, stream);
    inflateEnd(&gzip->zlib);
    free(gzip);
}
