/* Indexes recorded exchanges by their key. A reply is parsed only when it is asked for. */
#include "recording/exchange_store.h"

struct stored {
    const uint8_t *key, *message; /* the message is without its ID */
    const struct stored *older;   /* another version of a shared exchange */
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

void store_add_shared(struct exchange_store *store, struct unpacker *in)
{
    int64_t from_ms = unpack_time(in), until_ms = unpack_time(in);
    struct arena *arena = &store->shared_arena;
    struct stored read;
    unpack_exchange(in, &read, NULL, 0);
    if (in->bad)
        return;
    read.from_ms = from_ms;
    read.until_ms = until_ms;
    read.older = table_get(&store->shared, read.key, read.key_size);
    read.key = read.older ? read.older->key : arena_copy(arena, read.key, read.key_size);
    read.message = arena_copy(arena, read.message, read.message_size);
    table_put(&store->shared, read.key, read.key_size, arena_copy(arena, &read, sizeof read));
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

/* Of versions that overlap, the one that begins last has replaced the others. */
static const struct stored *nearest_version(const struct stored *newest, int64_t at_ms)
{
    const struct stored *best = newest;
    for (const struct stored *version = newest; version; version = version->older) {
        int64_t nearer_ms = distance_ms(best, at_ms) - distance_ms(version, at_ms);
        if (nearer_ms > 0 || (!nearer_ms && version->from_ms > best->from_ms))
            best = version;
    }
    return best;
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
    const struct stored *own = table_get(&store->own, key->data, key->size), *stored = NULL;
    if (prefer_shared || !own)
        stored = nearest_version(table_get(&store->shared, key->data, key->size), started_ms);
    if (!stored)
        stored = own;
    const struct reply *reply = stored ? reply_of(store, stored) : NULL;
    if (!reply)
        return NULL;
    store->found = (struct exchange){
        .question = *question,
        .reply = reply,
        .other_source = stored->has_other_source ? &stored->other_source : NULL,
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
    table_free(&store->shared);
    arena_free(&store->shared_arena);
    arena_free(&store->found_arena);
    arena_pool_free(&store->pool);
    buffer_free(&store->key);
    buffer_free(&store->wire);
}
