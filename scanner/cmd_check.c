/* `zonesweep check`: tests one domain, for a person or a monitoring system. */
#include <stdio.h>
#include <stdlib.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "base/json.h"
#include "base/safe_file.h"
#include "catalogue/message.h"
#include "config/exclude.h"
#include "config/given.h"
#include "config/number.h"
#include "config/profile.h"
#include "config/selection.h"
#include "dns/normalize.h"
#include "recording/recording.h"
#include "recording/replay.h"
#include "report/check_run.h"
#include "scanner/catalogue_text.h"
#include "scanner/engine_options.h"

enum {
    DEADLINE_S = 120,
    DEADLINE_MAX_S = 24 * 3600,
    OUTAGE_WAIT_S = 10 /* someone is waiting, and no night's work is at stake */
};

static const struct cli_option own_options[] = {
    {"json", 0, NULL, "Print the record that scan would write."},
    {"ns", 0, "NAME[/ADDRESS]", "Test with this name server in place of the parent's. Repeatable."},
    {"ds", 0, "KEYTAG,ALGORITHM,TYPE,DIGEST", "Test with this DS record. Repeatable."},
    {"deadline", 0, "SECONDS",
     "Give up after this long, with outcome unknown (default 120, plus --patience)."},
    {"verbose", 'v', NULL, "Show every question and reply."},
    {"raw", 0, NULL, "Print tags and arguments in place of sentences."},
    {"stop-level", 0, "LEVEL", "Stop after the first test case with a message this severe."},
    {"color", 0, "WHEN", "Use colour: auto (the default), always or never."},
    {"output", 'o', CLI_UPDATED, "Write to this file; a name ending in .zst is compressed."},
    {"force", 0, NULL, "Overwrite files that have content."},
    {"summary", 0, CLI_REPLACED, "Write one JSON object about the run."},
    {"record", 0, CLI_UPDATED, "Save every question and reply."},
    {"replay", 0, "FILE", "Take the replies from a recording, and open no socket."},
    {"save", 0, CLI_UPDATED, "The same as --record."},
    {"restore", 0, "FILE", "The same as --replay."},
    {"list-tests", 0, NULL, "List the test cases, and test nothing."},
    {"dump-profile", 0, NULL, "Print the profile in effect, and test nothing."},
    /* zonemaster-cli's ways to ask for what the report does anyway. */
    {"no-progress", 0, NULL, NULL},
    {"no-time", 0, NULL, NULL},
    {"show-level", 0, NULL, NULL},
    {"show-module", 0, NULL, NULL},
    {"show-testcase", 0, NULL, NULL},
    {0},
};

static const struct cli_option scan_only_options[] = {
    {"resume", 0, NULL, NULL},
    {"shard", 0, "I/N", NULL},
    {"metrics", 0, "FILE", NULL},
    {"parent-from-input", 0, NULL, NULL},
    {"share-probes", 0, NULL, NULL},
    {"transfers", 0, "N", NULL},
    {0},
};

/* Everything that must live as long as the test. */
struct check {
    const struct cli *cli;
    struct settings settings;
    struct delegation given;
    dname name[NAME_SIZE_MAX];
    struct check_run run;
    struct replay *replay;
    bool ran;
};

static const char *either_value(const struct cli *cli, const char *name, const char *other)
{
    return cli_value(cli, cli_place(cli, name) > cli_place(cli, other) ? name : other);
}

static bool open_replay(struct check *check, struct error *error)
{
    const struct cli *cli = check->cli;
    const char *path = either_value(cli, "replay", "restore");
    bool family_chosen[FAMILY_COUNT] = {cli_has(cli, "ipv4") || cli_has(cli, "no-ipv4"),
                                        cli_has(cli, "ipv6") || cli_has(cli, "no-ipv6")};
    if (!path)
        return true;
    if (either_value(cli, "record", "save"))
        return error_set(error, "--record and --replay cannot go together");
    check->replay = replay_open(path, &check->settings, family_chosen, error);
    return check->replay != NULL;
}

static bool is_domain(void *domain, const char *recorded)
{
    return !strcmp(domain, recorded);
}

