/* A scan from a recording: each recorded domain of the input in turn, then those that are missing.
 */
#include <time.h>

#include "recording/recording.h"
#include "recording/replay.h"
#include "scanner/scan_run.h"

static bool is_wanted(void *context, const char *domain)
{
    return roster_claim(&((struct scan *)context)->roster, domain);
}

static bool replay_one(struct scan *scan, const dname *name, const char *text, int64_t started_ms)
{
    while (output_backlogged(scan->output) && !output_failed(scan->output))
        nanosleep(&(struct timespec){0, 2000000}, NULL);
    struct job job = {name, text, .context = scan, .on_done = scan_write_record};
    engine_replay(scan->engine, &job, started_ms);
    return !output_failed(scan->output) || scan_stop(scan, "cannot write");
}

void scan_run_replay(struct scan *scan)
{
    struct delegation_source parent;
    struct error error;
    if (scan->input.index)
        parent = zone_index_source(scan->input.index);
    struct engine_setup setup = {.settings = &scan->settings,
                                 .parent = scan->input.index ? &parent : NULL,
                                 .replay = replay_source(scan->replay),
                                 .identity = scan->identity};
    scan->engine = engine_new(&setup, &error);
    if (!scan->engine) {
        scan_stop(scan, error.text);
        return;
    }
    /* A bad name needs no reply, and the recording does not tell it from a good one. */
    struct spool_queue named = {0};
    struct spooled next;
    int64_t started_ms = replay_header(scan->replay)->started_ms;
    while (!scan->stopped && spool_pop(&scan->spool, &scan->listed, &next)) {
        if (next.domain.name)
            spool_push(&scan->spool, &named, &next.domain);
        else if (is_wanted(scan, next.text))
            replay_one(scan, NULL, next.text, started_ms);
    }
    struct replayed_domain found;
    while (!scan->stopped && replay_next(scan->replay, is_wanted, scan, &found))
        if (name_from_text(found.domain, next.name))
            replay_one(scan, next.name, found.domain, found.started_ms);
    if (!replay_ended_well(scan->replay, &error))
        scan_stop(scan, error.text);
    while (!scan->stopped && spool_pop(&scan->spool, &named, &next))
        if (is_wanted(scan, next.text))
            replay_one(scan, next.name, next.text, started_ms);
    if (scan->spool.failed)
        scan_stop(scan, scan->spool.error.text);
    spool_queue_free(&named);
}
