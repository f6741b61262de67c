/* Keeps delegations in their packed form, which is the smallest, until they are asked for. */
#include "recording/parent_store.h"

void parents_add(struct parent_store *store, struct unpacker *in)
{
    const dname *zone = unpack_name(in);
    size_t size = (size_t)(in->end - in->at);
    if (in->bad || table_get(&store->zones, zone, name_size(zone)))
        return;
    const uint8_t *packed = arena_copy(&store->arena, in->at, size);
    struct unpacker body = {packed, packed + size, false};
    table_put(&store->zones, name_copy(&store->arena, zone), name_size(zone),
              arena_copy(&store->arena, &body, sizeof body));
}

static const struct delegation *delegation_of(const struct parent_store *store, const dname *zone,
                                              struct arena *arena)
{
    const struct unpacker *body = table_get(&store->zones, zone, name_size(zone));
    if (body)
        return unpack_delegation(&(struct unpacker){body->at, body->end, false}, arena);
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
    table_free(&store->zones);
    arena_free(&store->arena);
}
