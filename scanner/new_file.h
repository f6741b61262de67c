/* A file that appears under its name only once it is whole. */
#pragma once

#include <stdio.h>

#include "base/util.h"

struct new_file {
    char *path;
    char *draft; /* beside it, with the same ending; NULL for a device, a pipe or "-" */
    FILE *stream;
};

/* Chooses the names, for a caller that writes the draft itself. */
void new_file_name(struct new_file *file, const char *path);

/* The same, and opens the stream. Call new_file_end even if this fails. */
bool new_file_open(struct new_file *file, const char *path, struct error *error);

/* Puts the file in place if `whole`, else removes the draft. Returns whether it is in place, and
 * sets the error only if it was whole. A zeroed file may be ended too. */
bool new_file_end(struct new_file *file, bool whole, struct error *error);
