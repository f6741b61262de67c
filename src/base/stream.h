/* Bytes that are pulled from a file, or from a decoder on top of one. */
#pragma once

#include <sys/types.h>

#include "base/util.h"

enum {
    STREAM_HEAD_SIZE = 512 /* holds the magic number of every format, tar's included */
};

/* A place in the content: decode from byte `start` of the file, and leave out `skip` bytes. */
struct file_place {
    uint64_t start, skip;
};

/* Against small files that unpack without end. Zones and lists shrink to a tenth or so. */
#define UNPACKED_FREE ((uint64_t)256 << 20) /* bytes that any file may unpack to */
#define UNPACKED_RATIO_MAX 500              /* and this many more for each packed byte */
#define UNPACKED_MAX ((uint64_t)256 << 30)  /* ten times the zone of .com */

struct stream {
    const char *name; /* for messages; NULL where the caller puts it before them */
    struct error *error;
    ssize_t (*pull)(struct stream *stream, void *data, size_t size);
    int fd;                      /* of a file; a decoder has none */
    bool is_pipe;                /* a read may have to wait */
    uint64_t given;              /* bytes so far */
    struct file_place place;     /* just after the bytes that were read last */
    const struct stream *packed; /* optional: the file whose size limits this stream's */
    /* The first bytes. There are fewer only if they are all, or hold a whole line. */
    uint8_t head[STREAM_HEAD_SIZE];
    size_t head_size, head_used;
};

/* Borrows `fd`, and reads on from where it stands. */
struct stream stream_of_file(int fd, const char *name, struct error *error);

/* Fills `head`, which stream_read still gives. */
bool stream_look(struct stream *stream);

/* Like read(2). With -1 the error is set. */
ssize_t stream_read(struct stream *stream, void *data, size_t size);

/* Whether a pipe has had nothing to read for that long. */
bool stream_is_idle(const struct stream *stream, int wait_ms);
