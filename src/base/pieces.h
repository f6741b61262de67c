/* The content of a result file, piece by piece. Its first bytes tell how it is compressed. */
#pragma once

#include "base/stream.h"

struct piece {
    const char *data; /* valid until the next call */
    size_t size;      /* 0 at the end */
    struct file_place place;
};

struct unpack;

/* Reads on from where `fd` stands, which is byte `start` of the file. The caller closes `fd`. */
struct unpack *unpack_new(int fd, uint64_t start);
bool unpack_next(struct unpack *unpack, struct piece *piece, struct error *error);
void unpack_free(struct unpack *unpack);
