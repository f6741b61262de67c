/* Holds the NS, glue and DS records of zone files in one pool of 32-bit words.
 *
 * Everything is known by its offset in the pool, and 0 is nothing. A set of name servers is a
 * chain of links, and equal links are stored once, so the domains of one operator share a chain.
 * What comes once the pool is full goes to disk, with owner, type and RDATA as its key. */
#include "input/zone_index.h"

#include <stdlib.h>

#include "base/buffer.h"
#include "base/disk_map.h"
#include "base/hash.h"

enum {
    WORD = sizeof(uint32_t),
    SLOTS_FIRST = 1024,
    POOL_MAX = 32 << 20, /* about a million domains */
};

struct node {
    uint32_t servers; /* a link */
    uint32_t records; /* a record */
    dname name[];
};

struct link {
    uint32_t server; /* a node */
    uint32_t next;
};

struct record {
    uint32_t next, ttl;
    uint16_t type, size;
    uint8_t rdata[];
};

/* A hash set of the nodes, or of the links. */
struct offsets {
    uint32_t *slots;
    size_t count, capacity;
    bool of_links;
};

struct zone_index {
    struct buffer pool;
    struct offsets nodes, links;
    size_t pool_max;
    struct disk_map *overflow;
    struct buffer key;
};

static void *item(const struct zone_index *index, uint32_t offset)
{
    return index->pool.data + (size_t)offset * WORD;
}

/* Zeroed. It may move the pool. */
static uint32_t allocate(struct zone_index *index, size_t size)
{
    size_t offset = index->pool.size / WORD;
    size = (size + WORD - 1) / WORD * WORD;
    memset(buffer_room(&index->pool, size), 0, size);
    index->pool.size += size;
    return (uint32_t)offset;
}

static struct bytes key_at(const struct zone_index *index, const struct offsets *set,
                           uint32_t offset)
{
    const struct node *node = item(index, offset);
    if (set->of_links)
        return (struct bytes){node, sizeof(struct link)};
    return (struct bytes){node->name, name_size(node->name)};
}

/* The slot that has the key, or the unused one where it belongs. */
static uint32_t *slot_of(const struct zone_index *index, const struct offsets *set,
                         struct bytes key)
{
    for (size_t at = hash_bytes(key.data, key.size, (uintptr_t)index);; at++) {
        uint32_t *slot = &set->slots[at & (set->capacity - 1)];
        if (!*slot)
            return slot;
        struct bytes there = key_at(index, set, *slot);
        if (there.size == key.size && !memcmp(there.data, key.data, key.size))
            return slot;
    }
}

static void grow(const struct zone_index *index, struct offsets *set)
{
    struct offsets old = *set;
    set->capacity = MAX_OF(SLOTS_FIRST, 2 * old.capacity);
    set->slots = xcalloc(set->capacity, WORD);
    for (size_t i = 0; i < old.capacity; i++)
        if (old.slots[i])
            *slot_of(index, set, key_at(index, set, old.slots[i])) = old.slots[i];
    free(old.slots);
}

static uint32_t intern(struct zone_index *index, struct offsets *set, struct bytes key)
{
    if (4 * set->count >= 3 * set->capacity)
        grow(index, set);
    uint32_t *slot = slot_of(index, set, key);
    if (!*slot) {
        size_t head = set->of_links ? 0 : sizeof(struct node);
        *slot = allocate(index, head + key.size);
        memcpy((char *)item(index, *slot) + head, key.data, key.size);
        set->count++;
    }
    return *slot;
}

static uint32_t intern_name(struct zone_index *index, const dname *name)
{
    return intern(index, &index->nodes, (struct bytes){name, name_size(name)});
}

struct zone_index *zone_index_new(void)
{
    struct zone_index *index = xcalloc(1, sizeof *index);
    index->links.of_links = true;
    index->pool_max = POOL_MAX;
    allocate(index, WORD);
    grow(index, &index->nodes);
    return index;
}

void zone_index_limit_memory(struct zone_index *index, size_t bytes)
{
    index->pool_max = bytes;
}

static void add_on_disk(struct zone_index *index, const struct rr *rr)
{
    uint8_t type[2], ttl[4];
    write_u16(type, rr->type);
    write_u32(ttl, rr->ttl);
    struct buffer *key = &index->key;
    key->size = 0;
    buffer_add(key, rr->owner, name_size(rr->owner));
    buffer_add(key, type, sizeof type);
    buffer_add(key, rr->rdata, rr->size);
    if (!index->overflow)
        index->overflow = disk_map_new("the zone's delegations");
    disk_map_put(index->overflow, (struct bytes){key->data, key->size},
                 (struct bytes){ttl, sizeof ttl});
    disk_map_insist(index->overflow);
}

void zone_index_add(struct zone_index *index, const struct rr *rr)
{
    if (index->pool.size >= index->pool_max) {
        add_on_disk(index, rr);
        return;
    }
    uint32_t owner = intern_name(index, rr->owner);
    if (rr->type == TYPE_NS) {
        struct link link = {.server = intern_name(index, rr->rdata)};
        link.next = ((struct node *)item(index, owner))->servers;
        uint32_t servers = intern(index, &index->links, (struct bytes){&link, sizeof link});
        ((struct node *)item(index, owner))->servers = servers;
        return;
    }
    uint32_t offset = allocate(index, sizeof(struct record) + rr->size);
    struct node *node = item(index, owner);
    struct record *record = item(index, offset);
    *record = (struct record){node->records, rr->ttl, rr->type, rr->size};
    memcpy(record->rdata, rr->rdata, rr->size);
    node->records = offset;
}

