/* A temporary file of runs. A run is a sorted list of keys with values, written once from its
 * first key to its last, and then searched or read through. Neither takes memory that grows with
 * it.
 *
 * After a failure, which sticks, nothing is written and every run seems empty. */
#pragma once

#include "base/buffer.h"
#include "base/bytes.h"

enum {
    RUN_LEVELS_MAX = 48, /* of its tree, where a branch has two children or more */
};

struct run_block {
    uint64_t offset, size;
};

struct run {
    uint64_t end;
    struct run_block root;
    unsigned height; /* 0: the root is a leaf */
};

/* Set `fd` to -1, and zero the rest. The file is made with the first run. */
struct run_file {
    int fd;
    int failure; /* an errno, or 0 */
    uint64_t size, entries;
    struct cached_block *cache;
};

void run_file_close(struct run_file *file);

/* Set `file`, and zero the rest. A file has one writer at a time. */
struct run_writer {
    struct run_file *file;
    struct open_block {
        struct buffer entries, offsets;
    } levels[RUN_LEVELS_MAX];
    unsigned height;
    uint64_t written;
    struct buffer out;
};

/* Keys must come in rising order. */
void run_add(struct run_writer *writer, struct bytes key, struct bytes value);

/* Call it after one entry or more. It frees what the writer held. */
struct run run_finish(struct run_writer *writer);

/* A place in the runs of one file. Start it zeroed, and free `window`. */
struct run_cursor {
    struct bytes key, value; /* these last until it moves */
    struct run_file *file;
    struct buffer window; /* a piece of the file, from `window_at` */
    uint64_t window_at, leaf_at, end;
    uint32_t number; /* within the leaf */
    bool consumes;   /* gives back the disk space of what it has passed, from `kept_at` on */
    uint64_t kept_at;
};

/* Goes to the first key that is not below `from`. Both return false if there is none. */
bool run_seek(struct run_cursor *cursor, struct run_file *file, const struct run *run,
              struct bytes from);
bool run_next(struct run_cursor *cursor);
