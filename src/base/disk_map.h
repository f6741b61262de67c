/* A map from bytes to bytes, for what grows with the zone. It holds DISK_MAP_CACHE_KIB in memory
 * and the rest in a temporary file (in TMPDIR, else /var/tmp) that has no name, and so never
 * outlasts the process. One thread at a time may use a map.
 *
 * A failure, such as a full disk, sticks: every later call returns false, and disk_map_ok tells
 * why. So ask disk_map_ok before you take "not found" for an answer. */
#pragma once

#include "base/util.h"

enum {
    DISK_MAP_CACHE_KIB = 16 << 10
};

struct disk_map;

/* What the map hands out is not aligned, and lasts until the map's next call. */
struct bytes {
    const void *data;
    size_t size;
};

/* `content` is a constant that names the content in errors, as in "the earlier records". */
struct disk_map *disk_map_new(const char *content) __attribute__((returns_nonnull));

/* Takes NULL too. */
void disk_map_free(struct disk_map *map);

/* False, with the error set, once anything has failed. */
bool disk_map_ok(const struct disk_map *map, struct error *error);

/* For a caller that treats the map as it does memory: after a failure, says why and exits with
 * status 3. */
void disk_map_insist(const struct disk_map *map);

/* Stores the value in place of any that the key had. */
bool disk_map_put(struct disk_map *map, struct bytes key, struct bytes value);

/* Stores the value unless the key has one. Returns whether it did. */
bool disk_map_add(struct disk_map *map, struct bytes key, struct bytes value);

/* Returns whether the key was there. `value` may be NULL. */
bool disk_map_get(struct disk_map *map, struct bytes key, struct bytes *value);
bool disk_map_remove(struct disk_map *map, struct bytes key);

/* Walks the entries in the order of memcmp, from the first key that is not below `from`. There is
 * one walk at a time. disk_map_get does not disturb it; whether it meets later changes is open. */
void disk_map_seek(struct disk_map *map, struct bytes from);
bool disk_map_next(struct disk_map *map, struct bytes *key, struct bytes *value);
