/* Writes a night as a line of the file of totals, and reads it back. */
#include "stats/totals_file.h"

#include <errno.h>
#include <jansson.h>
#include <stdio.h>
#include <stdlib.h>

#include "base/json.h"
#include "config/number.h"

enum {
    FORMAT = 1,
};

static const char *const owner_keys[OWNER_COUNT] = {"registrars", "operators"};

static void put_cards(struct buffer *out, const struct cards *cards)
{
    jw_open(out, '[');
    for (const struct card *card = cards->items; card < cards->items + cards->count; card++) {
        jw_open(out, '[');
        jw_string(out, card->name);
        for (int harm = 0; harm < HARM_COUNT; harm++)
            jw_number(out, card->harms[harm]);
        jw_close(out, ']');
    }
    jw_close(out, ']');
}

static void put_night(struct buffer *out, const struct night *night)
{
    jw_open(out, '{');
    jw_number(jw_key(out, "format"), FORMAT);
    jw_time(jw_key(out, "as_of"), night->as_of_s);
    jw_string(jw_key(out, "scan_id"), night->scan_id);
    jw_string(jw_key(out, "version"), night->version);
    jw_string(jw_key(out, "settings"), night->settings);
    jw_string(jw_key(out, "basis"), night->basis);
    jw_bool(jw_key(out, "complete"), night_is_complete(night));
    totals_write_json(out, &night->totals, NULL);
    jw_number(jw_key(out, "score_sum"), (int64_t)night->totals.score_sum);
    for (int owner = 0; owner < OWNER_COUNT; owner++)
        put_cards(jw_key(out, owner_keys[owner]), &night->cards[owner]);
    buffer_add_text(out, "}\n");
}

static uint64_t count_of(const json_t *object, const char *key)
{
    return (uint64_t)MAX_OF(json_integer_value(json_object_get(object, key)), 0);
}

static const char *text_of(const json_t *object, const char *key)
{
    return json_string_value(json_object_get(object, key));
}

static void read_totals(struct totals *totals, const json_t *line)
{
    totals->score_sum = count_of(line, "score_sum");
    for (enum outcome outcome = 0; outcome < OUTCOME_COUNT; outcome++) {
        totals->outcomes[outcome] =
            count_of(json_object_get(line, "outcomes"), outcome_text(outcome));
        totals->domains += totals->outcomes[outcome];
    }
    for (enum harm harm = 0; harm < HARM_COUNT; harm++)
        totals->harms[harm] = count_of(json_object_get(line, "harms"), harm_text(harm));
    adoption_read_json(&totals->adoption, json_object_get(line, "survey"));
    totals->sample_domains = totals->domains;
    totals->sample_fraction =
        MIN_OF(json_number_value(json_object_get(line, "sample_fraction")), 1);
    for (enum share_id id = 0; id < SHARE_COUNT; id++) {
        const char *object = topic_names[share_names[id].topic].object;
        const json_t *share =
            json_object_get(object ? json_object_get(line, object) : line, share_names[id].key);
        totals->shares[id] = (struct share){count_of(share, "domains"), count_of(share, "of")};
    }
}

static void read_cards(struct history *history, struct night *night, enum owner owner,
                       const json_t *rows)
{
    struct cards *cards = &night->cards[owner];
    cards->items = arena_zero(&history->arena, json_array_size(rows) * sizeof *cards->items);
    for (size_t i = 0; i < json_array_size(rows); i++) {
        const json_t *row = json_array_get(rows, i);
        const char *name = json_string_value(json_array_get(row, 0));
        if (!name || !selection_takes_owners(&history->selection, name, NULL))
            continue;
        struct card *card = &cards->items[cards->count++];
        card->name = history_name(history, name);
        for (size_t harm = 0; harm < HARM_COUNT; harm++)
            card->harms[harm] = (uint32_t)json_integer_value(json_array_get(row, harm + 1));
    }
}

