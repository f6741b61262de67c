/* A run on disk is a tree of blocks, in which each branch follows its children.
 *
 * A block is a head, its entries, and the offset of each. An entry is the sizes of its key and its
 * value, and then both. A branch has an entry for each child: the child's last key, and its
 * `struct run_block`. The file never outlives the process, so numbers are the machine's own. */
#pragma once

#include "base/runs.h"

struct block_head {
    uint32_t size, count;
    uint32_t level; /* 0: a leaf */
};

struct entry_head {
    uint32_t key_size, value_size;
};

static inline struct bytes entry_key(const char *entry)
{
    struct entry_head head;
    memcpy(&head, entry, sizeof head);
    return (struct bytes){entry + sizeof head, head.key_size};
}

static inline struct bytes entry_value(const char *entry)
{
    struct entry_head head;
    memcpy(&head, entry, sizeof head);
    return (struct bytes){entry + sizeof head + head.key_size, head.value_size};
}