/* A domain that is not in the recording is tested all the same, and comes out unknown. */
static bool seek_in_replay(struct check *check, struct error *error)
{
    struct check_run *run = &check->run;
    struct replayed_domain found;
    char domain[MAX_OF((int)NAME_TEXT_SIZE, (int)NAME_QUOTE_SIZE)];
    if (!check->replay)
        return true;
    if (run->job.name)
        name_to_text(run->job.name, domain);
    else
        name_quote(run->job.text, strlen(run->job.text), domain);
    run->setup.replay = replay_source(check->replay);
    run->setup.parent = replay_parent(check->replay);
    run->setup.identity = replay_header(check->replay)->identity;
    run->replay_started_ms = replay_header(check->replay)->started_ms;
    if (!replay_next(check->replay, is_domain, domain, &found))
        return replay_ended_well(check->replay, error);
    run->replay_started_ms = found.started_ms;
    run->job.operator_name = found.operator_name;
    if (!run->job.given)
        run->job.given = found.given;
    return true;
}

static bool read_settings(struct check *check, struct error *error)
{
    const struct cli *cli = check->cli;
    for (const struct cli_option *option = scan_only_options; option->name; option++)
        if (cli_has(cli, option->name))
            return error_set(error, "--%s is for many domains: use it with scan", option->name);
    if (cli_has(cli, "json") && cli_has(cli, "stop-level"))
        return error_set(error, "--json prints a whole record, so it cannot go with --stop-level");
    if (!settings_from_cli(cli, &check->settings, error))
        return false;
    if (!cli_has(cli, "outage-wait"))
        check->settings.net.outage_s = OUTAGE_WAIT_S;
    double deadline_s = DEADLINE_S + check->settings.net.patience_s;
    if (!cli_number(cli, "deadline", TIMEOUT_MIN_S, DEADLINE_MAX_S, &deadline_s, error))
        return false;
    check->run.setup.deadline_ms = (int64_t)(1000 * deadline_s);
    return true;
}

/* A bad name is not a usage error: it gets a record with its BASIC00 finding. */
static bool read_job(struct check *check, struct error *error)
{
    struct job *job = &check->run.job;
    struct arena *arena = &check->settings.arena;
    struct error cause;
    const char *text;
    size_t count;
    job->text = cli_operands(check->cli, &count)[0];
    if (!count)
        return error_set(error, "check needs a DOMAIN; see 'zonesweep check --help'");
    if (name_normalize(job->text, check->name, NULL))
        job->name = check->name;
    if (job->name && exclude_has_domain(&check->settings, job->name))
        return error_set(error, "%s is excluded from testing by --exclude", job->text);
    for (size_t i = 0; (text = cli_value_at(check->cli, "ns", i)); i++)
        if (!given_add_ns(arena, &check->given, text, &cause))
            return error_set(error, "--ns: %s", cause.text);
    for (size_t i = 0; (text = cli_value_at(check->cli, "ds", i)); i++)
        if (!given_add_ds(arena, &check->given, job->name ? job->name : NAME_ROOT, text, &cause))
            return error_set(error, "--ds: %s", cause.text);
    if (check->given.names.count || check->given.ds.count)
        job->given = &check->given;
    return true;
}

static const char *output_path(const struct cli *cli)
{
    const char *path = cli_value(cli, "output");
    return path && strcmp(path, "-") != 0 ? path : NULL;
}

static bool read_colour(const struct cli *cli, struct check_report *report, struct error *error)
{
    const char *when = cli_value(cli, "color");
    const char *no_color = getenv("NO_COLOR"), *term = getenv("TERM");
    if (!when || !strcmp(when, "auto"))
        report->colour =
            !report->piped && !(no_color && *no_color) && !(term && !strcmp(term, "dumb"));
    else if (!strcmp(when, "always"))
        report->colour = true;
    else if (strcmp(when, "never") != 0)
        return error_set(error, "--color takes auto, always or never, not '%s'", when);
    return true;
}

static bool read_view(struct check *check, struct error *error)
{
    const struct cli *cli = check->cli;
    struct plan *plan = &check->settings.plan;
    const char *stop = cli_value(cli, "stop-level");
    enum level stop_level = LEVEL_COUNT;
    struct error cause;
    if (stop && !selection_level(stop, &stop_level, &cause))
        return error_set(error, "--stop-level: %s", cause.text);
    /* The message that stops the test is always shown. */
    plan->lowest_written = MIN_OF(plan->lowest_written, stop_level);
    check->run.verbose = cli_has(cli, "verbose");
    check->run.view = (struct check_view){
        .plan = plan,
        .port = check->settings.net.port,
        .json = cli_has(cli, "json"),
        .stop_level = (int)stop_level,
        .report = {.raw = cli_has(cli, "raw"), .piped = output_path(cli) || !isatty(STDOUT_FILENO)},
    };
    struct check_view *view = &check->run.view;
    view->progress =
        !view->report.piped && !view->report.raw && !check->run.verbose && isatty(STDERR_FILENO);
    struct winsize window;
    if (!check->run.view.report.piped && ioctl(STDOUT_FILENO, TIOCGWINSZ, &window) == 0)
        check->run.view.report.width = window.ws_col;
    return read_colour(cli, &check->run.view.report, error);
}

