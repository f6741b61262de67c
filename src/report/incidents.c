/* Reads `incidents` from a summary. */
#include "report/incidents.h"

#include <jansson.h>

#include "config/number.h"

static int64_t time_of(const json_t *object, const char *key)
{
    const char *text = json_string_value(json_object_get(object, key));
    int64_t time_s = 0;
    return text && time_from_text(text, &time_s) ? time_s : 0;
}

static const char *keep_text(struct incidents *incidents, const json_t *object, const char *key)
{
    const char *text = json_string_value(json_object_get(object, key));
    return text ? arena_text(&incidents->arena, text, strlen(text)) : "";
}

static void add_incident(struct incidents *incidents, const json_t *item, bool with_count)
{
    int64_t domains = MAX_OF(json_integer_value(json_object_get(item, "domains")), 0);
    /* Once the operator is given up, its other domains are unknown without being put aside. */
    domains = MAX_OF(domains, json_integer_value(json_object_get(item, "unknown")));
    size_t at = incidents->count;
    incidents->total++;
    while (at && incidents->items[at - 1].weight < domains)
        at--;
    if (at == INCIDENTS_MAX)
        return;
    incidents->count = MIN_OF(incidents->count + 1, INCIDENTS_MAX);
    struct incident *incident = &incidents->items[at];
    memmove(incident + 1, incident, (incidents->count - at - 1) * sizeof *incident);
    *incident = (struct incident){keep_text(incidents, item, "operator"),
                                  keep_text(incidents, item, "result"),
                                  time_of(item, "from"),
                                  time_of(item, "to"),
                                  with_count ? domains : -1,
                                  domains};
}

static void take_summary(struct incidents *incidents, const json_t *summary,
                         const struct history *history)
{
    const json_t *list = json_object_get(summary, "incidents");
    bool whole = selection_is_empty(&history->selection);
    incidents->known |= json_is_array(list);
    incidents->stopped |= json_is_false(json_object_get(summary, "complete"));
    for (size_t i = 0; i < json_array_size(list); i++) {
        const json_t *item = json_array_get(list, i);
        const char *name = json_string_value(json_object_get(item, "operator"));
        if (whole ||
            (name && table_get(&history->stats.groups[BY_OPERATOR].table, name, strlen(name))))
            add_incident(incidents, item, whole);
    }
}

bool incidents_read(struct incidents *incidents, const char *path, const struct history *history,
                    struct error *error)
{
    json_error_t failure;
    json_t *summary = json_load_file(path, 0, &failure);
    const char *scan_id = json_string_value(json_object_get(summary, "scan_id"));
    const struct night *night = history_latest(history);
    bool good = json_is_boolean(json_object_get(summary, "complete"));
    if (!good)
        error_set(error, "%s is no summary of a scan%s%s", path, summary ? "" : ": ",
                  summary ? "" : failure.text);
    else if (history->together || !scan_id || (night && night_is_of(night, scan_id, 0)))
        take_summary(incidents, summary, history);
    else
        say("warning: %s is not of the latest night, and is left out", path);
    json_decref(summary);
    return good;
}
