/* New entries gather in a skip list, which goes to disk as a sorted run whenever it is full. So the
 * disk is only ever written in order, and a put never reads it. A look-up tries every run. The runs
 * are merged into one as soon as that would have been cheaper than those tries. */
#include "base/disk_map.h"

#include <stdlib.h>

#include "base/hash.h"

enum {
    RUNS_MAX = 2048, /* 15 GiB; a merge holds 12 KiB for each */
    /* Trying a run costs as much as merging this many entries, or this many bytes. */
    TRY_ENTRIES = 16,
    TRY_BYTES = 2048,
    FILTER_WORDS = 2 << 20, /* 16 MiB: 13 bits for each of ten million keys */
    FILTER_BITS_SET = 5,
};

struct disk_map {
    const char *content;
    size_t memory_max;
    newer_wins_fn *newer_wins;
    void *context;
    struct skip_list recent;
    struct run_file file;
    struct run runs[RUNS_MAX]; /* the oldest first */
    size_t run_count;
    uint64_t spare_tries; /* since the last merge: those that a single run would have saved */
    /* A Bloom filter of the keys on disk spares disk_map_add the tries for most new keys. */
    bool wants_filter;
    uint64_t *filter;
    struct run_cursor probe;
    struct run_merge walk;
    bool walking;
};

struct disk_map *disk_map_new(const char *content)
{
    struct disk_map *map = xcalloc(1, sizeof *map);
    map->content = content;
    map->memory_max = DISK_MAP_MEMORY;
    map->file.fd = -1;
    return map;
}

void disk_map_limit_memory(struct disk_map *map, size_t bytes)
{
    map->memory_max = bytes;
}

void disk_map_choose_with(struct disk_map *map, newer_wins_fn *newer_wins, void *context)
{
    map->newer_wins = newer_wins;
    map->context = context;
}

static void close_file(struct disk_map *map)
{
    run_merge_free(&map->walk);
    buffer_free(&map->probe.window);
    run_file_close(&map->file);
}

void disk_map_free(struct disk_map *map)
{
    if (!map)
        return;
    close_file(map);
    skip_list_free(&map->recent);
    free(map->filter);
    free(map);
}

bool disk_map_ok(const struct disk_map *map, struct error *error)
{
    return !map->file.failure ||
           error_set(error, "cannot keep %s in a temporary file: %s; set TMPDIR", map->content,
                     strerror(map->file.failure));
}

void disk_map_insist(const struct disk_map *map)
{
    struct error error;
    if (disk_map_ok(map, &error))
        return;
    say("%s", error.text);
    _Exit(EXIT_RUN_FAILED);
}

/* The key's word of the filter, and its bits in that. */
static uint64_t *filter_word(const struct disk_map *map, struct bytes key, uint64_t *bits)
{
    uint64_t hash = hash_bytes(key.data, key.size, (uintptr_t)map);
    *bits = 0;
    for (int i = 0; i < FILTER_BITS_SET; i++, hash /= 64)
        *bits |= UINT64_C(1) << hash % 64;
    return &map->filter[hash % FILTER_WORDS];
}

static struct merge_input runs_of(struct disk_map *map)
{
    return (struct merge_input){&map->file, map->runs, map->run_count,
                                .newer_wins = map->newer_wins, .context = map->context};
}

static void merge_runs(struct disk_map *map)
{
    if (map->run_count < 2 || map->file.failure)
        return;
    struct run_file merged = {.fd = -1};
    struct run_writer writer = {.file = &merged};
    struct merge_input input = runs_of(map);
    input.consumes = true;
    run_merge_begin(&map->walk, input, (struct bytes){0});
    for (struct bytes key, value; !merged.failure && run_merge_next(&map->walk, &key, &value);)
        run_add(&writer, key, value);
    map->runs[0] = run_finish(&writer);
    map->run_count = 1;
    map->spare_tries = 0;
    map->walking = false;
    merged.failure = merged.failure ? merged.failure : map->file.failure;
    close_file(map);
    map->file = merged;
}