static void add_night(struct history *history, const json_t *line, int64_t as_of_s)
{
    struct night night = {.as_of_s = as_of_s,
                          .time_s = -1, /* before any scan with records and the same `as_of` */
                          .scan_id = history_name(history, text_of(line, "scan_id")),
                          .version = history_name(history, text_of(line, "version")),
                          .settings = history_name(history, text_of(line, "settings")),
                          .basis = history_name(history, text_of(line, "basis")),
                          .from_totals = true,
                          .unfinished = json_is_false(json_object_get(line, "complete"))};
    read_cards(history, &night, OWNER_REGISTRAR, json_object_get(line, "registrars"));
    if (selection_is_empty(&history->selection)) {
        read_totals(&night.totals, line);
        read_cards(history, &night, OWNER_OPERATOR, json_object_get(line, "operators"));
    } else {
        const struct cards *cards = &night.cards[OWNER_REGISTRAR];
        for (size_t i = 0; i < cards->count; i++)
            for (int harm = 0; harm < HARM_COUNT; harm++)
                night.totals.harms[harm] += cards->items[i].harms[harm];
    }
    history_insert(history, arena_copy(&history->arena, &night, sizeof night));
}

/* Takes each line with its date, and whether the history has records of that scan. */
typedef void line_fn(void *context, const char *text, const json_t *line, int64_t as_of_s,
                     bool have_records);

static bool take_line(const struct history *history, const char *text, line_fn *take, void *context,
                      struct error *error)
{
    json_t *line = json_loads(text, 0, NULL);
    const char *date = text_of(line, "as_of");
    int64_t as_of_s = 0;
    bool good = count_of(line, "format") == FORMAT && date && time_from_text(date, &as_of_s);
    if (good) {
        bool have_records = false;
        for (size_t i = 0; i < history->night_count; i++)
            have_records |= !history->nights[i]->from_totals &&
                            night_is_of(history->nights[i], text_of(line, "scan_id"), as_of_s);
        take(context, text, line, as_of_s, have_records);
    } else {
        error_set(error, count_of(line, "format") > FORMAT ? "it needs a later zonesweep"
                                                           : "these are no totals of a night");
    }
    json_decref(line);
    return good;
}

static bool read_lines(const struct history *history, const char *path, bool needed, line_fn *take,
                       void *context, struct error *error)
{
    FILE *file = fopen(path, "re");
    if (!file)
        return (errno == ENOENT && !needed) ||
               error_set(error, "cannot open %s: %s", path, strerror(errno));
    char *text = NULL;
    size_t room = 0;
    struct error why;
    bool good = true;
    for (size_t number = 1; good && getline(&text, &room, file) > 0; number++) {
        text[strcspn(text, "\r\n")] = '\0';
        good = !*text || take_line(history, text, take, context, &why) ||
               error_set(error, "%s: line %zu: %s", path, number, why.text);
    }
    if (good && ferror(file))
        good = error_set(error, "cannot read %s: %s", path, strerror(errno));
    free(text);
    fclose(file);
    return good;
}

static void take_night(void *context, const char *text, const json_t *line, int64_t as_of_s,
                       bool have_records)
{
    struct history *history = context;
    (void)text;
    /* Scans can share an `as_of`. The stored one then counts as the earlier. */
    if (!have_records && history->night_count && as_of_s <= history_latest(history)->as_of_s)
        add_night(history, line, as_of_s);
}

bool totals_file_read(struct history *history, const char *path, struct error *error)
{
    if (history->selection.needs_problem || history->selection.operators.count)
        return error_set(error,
                         "%s has the totals of the zone and of each registrar, "
                         "and cannot follow a selection by anything else",
                         path);
    return read_lines(history, path, true, take_night, history, error);
}

struct merging {
    struct buffer *out;
    const struct history *history;
    size_t next; /* the first night that is not written yet */
};

static void put_nights_before(struct merging *m, int64_t time_s)
{
    while (m->next < m->history->night_count && m->history->nights[m->next]->as_of_s < time_s)
        put_night(m->out, m->history->nights[m->next++]);
}

static void keep_line(void *context, const char *text, const json_t *line, int64_t as_of_s,
                      bool have_records)
{
    struct merging *m = context;
    (void)line;
    put_nights_before(m, as_of_s);
    if (!have_records)
        buffer_printf(m->out, "%s\n", text);
}

bool totals_file_merge(struct buffer *out, const struct history *history, const char *path,
                       struct error *error)
{
    struct merging m = {.out = out, .history = history};
    if (!selection_is_empty(&history->selection))
        return error_set(error, "the totals in %s are of the whole zone, not of a selection", path);
    if (history->night_count && !history->nights[0]->as_of_s)
        return error_set(error, "records without a time have no place in %s", path);
    if (!read_lines(history, path, false, keep_line, &m, error))
        return false;
    put_nights_before(&m, INT64_MAX);
    return true;
}
