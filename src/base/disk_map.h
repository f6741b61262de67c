/* A map from bytes to bytes, for what grows with the zone. It holds DISK_MAP_MEMORY in memory
 * and the rest in a temporary file (in TMPDIR, else /var/tmp) that has no name, and so never
 * outlasts the process. One thread at a time may use a map. What it hands out lasts until its
 * next call, and must not be passed to that call.
 *
 * A put costs the same however large the map is, and so nearly does a look-up once the puts are
 * over. So load a large map with puts alone, and read it afterwards.
 *
 * A failure, such as a full disk, sticks: every later call returns false, and disk_map_ok tells
 * why. So ask disk_map_ok before you take "not found" for an answer. */
#pragma once

#include "base/run_merge.h"

enum {
    DISK_MAP_MEMORY = 15 << 19 /* so that a buffer of 8 MiB also holds the last entry */
};

struct disk_map;

/* `content` is a constant that names the content in errors, as in "the earlier records". */
struct disk_map *disk_map_new(const char *content) __attribute__((returns_nonnull));

/* In place of DISK_MAP_MEMORY. */
void disk_map_limit_memory(struct disk_map *map, size_t bytes);

/* From now on a put keeps the value that `newer_wins` chooses. It is asked once for each value that
 * is dropped: at the put, or by the next read or disk_map_settle. The values of a key meet in any
 * grouping, so the choice must be like taking a maximum. Puts and reads should not take turns. */
void disk_map_choose_with(struct disk_map *map, newer_wins_fn *newer_wins, void *context);

/* Says that the puts are over. It does now the sorting that reads would cause, and frees memory.
 * Returns what disk_map_ok would. */
bool disk_map_settle(struct disk_map *map, struct error *error);

/* Takes NULL too. */
void disk_map_free(struct disk_map *map);

/* False, with the error set, once anything has failed. */
bool disk_map_ok(const struct disk_map *map, struct error *error);

/* For a caller that treats the map as it does memory: after a failure, says why and exits with
 * status 3. */
void disk_map_insist(const struct disk_map *map);

/* Stores the value in place of any that the key had. */
bool disk_map_put(struct disk_map *map, struct bytes key, struct bytes value);

/* Stores the value unless the key has one. Returns whether it did. A large map that was begun
 * with this takes 16 MiB more. */
bool disk_map_add(struct disk_map *map, struct bytes key, struct bytes value);

/* Returns whether the key was there. `value` may be NULL. */
bool disk_map_get(struct disk_map *map, struct bytes key, struct bytes *value);

/* Walks the entries in the order of memcmp, from the first key that is not below `from`. There is
 * one walk at a time. disk_map_get does not disturb it; any other call ends it. */
void disk_map_seek(struct disk_map *map, struct bytes from);
bool disk_map_next(struct disk_map *map, struct bytes *key, struct bytes *value);
