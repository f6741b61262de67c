/* Queues of domains that wait for their turn. Only the two ends of a queue are in memory; the
 * rest is in an unnamed temporary file, so memory does not grow with the input. */
#pragma once

#include "base/buffer.h"
#include "input/input.h"

/* A zeroed spool is empty. It may hold many queues. */
struct spool {
    int fd;
    bool opened, failed;
    int64_t size;
    struct error error; /* once it has failed */
};

/* A zeroed queue is empty. */
struct spool_queue {
    struct buffer head, tail;
    size_t head_at;
    int64_t read_offset, write_offset;
    uint64_t blocks; /* in the file */
    uint64_t count;
};

enum {
    SPOOL_TEXT_MAX = 1536
};

/* A domain with room for its name and text. */
struct spooled {
    struct input_domain domain;
    dname name[NAME_SIZE_MAX];
    char text[SPOOL_TEXT_MAX + 1];
};

/* These are false where the file cannot be written or read, and spool_pop also at the end. */
bool spool_push(struct spool *spool, struct spool_queue *queue, const struct input_domain *domain);
bool spool_pop(struct spool *spool, struct spool_queue *queue, struct spooled *out);

void spool_queue_free(struct spool_queue *queue);
void spool_close(struct spool *spool);
