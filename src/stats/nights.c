/* Gives each scan its night when its first record is read. */
#include "stats/nights.h"

#include <stdlib.h>

enum {
    /* Shards may wait long in a queue, but the next night's begin after about 24 hours. */
    NIGHT_SPREAD_MAX_S = 18 * 3600,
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
        int64_t gap_s = llabs(night->began_s - result->time_s);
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

static struct night *new_night(struct history *history, const struct result *result)
{
    struct arena *arena = &history->arena;
    struct night *night = arena_zero(arena, sizeof *night);
    night->began_s = result->time_s;
    if (result->settings)
        night->settings = arena_text(arena, result->settings, strlen(result->settings));
    history->nights = arena_extend(arena, history->nights, history->night_count, sizeof(void *));
    size_t place = history->night_count++;
    for (; place && history->nights[place - 1]->began_s > night->began_s; place--)
        history->nights[place] = history->nights[place - 1];
    history->nights[place] = night;
    if (place && place == history->night_count - 1 && !history->together)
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
    }
    coverage_add(&night->coverage, result, first);
    totals_add(&night->totals, result, history->stats.now_s);
    if (history->together || night == history->nights[history->night_count - 1])
        stats_add(&history->stats, result);
    return true;
}

const struct night *history_night(const struct history *history, const struct result *result,
                                  size_t file)
{
    char key[SCAN_KEY_SIZE];
    return table_get(&history->scans, key, scan_key(result, file, key));
}

void history_warn(const struct history *history)
{
    for (size_t i = 0; i < history->night_count; i++) {
        const struct night *night = history->nights[i];
        if (night->shard_ids.count < night->shards)
            say("warning: the scan of %s has records from only %zu of its %u shards",
                figure_time(night->began_s, "%Y-%m-%d %H:%M").text, night->shard_ids.count,
                night->shards);
    }
}

void history_free(struct history *history)
{
    for (size_t i = 0; i < history->night_count; i++)
        table_free(&history->nights[i]->shard_ids);
    table_free(&history->scans);
    arena_free(&history->arena);
    stats_clear(&history->stats);
}
