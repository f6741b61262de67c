/* Reads back a series of zstd frames, or plain text, and tells a torn end from damage. */
#pragma once

#include "base/buffer.h"

struct frame_reader;

enum frame_status {
    FRAME_PART,    /* content was added, which no checksum has confirmed yet */
    FRAME_WHOLE,   /* all content so far is confirmed; plain text always is */
    FRAME_END,     /* the file ends after a whole frame */
    FRAME_TORN,    /* the file ends within a frame, as an interrupted write leaves it */
    FRAME_DAMAGED, /* anything else that is no frame */
    FRAME_FAILED,  /* errno has the cause */
};

/* Reads `fd`, which it borrows, from where it stands. */
struct frame_reader *frame_reader_new(int fd, bool compressed);
void frame_reader_free(struct frame_reader *reader);

/* Adds a bounded piece to `content`. Call it again only after FRAME_PART or FRAME_WHOLE. */
enum frame_status frame_read(struct frame_reader *reader, struct buffer *content);

/* Where in the file the last whole frame ends. */
uint64_t frame_reader_offset(const struct frame_reader *reader);
