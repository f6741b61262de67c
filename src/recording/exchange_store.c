/* Indexes recorded exchanges by their key. A reply is parsed only when it is asked for. */
#include "recording/exchange_store.h"

enum {
    RANK_SIZE = 8
};

struct stored {
    const uint8_t *key, *message; /* the message is without its ID */
    int64_t from_ms, until_ms;
    uint32_t rtt_us;
    uint16_t key_size, message_size;
    uint8_t status, sends;
    bool has_other_source;
    struct address other_source;
};

/* `earlier` are the `count` exchanges before this one in its entry. */
static void unpack_exchange(struct unpacker *in, struct stored *stored,
                            const struct stored *earlier, size_t count)
{
    *stored = (struct stored){.key = in->at};
    skip_key(in);
    stored->key_size = (uint16_t)(in->at - stored->key);
    stored->status = (uint8_t)unpack_number(in, 1);
    stored->sends = (uint8_t)unpack_number(in, 1);
    stored->has_other_source = unpack_address(in, &stored->other_source);
    stored->rtt_us = (uint32_t)unpack_number(in, 4);
    in->bad |= stored->status < STORED_ANSWERED || stored->status > STORED_AWAY;
    if (stored->status != STORED_ANSWERED)
        return;
    size_t same = unpack_number(in, 2);
    if (!same) {
        stored->message_size = (uint16_t)unpack_number(in, 2);
        stored->message = unpack_bytes(in, stored->message_size);
    } else if (same <= count) {
        stored->message_size = earlier[same - 1].message_size;
        stored->message = earlier[same - 1].message;
    }
    in->bad |= !stored->message;
}

static void unpack_shared(struct unpacker *in, struct stored *stored)
{
    int64_t from_ms = unpack_time(in), until_ms = unpack_time(in);
    unpack_exchange(in, stored, NULL, 0);
    stored->from_ms = from_ms;
    stored->until_ms = until_ms;
}

/* Makes keys with a greater number sort first. */
static void pack_rank(struct buffer *key, int64_t number)
{
    pack_number(key, (uint64_t)INT64_MAX - (uint64_t)number, RANK_SIZE);
}

/* On disk the versions of an exchange lie together, the one that begins last first. */
void store_add_shared(struct exchange_store *store, struct unpacker *in)
{
    const uint8_t *body = in->at;
    struct stored read;
    unpack_shared(in, &read);
    if (in->bad)
        return;
    struct buffer *key = &store->key;
    key->size = 0;
    buffer_add(key, read.key, read.key_size);
    pack_rank(key, read.from_ms);
    pack_rank(key, ++store->shared_count);
    if (!store->shared)
        store->shared = disk_map_new("the recording's shared replies");
    disk_map_put(store->shared, (struct bytes){key->data, key->size},
                 (struct bytes){body, (size_t)(in->at - body)});
    disk_map_insist(store->shared);
}

void store_add_own(struct exchange_store *store, struct unpacker *in)
{
    size_t count = unpack_number(in, 4);
    in->bad |= count > (size_t)(in->end - in->at) / FORM_SIZE;
    if (in->bad)
        return;
    struct stored *all = arena_alloc(&store->own_arena, count * sizeof *all);
    for (size_t i = 0; i < count && !in->bad; i++) {
        unpack_exchange(in, &all[i], all, i);
        if (!in->bad)
            table_put(&store->own, all[i].key, all[i].key_size, &all[i]);
    }
}

void store_drop_own(struct exchange_store *store)
{
    table_free(&store->own);
    arena_free(&store->own_arena);
}

static int64_t distance_ms(const struct stored *version, int64_t at_ms)
{
    if (at_ms < version->from_ms)
        return version->from_ms - at_ms;
    return at_ms < version->until_ms ? 0 : at_ms - version->until_ms + 1;
}

static void read_version(struct bytes body, struct stored *version)
{
    const uint8_t *at = body.data;
    unpack_shared(&(struct unpacker){at, at + body.size, false}, version);
}

/* Walks the versions of the store's key that begin by `from_ms`, up to one that holds at `at_ms`.
 * Copies the nearest, and returns how far off it is; INT64_MAX if there is none. */
