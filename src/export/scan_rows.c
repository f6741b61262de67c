/* Gives each scan its night, and works out the aggregates that the columns of the scans name. */
#include "export/scan_rows.h"

#include <stdlib.h>

#include "records/shards.h"

struct scan_cell {
    bool known;
    int64_t number;
    struct buffer text;
};

/* The shards of one scan. They share the night of the first, even if they began after midnight. */
struct shard_group {
    struct shard_group *next;
    unsigned shards;
    const char *settings;
    int64_t as_of_s;
    struct table seen; /* the "I/N" */
};

static const char *keep(struct scan_rows *scans, const char *text)
{
    return text ? arena_text(&scans->arena, text, strlen(text)) : NULL;
}

static int64_t start_of_scan(struct scan_rows *scans, const struct result *result)
{
    unsigned index, shards;
    if (!result->scan_id || !result->shard || !shard_parse(result->shard, &index, &shards))
        return result->as_of_s;
    size_t size = strlen(result->shard);
    struct shard_group *best = NULL;
    int64_t best_gap_s = NIGHT_SPREAD_MAX_S + 1;
    for (struct shard_group *group = scans->groups; group; group = group->next) {
        int64_t gap_s = llabs(group->as_of_s - result->as_of_s);
        if (gap_s < best_gap_s && group->shards == shards &&
            same_text(group->settings, result->settings) &&
            !table_get(&group->seen, result->shard, size)) {
            best = group;
            best_gap_s = gap_s;
        }
    }
    if (!best) {
        best = arena_alloc(&scans->arena, sizeof *best);
        *best = (struct shard_group){scans->groups, shards, keep(scans, result->settings),
                                     .as_of_s = result->as_of_s};
        scans->groups = best;
    }
    table_put(&best->seen, keep(scans, result->shard), size, best);
    return best->as_of_s;
}

static struct figure night_of(struct scan_rows *scans, const struct result *result)
{
    int64_t time_s = scans->night_s ? scans->night_s : start_of_scan(scans, result);
    return time_s ? figure_time(time_s, "%Y-%m-%d") : (struct figure){0};
}

struct scan_row *scan_rows_find(struct scan_rows *scans, const struct result *result)
{
    if (!result->scan_id) {
        scans->nameless.night = night_of(scans, result);
        return &scans->nameless;
    }
    size_t size = strlen(result->scan_id);
    struct scan_row *scan = table_get(&scans->by_id, result->scan_id, size);
    if (scan)
        return scan;
    scan = arena_zero(&scans->arena, sizeof *scan);
    scan->night = night_of(scans, result);
    table_put(&scans->by_id, keep(scans, result->scan_id), size, scan);
    *(scans->last ? &scans->last->next : &scans->first) = scan;
    return scans->last = scan;
}

static size_t cell_count(void)
{
    size_t count = 0;
    while (flat_tables[TABLE_SCANS].columns[count].name)
        count++;
    return count;
}

static void find_sources(struct scan_rows *scans)
{
    const struct column *totals = flat_tables[TABLE_SCANS].columns;
    scans->sources = arena_zero(&scans->arena, cell_count() * sizeof(void *));
    for (size_t i = 0; totals[i].name; i++)
        COLUMNS_EACH (column, &flat_tables[TABLE_DOMAINS])
            if (!strcmp(column->name, totals[i].total.of))
                scans->sources[i] = column;
}

/* Times sort as their texts do, and the other minima are of values that a scan has but one of. */
static void count_cell(struct scan_cell *cell, const struct total *total, const char *text)
{
    if (total->kind == TOTAL_COUNT) {
        cell->number += !total->equals || !strcmp(text, total->equals);
    } else if (total->kind == TOTAL_SUM) {
        if (__builtin_add_overflow(cell->number, strtoll(text, NULL, 10), &cell->number))
            cell->number = INT64_MAX;
    } else {
        int order = strcmp(text, buffer_text(&cell->text));
        if (!cell->known || (total->kind == TOTAL_MIN ? order < 0 : order > 0)) {
            cell->text.size = 0;
            buffer_add_text(&cell->text, text);
        }
    }
    cell->known = true;
}

bool scan_rows_count(struct scan_rows *scans, struct scan_row *scan, struct row_source *source,
                     struct error *error)
{
    const struct column *totals = flat_tables[TABLE_SCANS].columns;
    if (!scans->sources)
        find_sources(scans);
    if (!scan->cells)
        scan->cells = xcalloc(cell_count(), sizeof *scan->cells);
    row_source_start(source, TABLE_DOMAINS);
    for (size_t i = 0; totals[i].name; i++) {
        const char *text;
        if (!row_source_cell(source, scans->sources[i], &text, error))
            return false;
        if (text)
            count_cell(&scan->cells[i], &totals[i].total, text);
    }
    return true;
}

const char *scan_row_cell(struct scan_row *scan, const struct column *column)
{
    struct scan_cell *cell = &scan->cells[column - flat_tables[TABLE_SCANS].columns];
    if (!cell->known && column->total.kind != TOTAL_COUNT)
        return NULL;
    if (column->total.kind == TOTAL_COUNT || column->total.kind == TOTAL_SUM) {
        cell->text.size = 0;
        buffer_add_number(&cell->text, cell->number);
    }
    return buffer_text(&cell->text);
}

void scan_row_clear(struct scan_row *scan)
{
    for (size_t i = 0; scan->cells && flat_tables[TABLE_SCANS].columns[i].name; i++)
        buffer_free(&scan->cells[i].text);
    free(scan->cells);
    scan->cells = NULL;
}

void scan_rows_free(struct scan_rows *scans)
{
    for (struct scan_row *scan = scans->first; scan; scan = scan->next)
        scan_row_clear(scan);
    for (struct shard_group *group = scans->groups; group; group = group->next)
        table_free(&group->seen);
    table_free(&scans->by_id);
    arena_free(&scans->arena);
    *scans = (struct scan_rows){0};
}
