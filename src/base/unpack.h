/* The content of a file, with all its compression and archives taken off. */
#pragma once

#include "base/stream.h"

struct stream_visitor {
    bool (*visit)(void *context, struct stream *stream);
    void *context;
};

/* Visits the content of the file, or each file of an archive, and stops at the first false.
 * It leaves `fd` open. */
bool stream_unpack(int fd, const char *name, struct stream_visitor visitor, struct error *error);
