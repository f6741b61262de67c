/* Unpacks gzip with zlib, since libarchive checks no CRC and passes over a damaged member. */
#pragma once

#include "input/stream.h"

/* NULL, with the error set, if zlib cannot start. */
struct stream *gzip_open(struct stream *below);

/* Takes NULL too. */
void gzip_close(struct stream *stream);
