/* One run of `scan`, as its files share it. */
#pragma once

#include <pthread.h>
#include <stdatomic.h>

#include "output/output.h"
#include "scan/done_domains.h"
#include "scan/scheduler.h"
#include "scan/spool.h"

struct replay;

/* What the command line says beyond the settings. A path is NULL where it is not given. */
struct scan_options {
    const char *const *inputs;
    size_t input_count;
    const char *output, *record, *replay, *summary, *metrics, *registrars;
    struct since_options since;
    enum output_mode mode;
    bool parent_from_input, quiet;
    bool family_chosen[FAMILY_COUNT]; /* a switch names it */
};

/* Set the first three members, and zero the rest. */
struct scan {
    struct scan_options options;
    struct settings settings;
    struct input_options input;
    struct scan_identity identity;
    struct nights nights;
    struct output *output;
    struct recording_writer *recording;
    struct replay *replay;
    struct event_base *base;
    struct engine *engine;
    struct operators *operators;
    struct workload work;
    struct scheduler *scheduler;

    /* With --resume and --replay, the input goes here first. */
    bool listed_first;
    struct done_domains done;
    struct spool spool;
    struct spool_queue listed;

    /* The reader's own, until it sets `input_ended`. */
    struct input_totals totals;
    struct error input_error;
    bool input_ok;
    atomic_bool input_began, input_ended;
    bool streaming; /* it is a thread */
    pthread_t reader;

    uint64_t outcomes[OUTCOME_COUNT];   /* of the records in the output */
    struct condition_counts conditions; /* likewise */
    uint64_t resumed;                   /* of those, from an earlier run */
    uint64_t reasons[WHOLE_REASONS];    /* for the whole plan, in this run */
    uint64_t without_registrar;         /* of all of them; counted with --registrars */
    int64_t started_s;
    double started_clock_s;
    double estimate_s;
    bool progress_shown;
    bool stopped; /* before its end; `why` says what for */
    struct error why;
};

static inline uint64_t scan_records(const struct scan *scan)
{
    uint64_t count = 0;
    for (int i = 0; i < OUTCOME_COUNT; i++)
        count += scan->outcomes[i];
    return count;
}

static inline void scan_write_record(void *context, const struct job_result *result)
{
    struct scan *scan = context;
    output_add(scan->output, result->record, result->record_size);
    scan->outcomes[result->outcome]++;
    condition_count(&scan->conditions, result->condition);
    static const char none[] = "\"registrar\":null";
    if (scan->settings.registrars)
        scan->without_registrar +=
            !!memmem(result->record, result->record_size, none, strlen(none));
    scan->reasons[result->whole]++;
}

/* Keeps the first reason. */
static inline void scan_stop(struct scan *scan, const char *why)
{
    if (!scan->stopped)
        error_set(&scan->why, "%s", why);
    scan->stopped = true;
}

/* scan.c: the whole run. False unless every domain has its record. */
bool scan_run(struct scan *scan, struct error *error);

/* SIGTERM is held back until the loop, which releases it, has its own handler. */
void scan_hold_sigterm(bool held);

/* scan_input.c */
/* Reads all of it, or starts a thread where it comes from a pipe and is not needed whole. */
bool scan_read_input(struct scan *scan, struct error *error);
/* Hands the listed domains that have no record yet to the scheduler. */
bool scan_schedule_rest(struct scan *scan, struct error *error);

/* These do nothing without --registrars. */
bool scan_read_registrars(struct scan *scan, struct error *error);
/* For a record that an earlier run wrote. */
void scan_count_registrar(struct scan *scan, const char *domain);
void scan_say_registrars(const struct scan *scan);

/* scan_replay.c: takes settings, identity and shard from the recording. */
bool scan_open_replay(struct scan *scan, struct error *error);

/* scan_loop.c, and scan_replay.c: these two make the engine, and run it until the end or a stop. */
void scan_run_live(struct scan *scan);
void scan_run_replay(struct scan *scan);

/* scan_progress.c: all on standard error. */
double scan_clock_s(void);
void scan_say_start(struct scan *scan);
void scan_show_progress(struct scan *scan);
void scan_clear_progress(struct scan *scan);
void scan_say_end(struct scan *scan);

/* scan_summary.c: --summary and --metrics, where given. */
bool scan_write_summary(struct scan *scan, bool complete, struct error *error);
bool scan_write_metrics(struct scan *scan, bool running, bool complete, struct error *error);
