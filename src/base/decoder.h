/* Takes one layer of compression, or an archive, off a stream. */
#pragma once

#include "base/stream.h"

enum packing {
    PACKING_NONE,
    PACKING_COMPRESSION,
    PACKING_ARCHIVE,
};

/* Judges by the first bytes, after stream_look. */
enum packing decoder_packing(const struct stream *below);

/* The content of a stream that is packed. NULL with the error set. */
struct stream *decoder_open(struct stream *below);

/* Makes the stream that of the archive's next regular file. *path is NULL after the last. */
bool decoder_next_member(struct stream *stream, const char **path);

/* Takes NULL too. */
void decoder_close(struct stream *stream);