static bool open_files(struct check *check, struct error *error)
{
    const char *path = output_path(check->cli);
    struct check_view *view = &check->run.view;
    struct engine_setup *setup = &check->run.setup;
    const char *record = either_value(check->cli, "record", "save");
    bool force = cli_has(check->cli, "force");
    view->output = path ? output_open(path, force ? OUTPUT_FORCE : OUTPUT_NEW, error) : NULL;
    if (path && !view->output)
        return false;
    setup->settings = &check->settings;
    bool parent_from_input = check->replay && replay_header(check->replay)->parent_from_input;
    settings_digest(&check->settings, parent_from_input, setup->identity.settings);
    if (!nights_open(&setup->nights, &(struct since_options){0}, &check->settings,
                     parent_from_input, error))
        return false;
    if (record)
        setup->recording =
            recording_create(record, force, setup->settings, &setup->identity, false, error);
    if (record && !setup->recording)
        return false;
    return !path || output_start(view->output, NULL, error);
}

static bool write_summary(const struct check_run *run, const char *path, struct error *error)
{
    struct buffer out = {0};
    jw_open(&out, '{');
    jw_number(jw_key(&out, "domains"), run->has_record);
    jw_number(jw_key(&out, "queries_udp"), (int64_t)run->counters.queries_udp);
    jw_number(jw_key(&out, "queries_tcp"), (int64_t)run->counters.queries_tcp);
    jw_bool(jw_key(&out, "complete"), run->has_record && run->outcome != OUTCOME_UNKNOWN);
    buffer_add_text(&out, "}\n");
    return safe_file_save(path, &out, error);
}

/* Says what fails. */
static bool close_files(struct check *check)
{
    struct error error;
    bool good = true;
    replay_close(check->replay);
    if (!recording_close(check->run.setup.recording, &error)) {
        say_untrusted(error.text);
        good = false;
    }
    if (!output_close(check->run.view.output, &error)) {
        say_untrusted(error.text);
        good = false;
    }
    const char *summary = cli_value(check->cli, "summary");
    if (check->ran && summary && !write_summary(&check->run, summary, &error)) {
        say_untrusted(error.text);
        good = false;
    }
    return good;
}

static int test_domain(struct check *check)
{
    static const int statuses[OUTCOME_COUNT] = {
        [OUTCOME_PASS] = 0, [OUTCOME_WARNING] = 1, [OUTCOME_FAIL] = 2, [OUTCOME_UNKNOWN] = 3};
    struct check_run *run = &check->run;
    struct error error;
    int status;
    if (open_replay(check, &error) && read_job(check, &error) && read_view(check, &error) &&
        seek_in_replay(check, &error) && engine_can_start(&check->settings, &error) &&
        open_files(check, &error)) {
        check_run(run);
        check->ran = true;
        status = statuses[run->outcome];
    } else {
        status = cli_fail(&error);
    }
    return close_files(check) ? status : EXIT_RUN_FAILED;
}

static void dump_profile(const struct settings *settings)
{
    struct buffer text = {0};
    profile_dump(settings, &text);
    fputs(buffer_text(&text), stdout);
    buffer_free(&text);
}

static int run(const struct cli *cli)
{
    struct check check = {.cli = cli};
    struct error error;
    int status = EXIT_SUCCESS;
    if (!read_settings(&check, &error))
        status = cli_fail(&error);
    else if (cli_has(cli, "dump-profile"))
        dump_profile(&check.settings);
    else if (cli_has(cli, "list-tests"))
        catalogue_print(check.settings.plan.selected, false);
    else
        status = test_domain(&check);
    arena_free(&check.settings.arena);
    return status;
}

const struct command check_command = {
    .name = "check",
    .operands = "DOMAIN",
    .summary = "Test one domain and print a report.",
    .operands_max = 1,
    .options = {own_options, engine_options, scan_only_options},
    .run = run,
    .operands_are_names = true,
    .has_sockets = true,
};
