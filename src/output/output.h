/* Writes a scan's records, plain or as complete zstd frames. A thread of its own compresses and
 * writes, so a slow disk or reader never holds up the loop. What was added reaches the file
 * within a few seconds without another call. */
#pragma once

#include "base/util.h"
#include "catalogue/problems.h"

struct output;

enum output_mode {
    OUTPUT_NEW, /* refuses a regular file that has content */
    OUTPUT_FORCE,
    OUTPUT_RESUME,
};

/* Opens and locks the file; NULL or "-" is standard output. It changes nothing in it yet. */
struct output *output_open(const char *path, enum output_mode mode, struct error *error);

/* The same for other data than records. It is compressed whatever its name, and what one call of
 * output_add gives is never split between frames. */
struct output *output_open_log(const char *path, bool force, struct error *error);

/* What an interrupted scan must agree with, and what it had done. */
struct resume {
    const char *settings, *input; /* digests, as in the records */
    /* Whether the input has the domain. With this call the caller also learns that it is done. */
    bool (*claim)(void *context, const char *domain);
    void *context;
    char scan_id[40];                   /* out: empty where the file had no record */
    uint64_t outcomes[4];               /* out: the records kept, by enum outcome */
    struct condition_counts conditions; /* out: likewise */
};

/* Makes the file ready and starts the thread. OUTPUT_FORCE empties it. OUTPUT_RESUME, which needs
 * `resume`, refuses a file from other input or settings and leaves it as it is; else it drops an
 * unfinished tail and the records with outcome unknown. */
bool output_start(struct output *output, struct resume *resume, struct error *error);

/* Copies one line. It never blocks. */
void output_add(struct output *output, const char *line, size_t size);

/* Whether so much is unwritten that no more domains should start. */
bool output_backlogged(struct output *output);

/* Whether a write has failed: a full disk, a closed pipe. output_close gives the cause. */
bool output_failed(struct output *output);

/* Writes the rest, syncs, and frees the output, which may be NULL. If it was never started, a
 * file that output_open created is removed. */
bool output_close(struct output *output, struct error *error);
