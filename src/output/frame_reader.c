/* Streams zstd frames in constant memory. */
#include "output/frame_reader.h"

#include <errno.h>
#include <stdlib.h>
#include <unistd.h>
#include <zstd.h>

enum {
    PIECE_SIZE = 128 * 1024, /* zstd's largest block */
    /* After a power cut a file can end in zeros where data never reached the disk. No frame ends
     * in this many. */
    ZERO_TAIL_MIN = 16,
    /* A damaged length can make a frame seem to run past the end of the file. Whole frames after
     * it show that up, and they lie within about one block of the end. */
    TAIL_SEARCHED = 4 * PIECE_SIZE,
};

static const char FRAME_MAGIC[4] = {0x28, (char)0xb5, 0x2f, (char)0xfd};

struct frame_reader {
    int fd;
    ZSTD_DCtx *zstd; /* NULL for plain text */
    ZSTD_inBuffer in;
    bool output_pending;          /* zstd holds content that did not fit */
    uint64_t read_end, whole_end; /* offsets in the file */
    char piece[PIECE_SIZE];
};

struct frame_reader *frame_reader_new(int fd, bool compressed)
{
    struct frame_reader *reader = xcalloc(1, sizeof *reader);
    off_t start = lseek(fd, 0, SEEK_CUR);
    reader->fd = fd;
    reader->read_end = reader->whole_end = start > 0 ? (uint64_t)start : 0;
    reader->in.src = reader->piece;
    if (compressed && !(reader->zstd = ZSTD_createDCtx())) {
        say("out of memory");
        _Exit(EXIT_RUN_FAILED);
    }
    return reader;
}

void frame_reader_free(struct frame_reader *reader)
{
    if (reader)
        ZSTD_freeDCtx(reader->zstd);
    free(reader);
}

uint64_t frame_reader_offset(const struct frame_reader *reader)
{
    return reader->whole_end;
}

static ssize_t read_piece(struct frame_reader *reader, char *into)
{
    ssize_t count;
    do
        count = read(reader->fd, into, PIECE_SIZE);
    while (count < 0 && errno == EINTR);
    if (count > 0)
        reader->read_end += (uint64_t)count;
    return count;
}

static bool holds_frame(const char *data, size_t size)
{
    const char *end = data + size;
    for (const char *at = data; (at = memmem(at, (size_t)(end - at), FRAME_MAGIC, 4)); at++)
        if (!ZSTD_isError(ZSTD_findFrameCompressedSize(at, (size_t)(end - at))))
            return true;
    return false;
}

static enum frame_status judge_early_end(struct frame_reader *reader)
{
    size_t size = MIN_OF(reader->read_end - reader->whole_end, TAIL_SEARCHED);
    char *tail = xmalloc(size);
    enum frame_status status = FRAME_TORN; /* a pipe cannot be read again */
    if (pread(reader->fd, tail, size, (off_t)(reader->read_end - size)) == (ssize_t)size) {
        bool is_start = size == reader->read_end - reader->whole_end;
        bool is_frame = !is_start || !memcmp(tail, FRAME_MAGIC, MIN_OF(size, 4));
        if (!is_frame || holds_frame(tail + 1, size - 1))
            status = FRAME_DAMAGED;
    }
    free(tail);
    return status;
}

/* Where the zeros at the end of the file begin, and how many there are. */
static uint64_t find_zero_tail(struct frame_reader *reader, uint64_t *count)
{
    off_t size = lseek(reader->fd, 0, SEEK_END);
    uint64_t end = size > 0 ? (uint64_t)size : 0, start = end;
    for (size_t left = 0; !left && start > reader->whole_end;) {
        size_t length = MIN_OF(start - reader->whole_end, PIECE_SIZE);
        if (pread(reader->fd, reader->piece, length, (off_t)(start - length)) != (ssize_t)length)
            break;
        for (left = length; left && !reader->piece[left - 1]; left--)
            start--;
    }
    *count = end - start;
    return start;
}

static enum frame_status judge_bad_frame(struct frame_reader *reader)
{
    uint64_t seen_end = reader->read_end, zeros;
    reader->read_end = find_zero_tail(reader, &zeros);
    if (zeros < ZERO_TAIL_MIN || !reader->read_end || reader->read_end > seen_end)
        return FRAME_DAMAGED;
    return reader->read_end == reader->whole_end ? FRAME_TORN : judge_early_end(reader);
}

static enum frame_status read_plain(struct frame_reader *reader, struct buffer *content)
{
    ssize_t count = read_piece(reader, buffer_room(content, PIECE_SIZE));
    if (count <= 0)
        return count ? FRAME_FAILED : FRAME_END;
    content->size += (size_t)count;
    reader->whole_end = reader->read_end;
    return FRAME_WHOLE;
}

enum frame_status frame_read(struct frame_reader *reader, struct buffer *content)
{
    if (!reader->zstd)
        return read_plain(reader, content);
    ZSTD_inBuffer *in = &reader->in;
    if (in->pos == in->size && !reader->output_pending) {
        ssize_t count = read_piece(reader, reader->piece);
        if (count < 0)
            return FRAME_FAILED;
        if (!count)
            return reader->read_end == reader->whole_end ? FRAME_END : judge_early_end(reader);
        *in = (ZSTD_inBuffer){reader->piece, (size_t)count, 0};
    }
    ZSTD_outBuffer out = {buffer_room(content, PIECE_SIZE), PIECE_SIZE, 0};
    size_t wanted = ZSTD_decompressStream(reader->zstd, &out, in);
    if (ZSTD_isError(wanted))
        return judge_bad_frame(reader);
    content->size += out.pos;
    reader->output_pending = wanted && out.pos == out.size;
    if (wanted)
        return FRAME_PART;
    reader->whole_end = reader->read_end - (in->size - in->pos);
    return FRAME_WHOLE;
}
