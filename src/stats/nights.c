/* Gives each scan its night when its first record is read. */
#include "stats/nights.h"

#include <stdlib.h>

#include "records/shards.h"

enum {
    SCAN_KEY_SIZE = 128,
};

/* The scan's id and shard, or else the file's number. */
static size_t scan_key(const struct result *result, size_t file, char key[SCAN_KEY_SIZE])
{
    const char *shard = result->shard ? result->shard : "";
    char *end = mempcpy(key, shard, strnlen(shard, FIGURE_SIZE));
    *end++ = result->scan_id ? '\0' : '\1';
    if (result->scan_id)
        end = mempcpy(end, result->scan_id, strnlen(result->scan_id, SCAN_KEY_SIZE / 2));
    else
        end = mempcpy(end, &file, sizeof file);
    return (size_t)(end - key);
}

/* The night that lacks this shard: the nearest in time, or else one in the same file. */
static struct night *night_of_shard(const struct history *history, const struct result *result,
                                    unsigned shards, size_t file)
{
    struct night *best = NULL;
    int64_t best_gap_s = INT64_MAX;
    for (size_t i = 0; i < history->night_count; i++) {
        struct night *night = history->nights[i];
        if (night->shards != shards || !same_text(night->settings, result->settings) ||
            table_get(&night->shard_ids, result->shard, strlen(result->shard)))
            continue;
        int64_t gap_s = llabs(night->as_of_s - result->as_of_s);
        if (gap_s > NIGHT_SPREAD_MAX_S && night->file != file)
            continue;
        if (night->file == file && gap_s <= NIGHT_SPREAD_MAX_S)
            gap_s -= NIGHT_SPREAD_MAX_S + 1;
        if (gap_s < best_gap_s) {
            best = night;
            best_gap_s = gap_s;
        }
    }
    return best;
}

const char *history_name(struct history *history, const char *name)
{
    size_t size = name ? strlen(name) : 0;
    char *kept = name ? table_get(&history->names, name, size) : NULL;
    if (name && !kept) {
        kept = arena_text(&history->arena, name, size);
        table_put(&history->names, kept, size, kept);
    }
    return kept;
}

static bool is_later(const struct night *a, const struct night *b)
{
    return a->as_of_s != b->as_of_s ? a->as_of_s > b->as_of_s : a->time_s > b->time_s;
}

void history_insert(struct history *history, struct night *night)
{
    history->nights =
        arena_extend(&history->arena, history->nights, history->night_count, sizeof(void *));
    size_t place = history->night_count++;
    for (; place && is_later(history->nights[place - 1], night); place--)
        history->nights[place] = history->nights[place - 1];
    history->nights[place] = night;
}

static struct night *new_night(struct history *history, const struct result *result)
{
    struct night *night = arena_zero(&history->arena, sizeof *night);
    night->as_of_s = result->as_of_s;
    night->time_s = result->time_s;
    night->scan_id = history_name(history, result->scan_id);
    night->version = history_name(history, result->version);
    night->settings = history_name(history, result->settings);
    history_insert(history, night);
    if (history->night_count > 1 && night == history_latest(history) && !history->together)
        stats_clear(&history->stats);
    return night;
}

static struct night *place_scan(struct history *history, const struct result *result, size_t file)
{
    unsigned index, shards;
    if (!result->shard || !shard_parse(result->shard, &index, &shards))
        return new_night(history, result);
    struct night *night = night_of_shard(history, result, shards, file);
    if (!night)
        night = new_night(history, result);
    size_t size = strlen(result->shard);
    table_put(&night->shard_ids, arena_text(&history->arena, result->shard, size), size, night);
    night->shards = shards;
    night->file = file;
    return night;
}

bool history_add(void *context, const struct result *result, size_t file, struct error *error)
{
    (void)error;
    struct history *history = context;
    char key[SCAN_KEY_SIZE];
    size_t size = scan_key(result, file, key);
    struct night *night = table_get(&history->scans, key, size);
    bool first = !night;
    if (first) {
        night = place_scan(history, result, file);
        table_put(&history->scans, arena_copy(&history->arena, key, size), size, night);
        const char *id = history_name(history, result->scan_id);
        if (id)
            table_put(&night->scan_ids, id, strlen(id), night);
    }
    if (!night->basis)
        night->basis = history_name(history, result->basis);
    coverage_add(&night->coverage, result, first);
    if (!selection_takes(&history->selection, result))
        return true;
    totals_add(&night->totals, result, history->stats.now_s);
    if (result_is_judged(result))
        scorecard_count(night->owners, result, night->totals.domains);
    if (history->together || night == history_latest(history))
        stats_add(&history->stats, result);
    return true;
}

const struct night *history_night(const struct history *history, const struct result *result,
                                  size_t file)
{
    char key[SCAN_KEY_SIZE];
    return table_get(&history->scans, key, scan_key(result, file, key));
}

const char *night_change(const struct night *a, const struct night *b)
{
    return !same_text(a->version, b->version)                             ? "another version"
           : !same_settings(a->settings, a->basis, b->settings, b->basis) ? "different settings"
                                                                          : NULL;
}

bool night_is_complete(const struct night *night)
{
    return !night->unfinished && !coverage_is_off(&night->coverage) &&
           night->shard_ids.count == night->shards;
}

bool night_is_of(const struct night *night, const char *scan_id, int64_t as_of_s)
{
    if (!scan_id || !night->scan_id)
        return !scan_id && !night->scan_id && night->as_of_s == as_of_s;
    return table_get(&night->scan_ids, scan_id, strlen(scan_id));
}

static void keep_cards(struct history *history, struct night *night, enum owner owner)
{
    struct cards *cards = &night->cards[owner];
    *cards = scorecard_cards(&night->owners[owner], owner, &history->arena);
    for (size_t i = 0; i < cards->count; i++)
        cards->items[i].name = history_name(history, cards->items[i].name);
    groups_free(&night->owners[owner]);
}

void history_finish(struct history *history)
{
    for (size_t i = 0; i < history->night_count; i++) {
        struct night *night = history->nights[i];
        for (enum owner owner = 0; owner < OWNER_COUNT; owner++)
            keep_cards(history, night, owner);
        if (night->shard_ids.count < night->shards)
            say("warning: the scan of %s has records from only %zu of its %u shards",
                figure_time(night->as_of_s, "%Y-%m-%d %H:%M").text, night->shard_ids.count,
                night->shards);
    }
}

void history_free(struct history *history)
{
    for (size_t i = 0; i < history->night_count; i++) {
        table_free(&history->nights[i]->shard_ids);
        table_free(&history->nights[i]->scan_ids);
        for (enum owner owner = 0; owner < OWNER_COUNT; owner++)
            groups_free(&history->nights[i]->owners[owner]);
    }
    table_free(&history->names);
    table_free(&history->scans);
    arena_free(&history->arena);
    stats_clear(&history->stats);
}
