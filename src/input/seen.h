/* Remembers which domains have been given. A zeroed set is empty.
 *
 * It keeps 88 bits of a fingerprint: 8 choose one of 256 tables, and 80 are stored. Among 160
 * million domains the chance that any two agree in them is 4e-11. Each table grows by itself, so
 * growth never holds more than a 256th of the set twice. The tables take the first two million
 * domains, in 12 to 15 bytes each, and the rest go to disk. */
#pragma once

#include "base/disk_map.h"
#include "input/fingerprint.h"

enum {
    SEEN_TABLES = 256,
    SEEN_IN_TABLE_MAX = 8192,
};

struct seen {
    struct seen_table {
        struct seen_slot *slots;
        uint32_t count, capacity;
    } tables[SEEN_TABLES];
    struct disk_map *overflow;
};

/* Returns whether it is new. */
bool seen_add(struct seen *seen, struct fingerprint print);
size_t seen_bytes(const struct seen *seen);
void seen_free(struct seen *seen);
