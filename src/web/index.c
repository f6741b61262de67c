/* The map has an entry for each key of each block: the key and the block's end, both big-endian.
 * That of INDEX_KEY_ALL holds the block itself. */
#include "web/index.h"

#include "dns/name.h"
#include "input/fingerprint.h"
#include "records/causes.h"

struct entry {
    uint8_t bytes[16];
};

static struct entry entry_of(uint64_t key, uint64_t end)
{
    struct entry entry;
    write_u32(entry.bytes, (uint32_t)(key >> 32));
    write_u32(entry.bytes + 4, (uint32_t)key);
    write_u32(entry.bytes + 8, (uint32_t)(end >> 32));
    write_u32(entry.bytes + 12, (uint32_t)end);
    return entry;
}

uint64_t index_key(const char *text)
{
    uint8_t lower[NAME_TEXT_SIZE];
    size_t size = 0;
    for (; text[size] && size < sizeof lower; size++)
        lower[size] = ascii_lower((uint8_t)text[size]);
    return fingerprint_of(lower, size).low;
}

static void add_key(struct index *index, const char *text)
{
    uint64_t key = index_key(text ? text : INDEX_KEY_ALL);
    if (!table_get(&index->keys, &key, sizeof key))
        table_put(&index->keys, arena_copy(&index->arena, &key, sizeof key), sizeof key, index);
}

static void add_causes(void *index, const struct result_server *server, enum cause_kind narrowest)
{
    for (int kind = (int)narrowest; kind < CAUSE_KIND_COUNT; kind++)
        add_key(index, cause_name(server, kind));
}

static void close_block(struct index *index)
{
    if (!index->open.end)
        return;
    if (!index->map)
        index->map = disk_map_new("the index of the results");
    uint64_t all = index_key(INDEX_KEY_ALL);
    add_key(index, INDEX_KEY_ALL);
    for (size_t i = 0; i < index->keys.capacity; i++) {
        const uint64_t *key = index->keys.slots[i].key;
        if (!key)
            continue;
        struct entry entry = entry_of(*key, index->open.end);
        disk_map_put(index->map, (struct bytes){&entry, sizeof entry},
                     (struct bytes){&index->open, *key == all ? sizeof index->open : 0});
    }
    table_free(&index->keys);
    arena_free(&index->arena);
    index->open.end = 0;
}

void index_add(struct index *index, const struct result *result, uint64_t number, size_t file,
               struct file_place place)
{
    /* A block has no gaps, so that a search never meets a record that was left out. */
    if (index->open.file != file || index->open.end != number ||
        number - index->open.first >= BLOCK_RECORDS)
        close_block(index);
    if (!index->open.end)
        index->open = (struct block){number, number, file, place, index_key(result->domain)};
    index->open.end = number + 1;
    add_key(index, result->domain);
    add_key(index, result->registrar);
    for (size_t i = 0; i < result->message_count; i++)
        add_key(index, result->messages[i].kind->tag);
    for (size_t i = 0; i < result->problem_count; i++)
        add_key(index, result->problems[i].kind);
    for (enum harm harm = HARM_FLAWED; harm <= result->harm; harm++)
        add_key(index, harm_text(harm));
    result_at_fault_each(result, add_causes, index);
}

bool index_finish(struct index *index, struct error *error)
{
    close_block(index);
    return !index->map || disk_map_settle(index->map, error);
}

bool index_ok(const struct index *index, struct error *error)
{
    return !index->map || disk_map_ok(index->map, error);
}

bool index_find(const struct index *index, uint64_t key, uint64_t from, struct block *block)
{
    struct entry entry = entry_of(key, from + 1), all = entry_of(index_key(INDEX_KEY_ALL), 0);
    struct bytes found, value;
    if (!index->map)
        return false;
    disk_map_seek(index->map, (struct bytes){&entry, sizeof entry});
    if (!disk_map_next(index->map, &found, &value) || memcmp(found.data, &entry, sizeof key) != 0)
        return false;
    memcpy(all.bytes + sizeof key, (const uint8_t *)found.data + sizeof key, sizeof block->end);
    if (!disk_map_get(index->map, (struct bytes){&all, sizeof all}, &value))
        return false;
    memcpy(block, value.data, sizeof *block);
    return true;
}

void index_free(struct index *index)
{
    disk_map_free(index->map);
    table_free(&index->keys);
    arena_free(&index->arena);
    *index = (struct index){0};
}
