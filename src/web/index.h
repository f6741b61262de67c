/* Tells which stretches of the result files hold a domain, a tag, a cause, a kind of problem or a
 * registrar. It lies on disk. A zeroed index is empty. */
#pragma once

#include "base/arena.h"
#include "base/disk_map.h"
#include "base/stream.h"
#include "records/result.h"

enum {
    BLOCK_RECORDS = 1024, /* about one zstd frame */
};

#define INDEX_KEY_ALL "" /* every block has it */

/* Records are numbered from 0, through all files. */
struct block {
    uint64_t first, end;
    size_t file;
    struct file_place place; /* of the first */
    uint64_t first_domain;   /* its key, which shows a file that was rewritten */
};

struct index {
    struct disk_map *map;
    struct block open; /* the one being filled; `end` is 0 if there is none */
    struct table keys; /* that it has so far */
    struct arena arena;
};

void index_add(struct index *index, const struct result *result, uint64_t number, size_t file,
               struct file_place place);

/* Call it after the last record. */
bool index_finish(struct index *index, struct error *error);

/* False once the disk has failed. */
bool index_ok(const struct index *index, struct error *error);

/* Letter case does not count. Two texts may, very rarely, have one key. */
uint64_t index_key(const char *text);

/* The first block with the key that has a record numbered `from` or later. */
bool index_find(const struct index *index, uint64_t key, uint64_t from, struct block *block);

/* Leaves it empty. */
void index_free(struct index *index);
