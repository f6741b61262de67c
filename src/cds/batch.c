/* Collects the requests, and refuses results that a registry should not act on. */
#include "cds/batch.h"

#include <inttypes.h>
#include <stdlib.h>

enum {
    HOUR_S = 3600,
};

/* `as_of` may have been set by --now, and `time` is from the clock. Both must be fresh. */
static bool is_fresh(struct batch *batch, const struct result *result, struct error *error)
{
    const struct batch_options *options = batch->options;
    int64_t age_s = options->now_s - MIN_OF(result->as_of_s, result->time_s);
    batch->from_the_future |= result->as_of_s > options->now_s + HOUR_S;
    return age_s <= (int64_t)options->max_age_hours * HOUR_S ||
           error_set(error,
                     "the results are stale: %" PRId64 " hours old, and --max-age allows %u; scan "
                     "again",
                     age_s / HOUR_S, options->max_age_hours);
}

static bool is_usable(const struct result *result, struct error *error)
{
    if (!jr_get(result->json, "cds"))
        return error_set(error, "the record has no cds, as in results of release 0.1; scan again");
    if (!coverage_scan_size(result))
        return error_set(error, "the record does not say how many domains its scan had, so the "
                                "results may be incomplete; use `scan` on a file, not on a pipe");
    return true;
}

static bool is_of_the_scan(struct batch *batch, const struct result *result, size_t file,
                           struct error *error)
{
    bool same = !batch->records || !result->shard == !batch->shards.records;
    if (same && result->shard)
        return shard_set_add(&batch->shards, result, file, error);
    if (!batch->records && result->scan_id)
        batch->scan_id = xstrdup(result->scan_id);
    coverage_add(&batch->coverage, result, !batch->records);
    return (same && same_text(batch->scan_id, result->scan_id)) ||
           error_set(error, "the results are of several scans; give only the last");
}

bool batch_add(void *context, const struct result *result, size_t file, struct error *error)
{
    struct batch *batch = context;
    const struct batch_options *options = batch->options;
    struct ds_request request;
    if (!is_usable(result, error) || !is_of_the_scan(batch, result, file, error) ||
        !is_fresh(batch, result, error) ||
        !ds_request_read(result, &options->rules, &request, error))
        return false;
    batch->records++;
    batch->decided += request.action != CDS_UNSETTLED;
    if (request.action <= CDS_NONE)
        return true;

    batch->states[request.state]++;
    batch->due[request.action] += request.state == REQUEST_DUE;
    batch->text.size = 0;
    if (options->listed[request.state])
        ds_request_write(&batch->text, &request, options->format, options->ttl_s);
    if (!batch->texts)
        batch->texts = disk_map_new("the requests");
    disk_map_put(batch->texts, (struct bytes){result->domain, strlen(result->domain)},
                 (struct bytes){buffer_text(&batch->text), batch->text.size});
    return disk_map_ok(batch->texts, error);
}

static bool shards_are_whole(const struct shard_set *shards, struct error *error)
{
    struct buffer text = {0};
    size_t problems = shard_set_problems(shards, &text);
    const char *first = buffer_text(&text);
    if (problems)
        error_set(error, "the results are incomplete: %.*s%s", (int)strcspn(first, "\n"), first,
                  problems > 1 ? "; `zonesweep merge` lists the rest" : "");
    buffer_free(&text);
    return !problems;
}

bool batch_is_fit(const struct batch *batch, struct error *error)
{
    const struct batch_options *options = batch->options;
    if (!batch->records)
        return error_set(error, "the results are incomplete: they have no records");
    if (batch->shards.records && !shards_are_whole(&batch->shards, error))
        return false;
    if (coverage_is_off(&batch->coverage))
        return error_set(error, "the results are incomplete, or were edited; finish the scan with "
                                "--resume");
    if (!batch->decided)
        return error_set(error, "the results are incomplete: no record has a decision, for which "
                                "a test must finish and include DNSSEC15");
    /* The other lists are for looking, and so also for looking into this. */
    bool only_due = !options->listed[REQUEST_WAITING] && !options->listed[REQUEST_REFUSED];
    if (only_due && batch->due[CDS_DELETE] > options->max_deletions)
        return error_set(error,
                         "%" PRIu64 " deletions are due, and --max-deletions allows %u; look at "
                         "them with --list all, and raise the limit if they are right",
                         batch->due[CDS_DELETE], options->max_deletions);
    return true;
}

bool batch_print(struct batch *batch, FILE *stream, struct error *error)
{
    if (!batch->texts)
        return true;
    struct bytes domain, text;
    disk_map_seek(batch->texts, (struct bytes){"", 0});
    while (disk_map_next(batch->texts, &domain, &text))
        if (text.size)
            fwrite(text.data, 1, text.size, stream);
    return disk_map_ok(batch->texts, error);
}

void batch_tell(const struct batch *batch)
{
    if (batch->from_the_future)
        say("warning: the results are dated in the future, so their days of waiting may not have "
            "passed");
    say("%" PRIu64 " due (%" PRIu64 " bootstrap, %" PRIu64 " update, %" PRIu64 " delete), %" PRIu64
        " waiting, %" PRIu64 " refused, %" PRIu64 " undecided, of %" PRIu64 " domains",
        batch->states[REQUEST_DUE], batch->due[CDS_BOOTSTRAP], batch->due[CDS_UPDATE],
        batch->due[CDS_DELETE], batch->states[REQUEST_WAITING], batch->states[REQUEST_REFUSED],
        batch->records - batch->decided, batch->records);
}

void batch_free(struct batch *batch)
{
    shard_set_free(&batch->shards);
    disk_map_free(batch->texts);
    buffer_free(&batch->text);
    free(batch->scan_id);
}