static void write_recent(struct disk_map *map)
{
    struct skip_list *recent = &map->recent;
    struct run_writer writer = {.file = &map->file};
    if (!recent->memory.size || map->file.failure)
        return;
    if (map->wants_filter && !map->run_count)
        map->filter = xcalloc(FILTER_WORDS, sizeof *map->filter);
    for (uint32_t at = 0; (at = skip_list_next(recent, at));) {
        struct bytes key = skip_list_key(recent, at);
        run_add(&writer, key, skip_list_value(recent, at));
        if (map->filter) {
            uint64_t bits, *word = filter_word(map, key, &bits);
            *word |= bits;
        }
    }
    map->runs[map->run_count++] = run_finish(&writer);
    skip_list_clear(recent);
    if (map->run_count == RUNS_MAX)
        merge_runs(map);
}

static void settle(struct disk_map *map)
{
    if (!map->run_count)
        return;
    if (map->recent.memory.size)
        map->walking = false;
    write_recent(map);
    skip_list_free(&map->recent);
    merge_runs(map);
}

bool disk_map_settle(struct disk_map *map, struct error *error)
{
    settle(map);
    return disk_map_ok(map, error);
}

static void prepare_to_read(struct disk_map *map)
{
    if (map->newer_wins) /* it must meet each pair of values only once */
        settle(map);
    else if (!map->walking &&
             map->spare_tries > map->file.entries / TRY_ENTRIES + map->file.size / TRY_BYTES)
        merge_runs(map);
}

/* `value` may be NULL, and so may `path`. */
static bool get_recent(struct disk_map *map, struct bytes key, struct bytes *value,
                       struct skip_path *path)
{
    uint32_t at = skip_list_seek(&map->recent, key, path);
    if (!at || bytes_compare(skip_list_key(&map->recent, at), key) != 0)
        return false;
    if (value)
        *value = skip_list_value(&map->recent, at);
    return true;
}

static bool get_from_disk(struct disk_map *map, struct bytes key, struct bytes *value)
{
    if (map->filter) {
        uint64_t bits, *word = filter_word(map, key, &bits);
        if (~*word & bits)
            return false;
    }
    for (size_t i = map->run_count; i--;) {
        map->spare_tries += i + 1 < map->run_count;
        if (run_seek(&map->probe, &map->file, &map->runs[i], key) &&
            !bytes_compare(map->probe.key, key)) {
            if (value)
                *value = map->probe.value;
            return true;
        }
    }
    return false;
}

bool disk_map_get(struct disk_map *map, struct bytes key, struct bytes *value)
{
    prepare_to_read(map);
    return !map->file.failure &&
           (get_recent(map, key, value, NULL) || get_from_disk(map, key, value));
}

static bool store(struct disk_map *map, const struct skip_path *path, struct bytes key,
                  struct bytes value)
{
    if (map->file.failure)
        return false;
    skip_list_put(&map->recent, path, key, value);
    if (map->recent.memory.size >= map->memory_max)
        write_recent(map);
    return !map->file.failure;
}

bool disk_map_put(struct disk_map *map, struct bytes key, struct bytes value)
{
    struct skip_path path;
    struct bytes older;
    map->walking = false;
    if (get_recent(map, key, &older, &path) && map->newer_wins &&
        !map->newer_wins(map->context, older, value))
        return !map->file.failure;
    return store(map, &path, key, value);
}

bool disk_map_add(struct disk_map *map, struct bytes key, struct bytes value)
{
    struct skip_path path;
    map->walking = false;
    map->wants_filter = true;
    prepare_to_read(map);
    return !get_recent(map, key, NULL, &path) && !get_from_disk(map, key, NULL) &&
           store(map, &path, key, value);
}

void disk_map_seek(struct disk_map *map, struct bytes from)
{
    map->walking = false;
    prepare_to_read(map);
    struct merge_input input = runs_of(map);
    input.list = &map->recent;
    run_merge_begin(&map->walk, input, from);
    map->spare_tries += MAX_OF(map->run_count, 1) - 1;
    map->walking = true;
}

bool disk_map_next(struct disk_map *map, struct bytes *key, struct bytes *value)
{
    map->walking = map->walking && run_merge_next(&map->walk, key, value) && !map->file.failure;
    return map->walking;
}