void zone_index_finish(struct zone_index *index)
{
    struct error error;
    if (index->overflow && !disk_map_settle(index->overflow, &error))
        disk_map_insist(index->overflow);
}

static void append(struct arena *arena, struct section *records, struct rr rr)
{
    struct rr *at = arena_extend(arena, records->at, records->count, sizeof rr);
    rr.class = CLASS_IN;
    rr.rdata = arena_copy(arena, rr.rdata, rr.size);
    at[records->count++] = rr;
    records->at = at;
}

static void read_pool(const struct zone_index *index, const dname *name, struct arena *arena,
                      struct section *records)
{
    uint32_t offset = *slot_of(index, &index->nodes, (struct bytes){name, name_size(name)});
    if (!offset)
        return;
    const struct node *node = item(index, offset);
    const struct link *link;
    for (uint32_t at = node->servers; at; at = link->next) {
        link = item(index, at);
        const dname *server = ((const struct node *)item(index, link->server))->name;
        append(arena, records,
               (struct rr){.rdata = server, .type = TYPE_NS, .size = (uint16_t)name_size(server)});
    }
    const struct record *record;
    for (uint32_t at = node->records; at; at = record->next) {
        record = item(index, at);
        append(arena, records,
               (struct rr){.rdata = record->rdata,
                           .ttl = record->ttl,
                           .type = record->type,
                           .size = record->size});
    }
}

static void read_disk(struct disk_map *map, const dname *name, struct arena *arena,
                      struct section *records)
{
    size_t size = name_size(name);
    struct bytes key, value;
    disk_map_seek(map, (struct bytes){name, size});
    while (disk_map_next(map, &key, &value) && key.size > size && !memcmp(key.data, name, size)) {
        const uint8_t *type = (const uint8_t *)key.data + size;
        append(arena, records,
               (struct rr){.rdata = type + 2,
                           .ttl = read_u32(value.data),
                           .type = read_u16(type),
                           .size = (uint16_t)(key.size - size - 2)});
    }
    disk_map_insist(map);
}

/* All records of the name, in the arena and without their owner. */
static struct section records_of(const struct zone_index *index, const dname *name,
                                 struct arena *arena)
{
    struct section records = {0};
    read_pool(index, name, arena, &records);
    if (index->overflow)
        read_disk(index->overflow, name, arena, &records);
    return records;
}

static void add_server(const struct zone_index *index, const dname *server, struct arena *arena,
                       struct delegation *delegation)
{
    names_add(arena, &delegation->names, server);
    struct section records = records_of(index, server, arena);
    for (size_t i = 0; i < records.count; i++) {
        if (records.at[i].type != TYPE_A && records.at[i].type != TYPE_AAAA)
            continue;
        struct address address = rr_address(&records.at[i]);
        servers_add(arena, &delegation->glue, server_new(arena, server, &address));
    }
}

static int compare_rdata(const void *a, const void *b)
{
    return rr_compare_rdata(a, b);
}

/* Sorted, and without repeats. */
static struct section ds_of(struct section records, const dname *name, struct arena *arena)
{
    struct rr *ds = NULL;
    size_t count = 0, kept = 0;
    RR_EACH (rr, records, NULL, TYPE_DS) {
        ds = arena_extend(arena, ds, count, sizeof *ds);
        ds[count] = *rr;
        ds[count++].owner = name_copy(arena, name);
    }
    if (count)
        qsort(ds, count, sizeof *ds, compare_rdata);
    for (size_t i = 0; i < count; i++)
        if (!kept || rr_compare_rdata(&ds[kept - 1], &ds[i]))
            ds[kept++] = ds[i];
    return (struct section){ds, kept};
}

static const dname *find(const void *self, const dname *name, struct arena *arena,
                         struct delegation *delegation)
{
    const struct zone_index *index = self;
    for (; !name_is_root(name); name = name_parent(name)) {
        struct section records = records_of(index, name, arena);
        if (!section_first(records, NULL, TYPE_NS))
            continue;
        *delegation = (struct delegation){.ds = ds_of(records, name, arena)};
        RR_EACH (ns, records, NULL, TYPE_NS)
            add_server(index, rr_target(ns), arena, delegation);
        return name;
    }
    return NULL;
}

struct delegation_source zone_index_source(const struct zone_index *index)
{
    return (struct delegation_source){find, index};
}

size_t zone_index_bytes(const struct zone_index *index)
{
    return index->pool.size + (index->nodes.capacity + index->links.capacity) * WORD;
}

void zone_index_free(struct zone_index *index)
{
    if (!index)
        return;
    buffer_free(&index->pool);
    buffer_free(&index->key);
    disk_map_free(index->overflow);
    free(index->nodes.slots);
    free(index->links.slots);
    free(index);
}
