/* How a snapshot lies on disk: its parts in this order, each as a 32-bit head. That is either the
 * size of the part, which follows, or PART_IS_KEPT with its number among the parts in memory. */
#pragma once

#include "diff/snapshot.h"

enum part {
    PART_STANDING, /* a struct standing */
    PART_OWNERS,   /* registrar and operator, each with its NUL; empty for none */
    PART_SERVERS,  /* name, address and operator of each, likewise */
    PART_FINDINGS, /* an array of struct kept_finding */
    PART_PROBLEMS, /* for each a struct kept_problem, and its kind with a NUL */
    PART_COUNT,
};

#define PART_IS_KEPT 0x80000000U

/* The part that begins at `*at`, which it moves on. One that is not kept is not aligned, and
 * lasts only as long as `*at`, unless there is an arena to copy it to. */
static inline struct bytes part_next(const struct snapshot_parts *parts, const char **at,
                                     struct arena *arena)
{
    uint32_t head;
    memcpy(&head, *at, sizeof head);
    *at += sizeof head;
    if (head & PART_IS_KEPT)
        return ((const struct bytes *)(void *)parts->kept.data)[head & ~PART_IS_KEPT];
    const char *part = *at;
    *at += head;
    return (struct bytes){arena ? arena_copy(arena, part, head) : part, head};
}
