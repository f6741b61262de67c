/* A record's fingerprint is only appended to its scan's log, which costs next to nothing. Once a
 * scan comes again, in another file or with its first record, its log becomes a set to look in. */
#include "records/repeats.h"

#include <inttypes.h>
#include <stdlib.h>
#include <sys/stat.h>

#include "base/disk_map.h"
#include "base/hash.h"
#include "base/table.h"

enum {
    LOG_BLOCK_SIZE = 32 << 10, /* held in memory for a scan; earlier blocks are in the map */
};

struct scan_log {
    uint64_t key, first; /* fingerprints of the scan, and of its first record */
    const char *path;    /* of the file that it came in first */
    size_t file;
    bool in_set;
    uint64_t blocks;
    struct buffer block;
    struct scan_log *next;
};

struct repeats {
    struct table by_key;
    struct scan_log *scans;
    struct disk_map *map; /* blocks by scan and number, and the set by fingerprint; or NULL */
    const char *path, *earlier_path;
    size_t file;
    uint64_t file_key, count;
};

struct repeats *repeats_new(void)
{
    return xcalloc(1, sizeof(struct repeats));
}

static struct disk_map *map_of(struct repeats *repeats)
{
    if (!repeats->map)
        repeats->map = disk_map_new("the records read so far");
    return repeats->map;
}

void repeats_begin_file(struct repeats *repeats, const char *path)
{
    struct stat status;
    repeats->path = path;
    repeats->count = 0;
    repeats->file_key = ++repeats->file;
    if (strcmp(path, "-") != 0 && !stat(path, &status))
        repeats->file_key = hash_mix(status.st_dev, status.st_ino);
}

static uint64_t hash_text(const char *text, uint64_t seed)
{
    return text ? hash_bytes(text, strlen(text), seed) : seed;
}

/* Returns whether it is new. */
static bool add_to_set(struct repeats *repeats, const void *fingerprint)
{
    return disk_map_add(map_of(repeats), (struct bytes){fingerprint, sizeof(uint64_t)},
                        (struct bytes){"", 0});
}

static void move_log_to_set(struct repeats *repeats, struct scan_log *scan)
{
    for (;;) {
        for (size_t at = 0; at < scan->block.size; at += sizeof(uint64_t))
            add_to_set(repeats, scan->block.data + at);
        if (!scan->blocks)
            break;
        uint64_t key[] = {scan->key, --scan->blocks};
        struct bytes block;
        scan->block.size = 0;
        if (disk_map_get(map_of(repeats), (struct bytes){key, sizeof key}, &block))
            buffer_add(&scan->block, block.data, block.size);
    }
    buffer_free(&scan->block);
    scan->in_set = true;
}

static void add_to_log(struct repeats *repeats, struct scan_log *scan, uint64_t fingerprint)
{
    buffer_add(&scan->block, &fingerprint, sizeof fingerprint);
    if (scan->block.size < LOG_BLOCK_SIZE)
        return;
    uint64_t key[] = {scan->key, scan->blocks++};
    disk_map_put(map_of(repeats), (struct bytes){key, sizeof key},
                 (struct bytes){scan->block.data, scan->block.size});
    scan->block.size = 0;
}

bool repeats_has(struct repeats *repeats, const struct result *result)
{
    /* Only its file tells where a record with no scan and no time is from. */
    uint64_t key = result->scan_id || result->time_s
                       ? hash_text(result->shard, hash_text(result->scan_id, 0))
                       : repeats->file_key;
    /* A domain that a resumed scan tested again has a new record. */
    int64_t traits[] = {result->time_s, result->as_of_s, result->outcome,
                        (int64_t)result->message_count};
    uint64_t fingerprint = hash_bytes(traits, sizeof traits, hash_text(result->domain, key));
    struct scan_log *scan = table_get(&repeats->by_key, &key, sizeof key);
    if (!scan) {
        scan = xmalloc(sizeof *scan);
        *scan = (struct scan_log){key, fingerprint, repeats->path, repeats->file,
                                  .next = repeats->scans};
        repeats->scans = scan;
        table_put(&repeats->by_key, &scan->key, sizeof key, scan);
    } else if (!scan->in_set && (scan->file != repeats->file || fingerprint == scan->first)) {
        move_log_to_set(repeats, scan);
    }
    if (!scan->in_set)
        add_to_log(repeats, scan, fingerprint);
    if (!scan->in_set || add_to_set(repeats, &fingerprint))
        return false;
    repeats->earlier_path = scan->path;
    repeats->count++;
    return true;
}

bool repeats_end_file(struct repeats *repeats, struct error *error)
{
    if (repeats->map && !disk_map_ok(repeats->map, error))
        return false;
    if (repeats->count)
        say("warning: %s: %" PRIu64 " record%s given twice, first in %s; each counts once",
            input_title(repeats->path), repeats->count, repeats->count == 1 ? " is" : "s are",
            input_title(repeats->earlier_path));
    return true;
}

void repeats_free(struct repeats *repeats)
{
    if (!repeats)
        return;
    for (struct scan_log *scan = repeats->scans, *next; scan; scan = next) {
        next = scan->next;
        buffer_free(&scan->block);
        free(scan);
    }
    table_free(&repeats->by_key);
    disk_map_free(repeats->map);
    free(repeats);
}
