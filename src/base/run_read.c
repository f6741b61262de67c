/* Finds a key through a run's blocks, the latest of which are cached, and reads on from leaf to
 * leaf. */
#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <unistd.h>

#include "base/hash.h"
#include "base/run_format.h"

enum {
    WAYS = 4, /* the blocks in a set of the cache, of which the one used last comes first */
    BRANCH_SETS = 256,
    LEAF_SETS = 128, /* apart, so that leaves push out no branch */
    BLOCKS_CACHED = (BRANCH_SETS + LEAF_SETS) * WAYS,
    READ_AHEAD = 12 << 10,
    GIVE_BACK_SIZE = 2 << 20,
};

struct cached_block {
    uint64_t offset;
    char *block; /* or NULL */
};

static bool read_at(struct run_file *file, char *into, struct run_block place)
{
    for (uint64_t done = 0; done < place.size && !file->failure;) {
        ssize_t size =
            pread(file->fd, into + done, (size_t)(place.size - done), (off_t)(place.offset + done));
        if (size > 0)
            done += (uint64_t)size;
        else if (!size || errno != EINTR)
            file->failure = size ? errno : EIO;
    }
    return !file->failure;
}

static struct block_head head_of(const char *block)
{
    struct block_head head;
    memcpy(&head, block, sizeof head);
    return head;
}

static const char *entry_of(const char *block, uint32_t number)
{
    struct block_head head = head_of(block);
    uint32_t offset;
    memcpy(&offset, block + head.size - (head.count - number) * sizeof offset, sizeof offset);
    return block + offset;
}

/* The number of entries whose keys are below `key`. */
static uint32_t count_below(const char *block, struct bytes key)
{
    uint32_t low = 0;
    for (uint32_t high = head_of(block).count; low < high;) {
        uint32_t middle = low + (high - low) / 2;
        if (bytes_compare(entry_key(entry_of(block, middle)), key) < 0)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

/* NULL on failure. */
static const char *cached(struct run_file *file, struct run_block place, bool is_leaf)
{
    if (!file->cache)
        file->cache = xcalloc(BLOCKS_CACHED, sizeof *file->cache);
    uint64_t hash = hash_mix(place.offset, 0);
    struct cached_block *set =
        file->cache + WAYS * (is_leaf ? BRANCH_SETS + hash % LEAF_SETS : hash % BRANCH_SETS);
    size_t way = 0;
    while (way < WAYS - 1 && set[way].block && set[way].offset != place.offset)
        way++;
    struct cached_block found = set[way];
    if (!found.block || found.offset != place.offset) {
        found = (struct cached_block){place.offset, xrealloc(found.block, (size_t)place.size)};
        read_at(file, found.block, place);
    }
    memmove(set + 1, set, way * sizeof *set);
    set[0] = found;
    return file->failure ? NULL : found.block;
}

/* That part of the file, by way of the window. NULL on failure. */
static const char *look_at(struct run_cursor *cursor, struct run_block place)
{
    struct buffer *window = &cursor->window;
    if (place.offset < cursor->window_at ||
        place.offset + place.size > cursor->window_at + window->size) {
        place.size = MIN_OF(MAX_OF(place.size, READ_AHEAD), cursor->end - place.offset);
        window->size = 0;
        read_at(cursor->file, buffer_room(window, (size_t)place.size), place);
        window->size = (size_t)place.size;
        cursor->window_at = place.offset;
    }
    return cursor->file->failure ? NULL : window->data + (place.offset - cursor->window_at);
}

/* The same for a leaf that was sought, and so may be sought again. */
static const char *enter_leaf(struct run_cursor *cursor, struct run_block place)
{
    if (place.size > READ_AHEAD)
        return look_at(cursor, place);
    const char *leaf = cached(cursor->file, place, true);
    if (!leaf)
        return NULL;
    cursor->window.size = 0;
    cursor->window_at = place.offset;
    buffer_add(&cursor->window, leaf, (size_t)place.size);
    return cursor->window.data;
}

/* Where the file system cannot, the space comes back once the file is closed. */
static void give_back(struct run_cursor *cursor)
{
    uint64_t size = cursor->leaf_at - cursor->kept_at;
    if (size < GIVE_BACK_SIZE)
        return;
    (void)!fallocate(cursor->file->fd, FALLOC_FL_PUNCH_HOLE | FALLOC_FL_KEEP_SIZE,
                     (off_t)cursor->kept_at, (off_t)size);
    cursor->kept_at = cursor->leaf_at;
}

/* Takes the cursor's entry from `block`, or else the first of the next leaf. */
static bool arrive(struct run_cursor *cursor, const char *block)
{
    while (block && (head_of(block).level || cursor->number == head_of(block).count)) {
        struct run_block next = {cursor->leaf_at + head_of(block).size, sizeof(struct block_head)};
        if (next.offset == cursor->end)
            return false;
        cursor->leaf_at = next.offset;
        cursor->number = 0;
        if (cursor->consumes)
            give_back(cursor);
        block = look_at(cursor, next);
        if (block)
            block = look_at(cursor, (struct run_block){next.offset, head_of(block).size});
    }
    if (!block)
        return false;
    const char *entry = entry_of(block, cursor->number);
    cursor->key = entry_key(entry);
    cursor->value = entry_value(entry);
    return true;
}

bool run_seek(struct run_cursor *cursor, struct run_file *file, const struct run *run,
              struct bytes from)
{
    struct run_block place = run->root;
    for (unsigned level = run->height; level; level--) {
        const char *branch = cached(file, place, false);
        uint32_t number = branch ? count_below(branch, from) : 0;
        if (!branch || number == head_of(branch).count)
            return false;
        memcpy(&place, entry_value(entry_of(branch, number)).data, sizeof place);
    }
    cursor->file = file;
    cursor->end = run->end;
    cursor->leaf_at = cursor->kept_at = place.offset;
    const char *leaf = enter_leaf(cursor, place);
    cursor->number = leaf ? count_below(leaf, from) : 0;
    return arrive(cursor, leaf);
}

bool run_next(struct run_cursor *cursor)
{
    cursor->number++;
    return arrive(cursor, cursor->window.data + (cursor->leaf_at - cursor->window_at));
}

void run_file_close(struct run_file *file)
{
    for (size_t i = 0; file->cache && i < BLOCKS_CACHED; i++)
        free(file->cache[i].block);
    free(file->cache);
    if (file->fd >= 0)
        close(file->fd);
}
