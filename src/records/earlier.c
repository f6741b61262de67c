/* Reads earlier records into a map on disk. */
#include "records/earlier.h"

#include <inttypes.h>
#include <stdlib.h>

#include "base/disk_map.h"
#include "base/json.h"
#include "records/reader.h"

struct earlier {
    struct disk_map *map;
    struct earlier_totals totals;
    struct buffer value;
    const char *basis; /* while it loads */
};

/* Stands before the JSON text in the map. */
struct head {
    int64_t rank; /* of two records of one domain, the higher counts */
    uint32_t nodes;
    uint32_t has_basis;
};

/* Returns the number of nodes that it wrote. */
static size_t copy_member(struct buffer *out, const struct jr_node *object, const char *key)
{
    const struct jr_node *member = jr_get(object, key);
    if (jr_is(member, JR_NULL))
        return 0;
    jr_write(jw_key(out, key), member);
    return member->span;
}

static size_t write_essence(struct buffer *out, const struct jr_node *record)
{
    static const char *const whole[] = {"as_of", "outcome", "whole_plan", "steady",
                                        "cds",   "survey",  "unconfirmed"};
    static const char *const of_problem[] = {"kind", "harm", "who", "since", "servers", "tags"};
    size_t nodes = 2;
    buffer_add_char(out, '{');
    for (size_t i = 0; i < COUNT_OF(whole); i++)
        nodes += copy_member(out, record, whole[i]);
    jw_open(jw_key(out, "problems"), '[');
    JR_EACH (problem, jr_get(record, "problems")) {
        jw_open(out, '{');
        nodes++;
        for (size_t i = 0; i < COUNT_OF(of_problem); i++)
            nodes += copy_member(out, problem, of_problem[i]);
        jw_close(out, '}');
    }
    buffer_add_text(out, "]}");
    return nodes;
}

/* An unfinished test that had no earlier record knows no ages, so any other record beats it. */
static int64_t rank_of(const struct result *result)
{
    if (result->outcome == OUTCOME_UNKNOWN && !jr_is(jr_get(result->json, "unconfirmed"), JR_ARRAY))
        return -1;
    return result->as_of_s;
}

static void add(struct earlier *earlier, const struct result *result)
{
    const struct jr_node *basis = jr_get(jr_get(result->json, "steady"), "basis");
    struct head head = {.rank = rank_of(result),
                        .has_basis = same_text(jr_string(basis), earlier->basis)};
    struct buffer *out = &earlier->value;
    out->size = 0;
    buffer_add(out, &head, sizeof head);
    head.nodes = (uint32_t)write_essence(out, result->json);
    memcpy(out->data, &head, sizeof head);
    if (jr_get(result->json, "as_of"))
        earlier->totals.as_of_s = MAX_OF(earlier->totals.as_of_s, result->as_of_s);
    earlier->totals.domains++;
    earlier->totals.with_basis += head.has_basis;
    disk_map_put(earlier->map, (struct bytes){result->domain, strlen(result->domain)},
                 (struct bytes){out->data, out->size});
}

/* Takes the record that loses off the totals. */
static bool is_later(void *context, struct bytes older, struct bytes newer)
{
    struct earlier_totals *totals = context;
    struct head old, new;
    memcpy(&old, older.data, sizeof old);
    memcpy(&new, newer.data, sizeof new);
    bool wins = new.rank >= old.rank;
    totals->domains--;
    totals->with_basis -= wins ? old.has_basis : new.has_basis;
    return wins;
}

static bool read_file(struct earlier *earlier, struct reader *reader, const char *path,
                      struct error *error)
{
    uint64_t records = 0, bad_lines = 0;
    struct error damage, first_bad;
    while (earlier_ok(earlier, error)) {
        const struct result *result;
        if (reader_next(reader, &result, &damage)) {
            if (!result)
                break;
            add(earlier, result);
            records++;
        } else if (!reader_can_go_on(reader)) {
            say("warning: %s; the rest of that file is left out", damage.text);
            break;
        } else if (!bad_lines++) {
            first_bad = damage;
        }
    }
    if (bad_lines && !records)
        return error_set(error, "%s; --since needs the records of a scan", first_bad.text);
    if (bad_lines)
        say("warning: %s; lines left out: %" PRIu64, first_bad.text, bad_lines);
    else if (!records && earlier_ok(earlier, error))
        say("warning: %s has no records", path);
    return earlier_ok(earlier, error);
}

struct earlier *earlier_load(const char *const *paths, size_t count, const char *basis,
                             struct error *error)
{
    struct earlier *earlier = xcalloc(1, sizeof *earlier);
    earlier->map = disk_map_new("the earlier records");
    disk_map_choose_with(earlier->map, is_later, &earlier->totals);
    earlier->basis = basis;
    struct result_parser parser = {.skims = true};
    bool good = true;
    for (size_t i = 0; good && i < count; i++) {
        struct reader *reader = reader_open(&parser, paths[i], error);
        good = reader && read_file(earlier, reader, paths[i], error);
        reader_close(reader);
    }
    result_parser_free(&parser);
    if (good && disk_map_settle(earlier->map, error))
        return earlier;
    earlier_free(earlier);
    return NULL;
}

void earlier_free(struct earlier *earlier)
{
    if (!earlier)
        return;
    disk_map_free(earlier->map);
    buffer_free(&earlier->value);
    free(earlier);
}

struct earlier_totals earlier_totals(const struct earlier *earlier)
{
    return earlier->totals;
}

const struct jr_node *earlier_find(struct earlier *earlier, const char *domain, struct arena *arena)
{
    struct bytes value;
    struct head head;
    if (!disk_map_get(earlier->map, (struct bytes){domain, strlen(domain)}, &value))
        return NULL;
    memcpy(&head, value.data, sizeof head);
    size_t size = value.size - sizeof head;
    char *text = arena_alloc(arena, size + JR_PADDING);
    memcpy(text, (const char *)value.data + sizeof head, size);
    memset(text + size, 0, JR_PADDING);
    struct jr_node *nodes = arena_alloc(arena, head.nodes * sizeof *nodes);
    struct jr_failure failure;
    return jr_parse(text, size, nodes, head.nodes, &failure) ? nodes : NULL;
}

bool earlier_ok(const struct earlier *earlier, struct error *error)
{
    return disk_map_ok(earlier->map, error);
}
