/* A sorted map from bytes to bytes in one piece of memory. A zeroed list is empty.
 * An entry is known by its place, and 0 is none. What it hands out lasts until it changes. */
#pragma once

#include "base/buffer.h"
#include "base/bytes.h"

enum {
    SKIP_LIST_LEVELS = 10, /* each has a quarter of the entries of the one below */
};

struct skip_list {
    struct buffer memory;
    uint32_t first[SKIP_LIST_LEVELS];
};

/* The entries that come before a key, on each level. */
struct skip_path {
    uint32_t before[SKIP_LIST_LEVELS];
};

/* The first entry whose key is not below `key`. `path` may be NULL. */
uint32_t skip_list_seek(const struct skip_list *list, struct bytes key, struct skip_path *path);
uint32_t skip_list_next(const struct skip_list *list, uint32_t place);
struct bytes skip_list_key(const struct skip_list *list, uint32_t place);
struct bytes skip_list_value(const struct skip_list *list, uint32_t place);

/* Adds the entry, or replaces its value. The path is from the key's seek, with no change since. */
void skip_list_put(struct skip_list *list, const struct skip_path *path, struct bytes key,
                   struct bytes value);

/* Empties it, and keeps the memory. */
void skip_list_clear(struct skip_list *list);
void skip_list_free(struct skip_list *list);
