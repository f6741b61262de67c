/* The file, pipe or device that an output goes to, and the lock that keeps other scans out. */
#pragma once

#include "base/util.h"

struct target {
    char *name; /* for messages */
    char *path; /* of a regular file that was opened by name, with links resolved; else NULL */
    int fd;     /* -1: closed */
    bool regular, standard_output;
    bool created; /* it did not exist before */
};

/* NULL or "-" is standard output. A regular file is locked, and its content is left as it is.
 * Call target_close also after a failure. */
bool target_open(struct target *target, const char *path, bool readable, struct error *error);

/* Drops all after the first `size` bytes of a regular file. Writing goes on from there. */
bool target_cut(struct target *target, uint64_t size, struct error *error);

/* Writes everything, waiting as needed. After a failure a regular file keeps only whole lines of
 * the data if `lines` is set, and otherwise none of it. */
bool target_write(struct target *target, const char *data, size_t size, bool lines,
                  struct error *error);

bool target_sync(struct target *target, struct error *error);

/* Opens an empty, locked file beside `target`, to take its place. Close it in any case. */
bool target_open_draft(const struct target *target, struct target *draft, struct error *error);

/* Puts the draft in place in one step. At no time is the name without a lock. */
bool target_replace(struct target *target, struct target *draft, struct error *error);

/* Removes the draft that a killed scan may have left. */
void target_remove_draft(const struct target *target);

/* With `discard`, a file that was created by opening it is removed again. */
void target_close(struct target *target, bool discard);
