/* What `scan` tells the person who watches it. */
#include <inttypes.h>
#include <stdio.h>
#include <time.h>
#include <unistd.h>

#include "scan/scan.h"

enum {
    DOMAINS_PER_CPU_S = 1500,
    QUERIES_PER_ADDRESS_SHARED = 11, /* with --share-probes */
    DURATION_SIZE = 32,
};

double scan_clock_s(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + (double)now.tv_nsec / 1e9;
}

static const char *duration_text(double seconds, char text[DURATION_SIZE])
{
    if (seconds < 120)
        snprintf(text, DURATION_SIZE, "%.0f s", MAX_OF(seconds, 1));
    else if (seconds < 2 * 3600)
        snprintf(text, DURATION_SIZE, "%.0f min", seconds / 60);
    else if (seconds < 48 * 3600)
        snprintf(text, DURATION_SIZE, "%.1f h", seconds / 3600);
    else
        snprintf(text, DURATION_SIZE, "%.1f days", seconds / (24 * 3600));
    return text;
}

static const char *plural(uint64_t count)
{
    return count == 1 ? "" : "s";
}

void scan_say_start(struct scan *scan)
{
    const struct net_limits *limits = &scan->settings.net;
    struct backlog backlog = scheduler_backlog(scan->scheduler);
    uint64_t left = scan->totals.domains - scan->resumed;
    double server_rate = limits->server_rate / limits->shards, count = (double)left;
    double each = scan->settings.share_probes ? QUERIES_PER_ADDRESS_SHARED : QUERIES_PER_ADDRESS;
    const struct {
        double queries, rate;
        const char *cause;
    } bounds[] = {
        {count, DOMAINS_PER_CPU_S, "one core"},
        {count * QUERIES_PER_DOMAIN * each / QUERIES_PER_ADDRESS, limits->rate, "--rate"},
        {scan->input.index ? 0 : count * QUERIES_PER_PARENT_ADDRESS, server_rate,
         "--server-rate at the parent's servers"},
        {(double)backlog.largest_lane * each, server_rate, "--server-rate at the busiest operator"},
    };
    const char *cause = bounds[0].cause;
    for (size_t i = 0; i < COUNT_OF(bounds); i++) {
        if (bounds[i].rate > 0 && bounds[i].queries / bounds[i].rate > scan->estimate_s) {
            scan->estimate_s = bounds[i].queries / bounds[i].rate;
            cause = bounds[i].cause;
        }
    }
    scan->estimate_s += 3e-3 * limits->timeout_ms; /* the last silent servers are waited for */
    if (scan->options.quiet)
        return;
    char text[DURATION_SIZE];
    scan_clear_progress(scan);
    if (scan->resumed)
        say("resuming after %" PRIu64 " record%s", scan->resumed, plural(scan->resumed));
    if (left)
        say("testing %" PRIu64 " domain%s; that should take about %s, set by %s%s", left,
            plural(left), duration_text(scan->estimate_s, text), cause,
            backlog.largest_lane || server_rate == 0 ? ""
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

void scan_say_end(struct scan *scan)
{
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
    if (scan->options.output && !scan->replay && (scan->stopped || outcomes[OUTCOME_UNKNOWN]))
        say("the same command with --resume tests the domains that are missing or unknown");
}
