/* What `scan` tells the person who watches it. */
#include <inttypes.h>
#include <stdio.h>
#include <time.h>
#include <unistd.h>

#include "catalogue/message.h"
#include "scan/scan.h"

enum {
    INCIDENTS_SAID = 20
};

double scan_clock_s(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + (double)now.tv_nsec / 1e9;
}

static const char *plural(uint64_t count)
{
    return count == 1 ? "" : "s";
}

void scan_say_start(struct scan *scan)
{
    uint64_t left = scan->totals.domains - scan->resumed;
    struct estimate estimate =
        estimate_scan(&scan->settings, &scan->work, scan->operators, left, scan->totals.domains);
    scan->estimate_s = estimate.seconds;
    if (scan->options.quiet)
        return;
    char text[DURATION_SIZE];
    scan_clear_progress(scan);
    if (scan->resumed)
        say("resuming after %" PRIu64 " record%s", scan->resumed, plural(scan->resumed));
    if (left)
        say("testing %" PRIu64 " domain%s; that should take about %s, set by %s%s%s%s", left,
            plural(left), duration_text(scan->estimate_s, text), estimate.cause,
            estimate.busiest ? " at " : "", estimate.busiest ? estimate.busiest->name : "",
            estimate.operators_known || scan->settings.net.server_rate == 0
                ? ""
                : ", or longer if many share their servers");
}

void scan_show_progress(struct scan *scan)
{
    if (!isatty(STDERR_FILENO) || scan->options.quiet ||
        (isatty(STDOUT_FILENO) && !scan->options.output))
        return;
    uint64_t records = scan_records(scan);
    double elapsed_s = scan_clock_s() - scan->started_clock_s;
    double rate = (double)(records - scan->resumed) / elapsed_s;
    fprintf(stderr, "\r%" PRIu64, records);
    if (scan->input_ended)
        fprintf(stderr, " of %" PRIu64, scan->totals.domains);
    fprintf(stderr, " domains, %.0f a second, %" PRIu64 " fail", rate,
            scan->outcomes[OUTCOME_FAIL]);
    if (scan->input_ended) {
        char text[DURATION_SIZE];
        double left_s = rate > 0 ? (double)(scan->totals.domains - records) / rate : 0;
        fprintf(stderr, ", %s left",
                duration_text(MAX_OF(left_s, scan->estimate_s - elapsed_s), text));
    }
    fputs("\033[K", stderr);
    scan->progress_shown = true;
}

void scan_clear_progress(struct scan *scan)
{
    if (scan->progress_shown)
        fputs("\r\033[K", stderr);
    scan->progress_shown = false;
}

/* With --quiet too, where earlier records were of no use: that makes a night far longer. */
static void say_night(const struct scan *scan)
{
    uint64_t tested = scan_records(scan) - scan->resumed, steady = scan->reasons[WHOLE_NO];
    bool untrusted = scan->reasons[WHOLE_OTHER_RELEASE] || scan->reasons[WHOLE_OTHER_SETTINGS] ||
                     scan->reasons[WHOLE_LATER_DATE] || scan->reasons[WHOLE_NEW] == tested;
    if (!scan->nights.refresh_days || !tested || (scan->options.quiet && !untrusted))
        return;
    struct buffer why = {0};
    for (int i = WHOLE_NO + 1; i < WHOLE_REASONS; i++)
        if (scan->reasons[i])
            buffer_printf(&why, "%s %" PRIu64 " for %s", why.size ? "," : ":", scan->reasons[i],
                          whole_reason_text(i));
    say("%s%" PRIu64 " of %" PRIu64 " domain%s had the whole plan%s", untrusted ? "warning: " : "",
        tested - steady, tested, plural(tested), buffer_text(&why));
    buffer_free(&why);
}

static void say_incident(const struct incident *incident)
{
    char from[16] = "", to[16] = "the end";
    struct tm parts;
    strftime(from, sizeof from, "%T", gmtime_r(&(time_t){incident->from_ms / 1000}, &parts));
    if (incident->to_ms)
        strftime(to, sizeof to, "%T UTC", gmtime_r(&(time_t){incident->to_ms / 1000}, &parts));
    struct buffer line = {0};
    buffer_printf(&line, "incident: %s was silent from %s to %s; %" PRIu64 " domain%s put aside, ",
                  incident_operator(incident), from, to, incident->domains,
                  plural(incident->domains));
    if (incident->lost)
        buffer_printf(&line, "and %" PRIu64 " unknown since it did not come back",
                      incident->unknown);
    else
        buffer_add_text(&line,
                        incident->open ? "and not yet tested" : "and tested when it came back");
    say_untrusted(buffer_text(&line));
    buffer_free(&line);
}

/* With --quiet too: the operator may have shut the scanner out. */
static void say_incidents(const struct incidents *incidents)
{
    for (size_t i = 0; i < MIN_OF(incidents->count, INCIDENTS_SAID); i++)
        say_incident(&incidents->at[i]);
    if (incidents->count > INCIDENTS_SAID)
        say("%zu more incidents; --summary lists them", incidents->count - INCIDENTS_SAID);
}

void scan_say_end(struct scan *scan)
{
    say_incidents(scheduler_incidents(scan->scheduler));
    say_night(scan);
    if (scan->options.quiet || !scan->engine)
        return;
    const struct net_counters *counters = engine_counters(scan->engine);
    const uint64_t *outcomes = scan->outcomes;
    char text[DURATION_SIZE];
    say("%" PRIu64 " domain%s in %s: %" PRIu64 " pass, %" PRIu64 " warning, %" PRIu64
        " fail, %" PRIu64 " unknown; %" PRIu64 " queries, %" PRIu64 " of them sent again",
        scan_records(scan), plural(scan_records(scan)),
        duration_text(scan_clock_s() - scan->started_clock_s, text), outcomes[OUTCOME_PASS],
        outcomes[OUTCOME_WARNING], outcomes[OUTCOME_FAIL], outcomes[OUTCOME_UNKNOWN],
        counters->queries_udp + counters->queries_tcp, counters->resends);
    if (plan_only_surveys(&scan->settings.plan))
        say("with --survey-only, \"pass\" does not mean that a domain works");
    if (scan->options.output && !scan->replay && (scan->stopped || outcomes[OUTCOME_UNKNOWN]))
        say("the same command with --resume tests the domains that are missing or unknown");
}
