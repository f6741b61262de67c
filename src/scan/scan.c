/* The order in which a run of `scan` is set up and ended. */
#include "scan/scan.h"

#include <event2/event.h>
#include <inttypes.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>
#include <unistd.h>

#include "catalogue/message.h"
#include "input/registrars.h"
#include "recording/recording.h"
#include "recording/replay.h"
#include "records/earlier.h"

enum {
    CLOSING_TIME_S = 20 /* for the last records and a sync; systemd waits 90 s */
};

static bool take_settings(struct scan *scan, struct error *error)
{
    struct settings *settings = &scan->settings;
    settings->net.shards = MAX_OF(scan->input.shards, 1);
    settings->net.shard = scan->input.shard;
    settings->net.night =
        (uint32_t)((settings->plan.now_s ? settings->plan.now_s : scan->started_s) / DAY_S);
    settings->net.puts_aside = true;
    bool parent_from_input = scan->options.parent_from_input;
    if (scan->options.replay) {
        if (!scan_open_replay(scan, error))
            return false;
        parent_from_input = replay_header(scan->replay)->parent_from_input;
    }
    scan->input.excluded = settings->excluded_domains;
    scan->input.excluded_count = settings->excluded_domain_count;
    scan->input.index = parent_from_input && !scan->replay ? zone_index_new() : NULL;
    scan->identity.shard = scan->input.shard;
    scan->identity.shards = scan->input.shards;
    settings_digest(settings, parent_from_input, scan->identity.settings);
    scan->listed_first = scan->options.mode == OUTPUT_RESUME || scan->replay;
    return nights_open(&scan->nights, &scan->options.since, settings, parent_from_input, error);
}

static bool claim(void *context, const char *domain)
{
    scan_count_registrar(context, domain);
    return done_domains_claim(&((struct scan *)context)->done, domain);
}

static bool start_output(struct scan *scan, struct error *error)
{
    struct resume resume = {scan->identity.settings, scan->identity.input, claim, .context = scan};
    if (!output_start(scan->output, &resume, error))
        return false;
    if (*resume.scan_id)
        snprintf(scan->identity.id, sizeof scan->identity.id, "%s", resume.scan_id);
    memcpy(scan->outcomes, resume.outcomes, sizeof scan->outcomes);
    scan->conditions = resume.conditions;
    scan->resumed = scan_records(scan);
    return true;
}

/* Whatever can be refused is refused before any file is changed. */
static bool prepare(struct scan *scan, struct error *error)
{
    if (!take_settings(scan, error) || !engine_can_start(&scan->settings, error))
        return false;
    enum output_mode mode = scan->options.mode;
    scan->work = workload_of(&scan->settings, scan->input.index, nights_whole_share(&scan->nights));
    scan->operators = operators_new(&scan->settings);
    scan->scheduler =
        scheduler_new(&scan->settings, scan->operators, scan->work, scan_write_record, scan);
    scan->output = output_open(scan->options.output, mode, error);
    if (!scan->output ||
        (scan->options.record &&
         !recording_can_create(scan->options.record, mode == OUTPUT_FORCE, error)) ||
        !scan_read_registrars(scan, error) || !scan_read_input(scan, error))
        return false;
    if (!scan->streaming)
        scan->identity.size = scan->totals.domains;
    const struct draw *draw = scan->streaming ? &scan->input.draw : &scan->totals.draw;
    snprintf(scan->identity.seed, sizeof scan->identity.seed, "%s", draw->seed);
    scan->identity.sample_fraction = draw->fraction;
    /* A replay that has no index could not make the digest of the recorded scan. */
    if (!scan->streaming && !(scan->replay && replay_parent(scan->replay)))
        snprintf(scan->identity.input, sizeof scan->identity.input, "%016" PRIx64,
                 scan->totals.digest);
    if (mode == OUTPUT_RESUME && !start_output(scan, error))
        return false;
    if (scan->options.record) {
        scan->recording =
            recording_create(scan->options.record, mode == OUTPUT_FORCE, &scan->settings,
                             &scan->identity, scan->input.index, error);
        if (!scan->recording)
            return false;
    }
    return (mode == OUTPUT_RESUME || start_output(scan, error)) &&
           scan_write_summary(scan, false, error) &&
           (scan->replay || scan_schedule_rest(scan, error));
}

static void conclude(struct scan *scan, bool ran)
{
    struct error error;
    bool written = output_close(scan->output, &error);
    if (!written) {
        scan->stopped = false; /* this is the cause, whatever the loop made of it */
        scan_stop(scan, error.text);
    }
    if (!recording_close(scan->recording, &error)) {
        scan->stopped = false;
        scan_stop(scan, error.text);
    }
    if (!ran)
        return;
    if (!registrars_ok(scan->settings.registrars, &error))
        scan_stop(scan, error.text);
    if (!scan_write_summary(scan, !scan->stopped, &error) ||
        !scan_write_metrics(scan, false, !scan->stopped, &error))
        scan_stop(scan, error.text);
    if (written) { /* else not all the records that they count are in the file */
        scan_say_end(scan);
        scan_say_registrars(scan);
    }
}

static void release(struct scan *scan)
{
    if (scan->streaming)
        pthread_join(scan->reader, NULL);
    engine_free(scan->engine);
    registrars_free(scan->settings.registrars);
    scheduler_free(scan->scheduler);
    operators_free(scan->operators);
    if (scan->base)
        event_base_free(scan->base);
    replay_close(scan->replay);
    earlier_free(scan->nights.earlier);
    if (scan->input.index)
        zone_index_free(scan->input.index);
    done_domains_free(&scan->done);
    spool_queue_free(&scan->listed);
    spool_close(&scan->spool);
}

/* Until the loop takes the signals over, nothing has been tested and there is nothing to save. */
static void stop_at_once(int number)
{
    (void)number;
    static const char text[] = "zonesweep: stopped by a signal\n";
    ssize_t ignored = write(STDERR_FILENO, text, sizeof text - 1);
    (void)ignored;
    _Exit(EXIT_RUN_FAILED);
}

/* systemd and a script around the scan may each send SIGTERM. The second must not cut short the
 * closing of the files, unless that hangs. */
static void stop_soon(int number)
{
    (void)number;
    unsigned left_s = alarm(0);
    alarm(left_s ? left_s : CLOSING_TIME_S);
}

void scan_hold_sigterm(bool held)
{
    sigset_t term;
    sigemptyset(&term);
    sigaddset(&term, SIGTERM);
    pthread_sigmask(held ? SIG_BLOCK : SIG_UNBLOCK, &term, NULL);
}

static void run(struct scan *scan)
{
    scan_hold_sigterm(true);
    signal(SIGALRM, stop_at_once);
    signal(SIGTERM, stop_soon); /* which the loop puts back when it ends */
    (scan->replay ? scan_run_replay : scan_run_live)(scan);
    scan_hold_sigterm(false);
}

bool scan_run(struct scan *scan, struct error *error)
{
    scan->started_s = time(NULL);
    scan->started_clock_s = scan_clock_s();
    signal(SIGINT, stop_at_once);
    signal(SIGTERM, stop_at_once);
    bool ready = prepare(scan, error);
    if (!ready)
        scan_stop(scan, error->text);
    else
        run(scan);
    conclude(scan, ready);
    *error = scan->why;
    if (scan->streaming && !scan->input_ended) {
        say_untrusted(error->text);
        _Exit(EXIT_RUN_FAILED); /* the reader may wait on its pipe for ever */
    }
    release(scan);
    return !scan->stopped;
}
