/* Keeps delegations on disk in their packed form, until they are asked for. */
#include "recording/parent_store.h"

void parents_add(struct parent_store *store, struct unpacker *in)
{
    const dname *zone = unpack_name(in);
    if (in->bad)
        return;
    if (!store->zones)
        store->zones = disk_map_new("the recording's delegations");
    disk_map_add(store->zones, (struct bytes){zone, name_size(zone)},
                 (struct bytes){in->at, (size_t)(in->end - in->at)});
    disk_map_insist(store->zones);
}

static const struct delegation *delegation_of(const struct parent_store *store, const dname *zone,
                                              struct arena *arena)
{
    struct bytes body;
    if (store->zones && disk_map_get(store->zones, (struct bytes){zone, name_size(zone)}, &body)) {
        const uint8_t *packed = arena_copy(arena, body.data, body.size);
        return unpack_delegation(&(struct unpacker){packed, packed + body.size, false}, arena);
    }
    if (store->zones)
        disk_map_insist(store->zones);
    return store->own && name_equal(zone, store->own_zone) ? store->own : NULL;
}

static const dname *find(const void *self, const dname *name, struct arena *arena,
                         struct delegation *delegation)
{
    for (const dname *zone = name; !name_is_root(zone); zone = name_parent(zone)) {
        const struct delegation *found = delegation_of(self, zone, arena);
        if (found) {
            *delegation = *found;
            return zone;
        }
    }
    return NULL;
}

struct delegation_source parents_source(const struct parent_store *store)
{
    return (struct delegation_source){find, store};
}

void parents_free(struct parent_store *store)
{
    disk_map_free(store->zones);
}
