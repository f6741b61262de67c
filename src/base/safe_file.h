/* The one way to write a file. It either grows under a lock that keeps other scans out, or is
 * written as a draft that takes the name once it is whole. */
#pragma once

#include <stdio.h>

#include "base/buffer.h"

#define SAFE_FILE_DRAFT_ENDING ".zonesweep-draft" /* of safe_file_open_draft */

struct safe_file {
    char *name; /* for messages */
    char *path; /* of a regular file that was opened by name, with links resolved; else NULL */
    int fd;     /* -1: closed */
    bool regular, standard_output;
    bool created; /* it did not exist before */
    char *draft;  /* where the content is until it takes the place of `path`; or NULL */
    FILE *stream; /* after safe_file_begin */
};

/* NULL or "-" is standard output. A regular file is locked, and its content is left as it is.
 * Call safe_file_close also after a failure. */
bool safe_file_open(struct safe_file *file, const char *path, bool readable, struct error *error);

/* Drops all after the first `size` bytes of a regular file. Writing goes on from there. */
bool safe_file_cut(struct safe_file *file, uint64_t size, struct error *error);

/* Writes everything, waiting as needed. After a failure a regular file keeps only whole lines of
 * the data if `lines` is set, and otherwise none of it. */
bool safe_file_write(struct safe_file *file, const char *data, size_t size, bool lines,
                     struct error *error);

bool safe_file_sync(struct safe_file *file, struct error *error);

/* Opens `stream` on a draft, whose name has the same ending. "-", a device and a pipe are written
 * directly. Call safe_file_end also after a failure. */
bool safe_file_begin(struct safe_file *file, const char *path, struct error *error);

/* Puts the draft in place and on the disk if `whole`, else removes it, and closes the file, which
 * may be a zeroed one. Returns whether it is in place. Sets the error only if it was whole. */
bool safe_file_end(struct safe_file *file, bool whole, struct error *error);

/* Both in one, without waiting for the disk. It frees the content. */
bool safe_file_save(const char *path, struct buffer *content, struct error *error);

/* Whether safe_file_begin would make a draft. */
bool safe_file_is_replaceable(const char *path);

/* Foresees a failure of safe_file_begin, and touches nothing. */
bool safe_file_can_begin(const char *path, struct error *error);

/* Where the name leads, be there a file yet or not. The caller frees it. */
char *safe_file_follow_links(const char *path);

/* Opens an empty, locked draft for the open `file`. safe_file_end it in any case. */
bool safe_file_open_draft(const struct safe_file *file, struct safe_file *draft,
                          struct error *error);

/* Puts that draft in place, and `file` goes on with it. At no time is the name without a lock. */
bool safe_file_replace(struct safe_file *file, struct safe_file *draft, struct error *error);

/* Removes the draft that a killed scan may have left. */
void safe_file_remove_draft(const struct safe_file *file);

/* With `discard`, a file that was created by opening it is removed again. */
void safe_file_close(struct safe_file *file, bool discard);
