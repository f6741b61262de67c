/* Writes pieces of output, each as one complete zstd frame or else as it is. */
#pragma once

#include <zstd.h>

#include "base/buffer.h"
#include "base/safe_file.h"

enum {
    FRAME_SIZE = 1 << 20, /* of content, at which a frame is closed; see docs/output.md */
};

/* Set `compressed`, and leave the rest zero. */
struct frame_writer {
    bool compressed;
    ZSTD_CCtx *zstd;
    struct buffer frame;
};

/* Plain content must be whole lines. */
bool frame_write(struct frame_writer *writer, struct safe_file *file, const struct buffer *content,
                 struct error *error);

void frame_writer_free(struct frame_writer *writer);