static int64_t walk_versions(struct exchange_store *store, int64_t from_ms, int64_t at_ms)
{
    size_t key_size = store->key.size;
    pack_rank(&store->key, from_ms);
    disk_map_seek(store->shared, (struct bytes){store->key.data, store->key.size});
    store->key.size = key_size;
    int64_t least_ms = INT64_MAX;
    struct bytes key, body;
    while (least_ms && disk_map_next(store->shared, &key, &body) && key.size > key_size &&
           !memcmp(key.data, store->key.data, key_size)) {
        struct stored version;
        read_version(body, &version);
        if (distance_ms(&version, at_ms) >= least_ms)
            continue;
        least_ms = distance_ms(&version, at_ms);
        store->version.size = 0;
        buffer_add(&store->version, body.data, body.size);
    }
    disk_map_insist(store->shared);
    return least_ms;
}

/* Of versions that overlap, the one that begins last has replaced the others. */
static bool find_nearest_version(struct exchange_store *store, int64_t at_ms, struct stored *found)
{
    if (!store->shared ||
        (walk_versions(store, at_ms, at_ms) && walk_versions(store, INT64_MAX, at_ms) == INT64_MAX))
        return false;
    read_version((struct bytes){store->version.data, store->version.size}, found);
    return true;
}

static const struct reply *reply_of(struct exchange_store *store, const struct stored *stored)
{
    static const enum reply_status statuses[] = {[STORED_SILENT] = REPLY_SILENT,
                                                 [STORED_WITHHELD] = REPLY_WITHHELD,
                                                 [STORED_FAILED] = REPLY_FAILED,
                                                 [STORED_AWAY] = REPLY_SILENT};
    if (stored->status != STORED_ANSWERED)
        return reply_without_content(statuses[stored->status]);
    store->wire.size = 0;
    pack_number(&store->wire, 0, ID_SIZE);
    buffer_add(&store->wire, stored->message, stored->message_size);
    arena_free(&store->found_arena);
    return reply_parse(&store->found_arena, (const uint8_t *)store->wire.data, store->wire.size);
}

static const struct exchange *find(void *self, const struct address *address,
                                   const struct question *question, bool prefer_shared,
                                   int64_t started_ms)
{
    struct exchange_store *store = self;
    struct buffer *key = &store->key;
    key->size = 0;
    pack_key(key, address, question);
    const struct stored *own = table_get(&store->own, key->data, key->size), *stored = own;
    struct stored shared;
    if ((prefer_shared || !own) && find_nearest_version(store, started_ms, &shared))
        stored = &shared;
    const struct reply *reply = stored ? reply_of(store, stored) : NULL;
    if (!reply)
        return NULL;
    store->found_source = stored->other_source;
    store->found = (struct exchange){
        .question = *question,
        .reply = reply,
        .other_source = stored->has_other_source ? &store->found_source : NULL,
        .rtt_us = stored->rtt_us,
        .address = *address,
        .sends = stored->sends,
        .away = stored->status == STORED_AWAY,
        .shared = stored != own,
        .from_ms = stored->from_ms,
        .until_ms = stored->until_ms,
    };
    return &store->found;
}

static bool find_verdict(void *self, struct probe_verdict *verdict)
{
    struct exchange_store *store = self;
    store->key.size = 0;
    pack_verdict_key(&store->key, &verdict->subject);
    const struct stored *stored = table_get(&store->own, store->key.data, store->key.size);
    if (stored)
        verdict->value = stored->rtt_us;
    return stored;
}

struct exchange_source store_source(struct exchange_store *store)
{
    store->found_arena.pool = store->own_arena.pool = &store->pool;
    return (struct exchange_source){find, find_verdict, store};
}

void store_free(struct exchange_store *store)
{
    store_drop_own(store);
    disk_map_free(store->shared);
    buffer_free(&store->version);
    arena_free(&store->found_arena);
    arena_pool_free(&store->pool);
    buffer_free(&store->key);
    buffer_free(&store->wire);
}
