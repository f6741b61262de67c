/* Keeps, for each shard, where its records and its summary were found. */
#include "records/shards.h"

#include <inttypes.h>
#include <jansson.h>

#include "records/coverage.h"

enum {
    PROBLEMS_MAX = 10000, /* more shards than any job array has; it bounds the report */
};

struct shard {
    unsigned index;
    uint64_t records;
    size_t file;
    struct coverage coverage;
    const char *scan_id, *first_domain;
    const char *repeated_in; /* a path, or NULL */
    const char *summary, *second_summary;
    bool complete;
    uint64_t summary_domains;
};

static const char *keep(struct shard_set *set, const char *text)
{
    return text ? arena_text(&set->arena, text, strlen(text)) : NULL;
}

static struct shard *find_shard(struct shard_set *set, const char *name, const char *path,
                                struct error *error)
{
    unsigned index, count;
    if (!name || !shard_parse(name, &index, &count)) {
        error_set(error, "%s is not from a scan with --shard", path);
        return NULL;
    }
    if (!set->count)
        set->count = count;
    if (count != set->count) {
        error_set(error, "%s has shard %s, but the scan has %u shards", path, name, set->count);
        return NULL;
    }
    struct shard *shard = table_get(&set->shards, &index, sizeof index);
    if (!shard) {
        shard = arena_zero(&set->arena, sizeof *shard);
        shard->index = index;
        table_put(&set->shards, &shard->index, sizeof index, shard);
    }
    return shard;
}

bool shard_set_add(struct shard_set *set, const struct result *result, size_t file,
                   struct error *error)
{
    const char *path = set->paths[file], *level = jr_string(jr_get(result->json, "level"));
    struct shard *shard = find_shard(set, result->shard, "the record", error);
    if (!shard)
        return false;
    if (!set->records++) {
        set->settings = keep(set, result->settings);
        set->level = keep(set, level);
        set->settings_from = keep(set, result->shard);
    }
    if (!same_text(set->settings, result->settings) || !same_text(set->level, level))
        return error_set(error, "shard %s was scanned with other settings than shard %s",
                         result->shard, set->settings_from);
    set->unknown += result->outcome == OUTCOME_UNKNOWN;
    coverage_add(&shard->coverage, result, !shard->records);
    if (!shard->records++) {
        shard->file = file;
        shard->scan_id = keep(set, result->scan_id);
        shard->first_domain = keep(set, result->domain);
    } else if (file != shard->file || !same_text(shard->scan_id, result->scan_id) ||
               !strcmp(shard->first_domain, result->domain)) {
        shard->repeated_in = path;
    }
    return true;
}

bool shard_set_add_summary(struct shard_set *set, const char *path, struct error *error)
{
    json_error_t why;
    json_t *summary = json_load_file(path, 0, &why);
    const json_t *domains = json_object_get(summary, "domains");
    const json_t *complete = json_object_get(summary, "complete");
    struct shard *shard = NULL;
    if (!summary)
        error_set(error, "cannot read the summary %s: %s", path, why.text);
    else if (!json_is_integer(domains) || !json_is_boolean(complete))
        error_set(error, "%s is not the summary of a scan", path);
    else
        shard = find_shard(set, json_string_value(json_object_get(summary, "shard")), path, error);
    if (shard) {
        *(shard->summary ? &shard->second_summary : &shard->summary) = path;
        shard->complete = json_is_true(complete);
        shard->summary_domains = (uint64_t)json_integer_value(domains);
    }
    set->have_summaries = true;
    json_decref(summary);
    return shard != NULL;
}

/* Adds what is wrong with the shard, if anything. */
static void describe(struct buffer *out, const struct shard_set *set, const struct shard *shard)
{
    if (!shard)
        buffer_add_text(out, "is missing");
    else if (shard->repeated_in)
        buffer_printf(out, "is repeated: in %s and again in %s", set->paths[shard->file],
                      shard->repeated_in);
    else if (shard->second_summary)
        buffer_printf(out, "is repeated: it has the summaries %s and %s", shard->summary,
                      shard->second_summary);
    else if (set->have_summaries && !shard->summary)
        buffer_add_text(out, "has no summary, so it may be unfinished");
    else if (shard->summary && !shard->complete)
        buffer_printf(out, "is unfinished, says %s", shard->summary);
    else if (shard->summary && shard->records != shard->summary_domains)
        buffer_printf(out, "%s %" PRIu64 " records, but %s counts %" PRIu64,
                      shard->records ? "has" : "is missing: it has", shard->records, shard->summary,
                      shard->summary_domains);
    else if (coverage_is_off(&shard->coverage))
        buffer_printf(out,
                      "is unfinished: the records in %s are not exactly the domains of its input",
                      set->paths[shard->file]);
}

size_t shard_set_problems(const struct shard_set *set, struct buffer *out)
{
    if (!set->count) {
        buffer_add_text(out, "every shard is missing: the files have no records\n");
        return 1;
    }
    size_t problems = 0;
    struct buffer what = {0};
    for (unsigned i = 0; i < set->count && problems < PROBLEMS_MAX; i++) {
        unsigned index = i + 1;
        what.size = 0;
        describe(&what, set, table_get(&set->shards, &index, sizeof index));
        if (what.size)
            buffer_printf(out, "shard %u/%u %s\n", index, set->count, buffer_text(&what));
        problems += what.size != 0;
    }
    buffer_free(&what);
    return problems;
}

void shard_set_free(struct shard_set *set)
{
    table_free(&set->shards);
    arena_free(&set->arena);
}
