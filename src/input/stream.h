/* Bytes from a file, with compression and archives taken off. */
#pragma once

#include <sys/types.h>

#include "base/util.h"

enum {
    STREAM_HEAD_SIZE = 512 /* holds the magic number of every format, tar's included */
};

struct stream {
    const char *name; /* for messages */
    struct error *error;
    ssize_t (*pull)(struct stream *stream, void *data, size_t size);
    int pipe_fd; /* what a read may have to wait for, or -1 */
    /* The first bytes. There are fewer only if they are all, or hold a whole line. */
    uint8_t head[STREAM_HEAD_SIZE];
    size_t head_size, head_used;
};

/* Like read(2). With -1 the error is set. */
ssize_t stream_read(struct stream *stream, void *data, size_t size);

/* Whether a pipe has had nothing to read for that long. */
bool stream_is_idle(const struct stream *stream, int wait_ms);

struct stream_visitor {
    bool (*visit)(void *context, struct stream *stream);
    void *context;
};

/* Visits the content of the file, or each file of an archive, and stops at the first false.
 * It leaves `fd` open. */
bool stream_unpack(int fd, const char *name, struct stream_visitor visitor, struct error *error);
