/* Tells which stretches of the result files may hold a domain, a tag or a cause. Each stretch has a
 * Bloom filter. When there are too many, neighbours are joined: look-ups then read more, but the
 * memory stays the same. A zeroed index is empty. */
#pragma once

#include "base/stream.h"
#include "input/fingerprint.h"
#include "records/result.h"

enum {
    BLOCK_RECORDS = 1024, /* at first; about one zstd frame */
    FILTER_BYTES = 4096,  /* under one false hit in 1000 with three keys a record */
    BLOCKS_MAX = 8192,    /* 32 MiB; eight million records before any are joined */
};

/* Records are numbered from 0, through all files. */
struct block {
    uint64_t first, end;
    size_t file;
    struct file_place place; /* of the first */
    uint64_t first_domain;   /* its fingerprint, which shows a file that was rewritten */
    uint8_t filter[FILTER_BYTES];
};

struct index {
    struct block **blocks;
    size_t count;
    unsigned joins;
};

void index_add(struct index *index, const struct result *result, uint64_t number, size_t file,
               struct file_place place);

/* A key stands for a domain, a tag, or the name of a cause. */
struct fingerprint index_key(const char *text);
bool block_may_have(const struct block *block, struct fingerprint key);

/* Leaves it empty. */
void index_free(struct index *index);
