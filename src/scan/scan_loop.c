/* The event loop of a scan on the real network: admission, signals, progress, and its end. */
#include <event2/event.h>
#include <signal.h>

#include "recording/recording.h"
#include "records/earlier.h"
#include "scan/scan.h"

enum {
    TICK_MS = 50, /* how soon a domain from a pipe, or room in the output, is noticed */
    PROGRESS_EVERY_TICKS = 10,
    METRICS_EVERY_TICKS = 40,
};

struct loop {
    struct scan *scan;
    unsigned ticks;
    bool announced, metrics_failed;
};

static void halt(struct scan *scan, const char *why)
{
    scan_stop(scan, why);
    event_base_loopbreak(scan->base);
}

static void on_turn(void *context)
{
    struct loop *loop = context;
    struct scan *scan = loop->scan;
    bool input_ended = scan->input_ended;
    struct backlog backlog = scheduler_backlog(scan->scheduler);
    if (input_ended && !scan->input_ok)
        scan_stop(scan, scan->input_error.text);
    struct error error;
    if (scan->nights.earlier && !earlier_ok(scan->nights.earlier, &error))
        halt(scan, error.text);
    if (backlog.failure)
        scan_stop(scan, backlog.failure->text);
    if (input_ended && !loop->announced && !scan->stopped) {
        loop->announced = true;
        scan_say_start(scan);
    }
    if (output_failed(scan->output) || recording_failed(scan->recording))
        halt(scan, "cannot write");
    else if (!engine_active(scan->engine) && (scan->stopped || (input_ended && !backlog.waiting)))
        event_base_loopbreak(scan->base);
    else if (!scan->stopped && !output_backlogged(scan->output) &&
             !recording_backlogged(scan->recording))
        scheduler_admit(scan->scheduler, scan->engine);
}

static void on_network_failed(void *context, const char *why)
{
    scan_stop(((struct loop *)context)->scan, why);
}

static void on_signal(evutil_socket_t number, short what, void *context)
{
    (void)what;
    halt(context, number == SIGINT ? "interrupted" : "stopped by a signal");
}

static void on_tick(evutil_socket_t fd, short what, void *context)
{
    (void)fd, (void)what;
    struct loop *loop = context;
    struct error error;
    engine_wake(loop->scan->engine);
    if (++loop->ticks % PROGRESS_EVERY_TICKS == 0)
        scan_show_progress(loop->scan);
    /* The records matter more than the monitoring. */
    if (loop->ticks % METRICS_EVERY_TICKS == 0 &&
        !scan_write_metrics(loop->scan, true, false, &error) && !loop->metrics_failed) {
        loop->metrics_failed = true;
        say("%s", error.text);
    }
}

static void dispatch(struct loop *loop)
{
    struct scan *scan = loop->scan;
    struct event *events[] = {
        event_new(scan->base, -1, EV_PERSIST, on_tick, loop),
        evsignal_new(scan->base, SIGINT, on_signal, scan),
        evsignal_new(scan->base, SIGTERM, on_signal, scan),
    };
    const struct timeval tick = {0, TICK_MS * 1000L};
    bool ready = true;
    for (size_t i = 0; i < COUNT_OF(events); i++)
        ready = ready && events[i] && event_add(events[i], i ? NULL : &tick) == 0;
    scan_hold_sigterm(false);
    engine_wake(scan->engine);
    if (!ready || event_base_dispatch(scan->base) != 0)
        scan_stop(scan, "the event loop failed");
    for (size_t i = 0; i < COUNT_OF(events); i++)
        if (events[i])
            event_free(events[i]);
}

void scan_run_live(struct scan *scan)
{
    struct loop loop = {.scan = scan};
    struct delegation_source parent;
    struct error error = {"cannot make an event loop; the limit on open files may be too low"};
    if (scan->input.index)
        parent = zone_index_source(scan->input.index);
    scan->base = event_base_new();
    struct engine_setup setup = {
        .settings = &scan->settings,
        .base = scan->base,
        .parent = scan->input.index ? &parent : NULL,
        .recording = scan->recording,
        .operators = scan->operators,
        .identity = scan->identity,
        .nights = scan->nights,
        .context = &loop,
        .on_turn = on_turn,
        .on_network_failed = on_network_failed,
    };
    scan->engine = scan->base ? engine_new(&setup, &error) : NULL;
    if (scan->engine)
        scan->identity = *engine_identity(scan->engine);
    if (scan->engine && scan_write_metrics(scan, true, false, &error))
        dispatch(&loop);
    else
        scan_stop(scan, error.text);
    scan_clear_progress(scan);
}
