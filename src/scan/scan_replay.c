/* A scan from a recording: each recorded domain of the input in turn, then the missing ones. */
#include <signal.h>
#include <time.h>

#include "recording/replay.h"
#include "scan/scan.h"

enum {
    BACKLOG_WAIT_NS = 2000000, /* about what the output needs for one frame */
    PROGRESS_EVERY_DOMAINS = 2048,
};

bool scan_open_replay(struct scan *scan, struct error *error)
{
    scan->replay =
        replay_open(scan->options.replay, &scan->settings, scan->options.family_chosen, error);
    if (!scan->replay)
        return false;
    scan->identity = replay_header(scan->replay)->identity;
    if (!scan->input.shards) {
        scan->input.shard = scan->identity.shard;
        scan->input.shards = scan->identity.shards;
    }
    return true;
}

/* A replay has no event loop, so it blocks these and looks for them between domains. */
static sigset_t stop_signals(void)
{
    sigset_t signals;
    sigemptyset(&signals);
    sigaddset(&signals, SIGINT);
    sigaddset(&signals, SIGTERM);
    return signals;
}

/* Waits for room in the output. */
static bool may_go_on(struct scan *scan)
{
    sigset_t signals = stop_signals();
    for (bool waiting = true; waiting && !scan->stopped;) {
        waiting = output_backlogged(scan->output);
        if (sigtimedwait(&signals, NULL, &(struct timespec){0, waiting ? BACKLOG_WAIT_NS : 0}) > 0)
            scan_stop(scan, "interrupted");
        else if (output_failed(scan->output))
            scan_stop(scan, "cannot write");
    }
    return !scan->stopped;
}

/* A stop also ends the search for the next domain. */
static bool ends_search(void *context, const char *domain)
{
    struct scan *scan = context;
    return !may_go_on(scan) || done_domains_claim(&scan->done, domain);
}

static void replay_job(struct scan *scan, struct job job, int64_t started_ms)
{
    job.context = scan;
    job.on_done = scan_write_record;
    engine_replay(scan->engine, &job, started_ms);
    if (scan_records(scan) % PROGRESS_EVERY_DOMAINS == 0)
        scan_show_progress(scan);
}

static void replay_unrecorded(struct scan *scan, const struct spooled *listed)
{
    if (done_domains_claim(&scan->done, listed->text))
        replay_job(scan, (struct job){.name = listed->domain.name, .text = listed->text},
                   replay_header(scan->replay)->started_ms);
}

/* A bad name needs no reply, and a recording does not tell it from a good one. So these go first,
 * and the others stay listed. */
static void replay_bad_names(struct scan *scan)
{
    struct spool_queue named = {0};
    struct spooled next;
    if (!scan->totals.bad_names)
        return;
    while (may_go_on(scan) && spool_pop(&scan->spool, &scan->listed, &next)) {
        if (next.domain.name)
            spool_push(&scan->spool, &named, &next.domain);
        else
            replay_unrecorded(scan, &next);
    }
    spool_queue_free(&scan->listed);
    scan->listed = named;
}

static void replay_recorded(struct scan *scan)
{
    struct replayed_domain found;
    struct error error;
    while (scan_records(scan) < scan->totals.domains &&
           replay_next(scan->replay, ends_search, scan, &found) && !scan->stopped) {
        dname name[NAME_SIZE_MAX];
        struct job job = {.name = name,
                          .text = found.domain,
                          .given = found.given,
                          .operator_name = found.operator_name};
        if (name_from_text(found.domain, name))
            replay_job(scan, job, found.started_ms);
    }
    scan_clear_progress(scan);
    if (!replay_ended_well(scan->replay, &error))
        scan_stop(scan, error.text);
}

static void replay_missing(struct scan *scan)
{
    struct spooled next;
    while (may_go_on(scan) && spool_pop(&scan->spool, &scan->listed, &next))
        replay_unrecorded(scan, &next);
    if (scan->spool.failed)
        scan_stop(scan, scan->spool.error.text);
}

void scan_run_replay(struct scan *scan)
{
    struct error error;
    struct engine_setup setup = {.settings = &scan->settings,
                                 .parent = replay_parent(scan->replay),
                                 .replay = replay_source(scan->replay),
                                 .operators = scan->operators,
                                 .identity = scan->identity,
                                 .nights = scan->nights};
    if (!*replay_header(scan->replay)->identity.input)
        setup.identity.input[0] = '\0';
    scan->engine = engine_new(&setup, &error);
    if (!scan->engine) {
        scan_stop(scan, error.text);
        return;
    }
    sigset_t signals = stop_signals(), before;
    pthread_sigmask(SIG_BLOCK, &signals, &before);
    replay_bad_names(scan);
    replay_recorded(scan);
    replay_missing(scan);
    pthread_sigmask(SIG_SETMASK, &before, NULL);
    scan_clear_progress(scan);
}
