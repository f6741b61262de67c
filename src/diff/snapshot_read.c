/* Unpacks snapshots, and walks two scans side by side. */
#include "diff/snapshot.h"
#include "diff/snapshot_parts.h"

/* NULL for an empty one. */
static const char *next_text(const char **at)
{
    const char *text = *at;
    *at += strlen(text) + 1;
    return *text ? text : NULL;
}

static void unpack_servers(struct snapshot *snapshot, struct bytes part, struct arena *arena)
{
    struct result_server *servers = NULL;
    for (const char *at = part.data; at < (const char *)part.data + part.size;) {
        servers = arena_extend(arena, servers, snapshot->server_count, sizeof *servers);
        struct result_server *server = &servers[snapshot->server_count++];
        *server = (struct result_server){.name = at};
        next_text(&at);
        server->address = next_text(&at);
        server->operator_name = at;
        next_text(&at);
    }
    snapshot->servers = servers;
}

static void unpack_problems(struct snapshot *snapshot, struct bytes part, struct arena *arena)
{
    struct kept_problem *problems = NULL;
    for (const char *at = part.data; at < (const char *)part.data + part.size; next_text(&at)) {
        problems = arena_extend(arena, problems, snapshot->problem_count, sizeof *problems);
        memcpy(&problems[snapshot->problem_count], at, sizeof *problems);
        at += sizeof *problems;
        problems[snapshot->problem_count++].kind = at;
    }
    snapshot->problems = problems;
}

static struct snapshot unpack(const struct snapshot_parts *all, struct bytes value,
                              struct arena *arena)
{
    struct bytes parts[PART_COUNT];
    const char *at = value.data;
    for (int i = 0; i < PART_COUNT; i++)
        parts[i] = part_next(all, &at, arena);
    struct snapshot snapshot = {.standing = parts[PART_STANDING].data,
                                .findings = parts[PART_FINDINGS].data};
    at = parts[PART_OWNERS].data;
    snapshot.registrar = next_text(&at);
    snapshot.operator_name = next_text(&at);
    unpack_servers(&snapshot, parts[PART_SERVERS], arena);
    unpack_problems(&snapshot, parts[PART_PROBLEMS], arena);
    return snapshot;
}

/* A side that lacks the domain has no data. */
static void make_pair(struct domain_pair *pair, const struct snapshot_parts *parts,
                      struct bytes name, const struct bytes values[SIDE_COUNT], struct arena *arena)
{
    const struct bytes *old = &values[SIDE_OLD], *new = &values[SIDE_NEW];
    *pair = (struct domain_pair){.name = arena_text(arena, name.data, name.size),
                                 .alike = old->data && new->data && old->size == new->size &&
                                          !memcmp(old->data, new->data, old->size)};
    if (old->data)
        pair->sides[SIDE_OLD] = unpack(parts, *old, arena);
    if (new->data)
        pair->sides[SIDE_NEW] = pair->alike ? pair->sides[SIDE_OLD] : unpack(parts, *new, arena);
}

void snapshots_pair(const struct snapshots *old, const struct snapshots *new, struct bytes name,
                    struct domain_pair *pair, struct arena *arena)
{
    struct disk_map *maps[SIDE_COUNT] = {old->domains, new->domains};
    struct bytes values[SIDE_COUNT];
    for (int side = 0; side < SIDE_COUNT; side++)
        if (!disk_map_get(maps[side], name, &values[side]))
            values[side] = (struct bytes){0};
    make_pair(pair, new->parts, name, values, arena);
}

static bool is_selected(const struct domain_pair *pair)
{
    const struct standing *old = pair->sides[SIDE_OLD].standing;
    const struct standing *new = pair->sides[SIDE_NEW].standing;
    return new ? new->selected || (new->owners_selected &&old && old->selected)
               : old && old->selected;
}

struct cursor {
    struct disk_map *map; /* NULL at the end */
    struct bytes key, value;
};

static void advance(struct cursor *cursor)
{
    if (!disk_map_next(cursor->map, &cursor->key, &cursor->value))
        cursor->map = NULL;
}

static int compare_cursors(const struct cursor *a, const struct cursor *b)
{
    if (!a->map || !b->map)
        return a->map ? -1 : 1;
    return bytes_compare(a->key, b->key);
}

bool snapshots_compare(const struct snapshots *old, const struct snapshots *new, pair_fn *take,
                       void *context, struct error *error)
{
    struct cursor at[SIDE_COUNT] = {{.map = old->domains}, {.map = new->domains}};
    struct arena_pool pool = {0};
    struct arena arena = {.pool = &pool};
    for (int side = 0; side < SIDE_COUNT; side++) {
        disk_map_seek(at[side].map, (struct bytes){0});
        advance(&at[side]);
    }
    while (at[SIDE_OLD].map || at[SIDE_NEW].map) {
        int order = compare_cursors(&at[SIDE_OLD], &at[SIDE_NEW]);
        struct bytes values[SIDE_COUNT] = {order <= 0 ? at[SIDE_OLD].value : (struct bytes){0},
                                           order >= 0 ? at[SIDE_NEW].value : (struct bytes){0}};
        struct domain_pair pair;
        make_pair(&pair, new->parts, at[order > 0].key, values, &arena);
        if (is_selected(&pair))
            take(context, &pair, &arena);
        arena_free(&arena);
        for (int side = 0; side < SIDE_COUNT; side++)
            if (values[side].data)
                advance(&at[side]);
    }
    arena_pool_free(&pool);
    return disk_map_ok(old->domains, error) && disk_map_ok(new->domains, error);
}

const struct kept_problem *snapshot_worst(const struct snapshot *snapshot)
{
    for (size_t i = 0; i < snapshot->problem_count; i++)
        if (snapshot->problems[i].harm == snapshot->standing->harm)
            return &snapshot->problems[i];
    return NULL;
}
