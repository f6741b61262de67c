/* `zonesweep scan`: its options, and the order in which a run is set up and ended. */
#include <event2/event.h>
#include <inttypes.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>
#include <unistd.h>

#include "recording/recording.h"
#include "recording/replay.h"
#include "scanner/engine_options.h"
#include "scanner/input_options.h"
#include "scanner/scan_run.h"

static const struct cli_option scan_options[] = {
    {"output", 'o', "FILE", "Write the records here; a name that ends in .zst is compressed."},
    {"force", 0, NULL, "Replace files that already have content."},
    {"resume", 0, NULL, "Go on with an interrupted scan's output file."},
    {"parent-from-input", 0, NULL,
     "Take NS, glue and DS from the zone file, not from its servers."},
    {"share-probes", 0, NULL, "Probe EDNS, letter case and TCP on a few zones of each server."},
    {"record", 0, "FILE", "Save every question and reply."},
    {"replay", 0, "FILE", "Run from a recording, and open no socket."},
    {"summary", 0, "FILE", "Write one JSON object about the run."},
    {"metrics", 0, "FILE", "Keep a Prometheus text file of the run up to date."},
    {"quiet", 'q', NULL, "Print only warnings and errors."},
    {0},
};

void scan_write_record(void *context, const struct job_result *result)
{
    struct scan *scan = context;
    output_add(scan->output, result->record, result->record_size);
    scan->outcomes[result->outcome]++;
}

bool scan_stop(struct scan *scan, const char *why)
{
    if (!scan->stopped)
        error_set(&scan->why, "%s", why);
    scan->stopped = true;
    return false;
}

static bool refuse_pair(const struct cli *cli, const char *one, const char *other,
                        struct error *error)
{
    return !cli_has(cli, one) || !cli_has(cli, other) ||
           error_set(error, "--%s and --%s do not go together", one, other);
}

static bool read_options(struct scan *scan, struct error *error)
{
    const struct cli *cli = scan->cli;
    struct settings *settings = &scan->settings;
    if (!settings_from_cli(cli, settings, error) ||
        !input_options_from_cli(cli, &scan->input, error) ||
        !refuse_pair(cli, "resume", "force", error) || !refuse_pair(cli, "record", "replay", error))
        return false;
    if (cli_has(cli, "resume") && !cli_has(cli, "output"))
        return error_set(error, "--resume needs -o FILE");
    settings->share_probes = cli_has(cli, "share-probes");
    settings->net.shards = MAX_OF(scan->input.shards, 1);
    bool parent_from_input = cli_has(cli, "parent-from-input");
    if (cli_has(cli, "replay")) {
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
    scan->rostered = cli_has(cli, "resume") || scan->replay;
    return true;
}

static bool claim(void *context, const char *domain)
{
    return roster_claim(&((struct scan *)context)->roster, domain);
}

static bool start_output(struct scan *scan, struct error *error)
{
    struct resume resume = {scan->identity.settings, scan->identity.input, claim, .context = scan};
    if (!output_start(scan->output, &resume, error))
        return false;
    if (*resume.scan_id)
        snprintf(scan->identity.id, sizeof scan->identity.id, "%s", resume.scan_id);
    memcpy(scan->outcomes, resume.outcomes, sizeof scan->outcomes);
    scan->resumed = scan_records(scan);
    return true;
}

/* Whatever can be refused is refused before any file is changed. */
static bool prepare(struct scan *scan, struct error *error)
{
    const struct cli *cli = scan->cli;
    if (!read_options(scan, error) || !engine_can_start(&scan->settings, error))
        return false;
    enum output_mode mode = cli_has(cli, "resume")  ? OUTPUT_RESUME
                            : cli_has(cli, "force") ? OUTPUT_FORCE
                                                    : OUTPUT_NEW;
    scan->scheduler = scheduler_new(&scan->settings.net, scan_write_record, scan);
    scan->output = output_open(cli_value(cli, "output"), mode, error);
    if (!scan->output || !scan_write_summary(scan, false, error) || !scan_read_input(scan, error))
        return false;
    /* A replay that has no index could not make the digest of the recorded scan. */
    if (!scan->streaming && !(scan->replay && replay_parent(scan->replay)))
        snprintf(scan->identity.input, sizeof scan->identity.input, "%016" PRIx64,
                 scan->totals.digest);
    if (mode == OUTPUT_RESUME && !start_output(scan, error))
        return false;
    if (cli_has(cli, "record")) {
        scan->recording =
            recording_create(cli_value(cli, "record"), mode == OUTPUT_FORCE, &scan->settings,
                             &scan->identity, scan->input.index, error);
        if (!scan->recording)
            return false;
    }
    return (mode == OUTPUT_RESUME || start_output(scan, error)) &&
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
    if (!scan_write_summary(scan, !scan->stopped, &error) ||
        !scan_write_metrics(scan, false, !scan->stopped, &error))
        scan_stop(scan, error.text);
    if (written) /* else not all the records that it counts are in the file */
        scan_say_end(scan);
}

static void release(struct scan *scan)
{
    if (scan->streaming)
        pthread_join(scan->reader, NULL);
    engine_free(scan->engine);
    scheduler_free(scan->scheduler);
    if (scan->base)
        event_base_free(scan->base);
    replay_close(scan->replay);
    if (scan->input.index)
        zone_index_free(scan->input.index);
    roster_free(&scan->roster);
    spool_queue_free(&scan->listed);
    spool_close(&scan->spool);
    arena_free(&scan->settings.arena);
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

static int run_scan(const struct cli *cli)
{
    struct scan scan = {.cli = cli, .started_s = time(NULL), .started_clock_s = scan_clock_s()};
    struct error error;
    signal(SIGINT, stop_at_once);
    signal(SIGTERM, stop_at_once);
    bool ready = prepare(&scan, &error);
    if (!ready)
        scan_stop(&scan, error.text);
    else if (scan.replay)
        scan_run_replay(&scan);
    else
        scan_run_live(&scan);
    conclude(&scan, ready);
    int status = scan.stopped ? cli_fail(&scan.why) : 0;
    if (scan.streaming && !scan.input_ended)
        _Exit(status); /* the reader may wait on its pipe for ever */
    release(&scan);
    return status;
}

const struct command scan_command = {
    "scan",   "INPUT...", "Test every domain of zone files or lists, and write one record for each",
    1,        SIZE_MAX,   {scan_options, input_cli_options, engine_options},
    run_scan,
};
