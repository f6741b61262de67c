/* Joins the engine, the event loop and the view for one domain. */
#include "report/check_run.h"

#include <event2/event.h>
#include <signal.h>
#include <time.h>

#include "catalogue/message.h"

struct loop {
    struct check_run *run;
    struct event_base *base;
    struct timespec start;
};

static double seconds_since(const struct timespec *start)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)(now.tv_sec - start->tv_sec) + (double)(now.tv_nsec - start->tv_nsec) / 1e9;
}

static void on_done(void *context, const struct job_result *result)
{
    struct loop *loop = context;
    struct check_run *run = loop->run;
    run->has_record = true;
    run->seconds = seconds_since(&loop->start);
    run->outcome = check_view_record(&run->view, result->record, result->record_size, run->seconds);
    event_base_loopbreak(loop->base);
}

static void on_testcase(void *context, enum testcase testcase, const char *messages, size_t size,
                        const char *skipped)
{
    struct loop *loop = context;
    (void)skipped; /* the record lists them */
    check_view_testcase(&loop->run->view, testcase, messages, size);
    /* Only a finished test gets into a recording. */
    if (loop->run->view.stopped && !loop->run->setup.recording)
        event_base_loopbreak(loop->base);
}

static void on_exchange(void *context, const struct exchange *exchange)
{
    struct loop *loop = context;
    if (!loop->run->has_record && !loop->run->view.stopped)
        check_view_exchange(&loop->run->view, exchange);
}

static void on_network_failed(void *context, const char *why)
{
    (void)context;
    say_untrusted(why);
}

static void on_signal(evutil_socket_t number, short what, void *base)
{
    (void)number;
    (void)what;
    event_base_loopbreak(base);
}

static void run_on_network(struct event_base *base, struct engine *engine, const struct job *job)
{
    struct event *signals[] = {evsignal_new(base, SIGINT, on_signal, base),
                               evsignal_new(base, SIGTERM, on_signal, base)};
    for (size_t i = 0; i < COUNT_OF(signals); i++)
        evsignal_add(signals[i], NULL);
    engine_submit(engine, job);
    event_base_dispatch(base);
    for (size_t i = 0; i < COUNT_OF(signals); i++)
        event_free(signals[i]);
}

/* Leaves in `error` what to say if there is no record. */
static void run_engine(struct loop *loop, struct error *error)
{
    struct check_run *run = loop->run;
    struct engine_setup setup = run->setup;
    struct job job = run->job;
    setup.base = loop->base;
    setup.on_network_failed = on_network_failed;
    job.context = loop;
    job.on_done = on_done;
    job.on_testcase = on_testcase;
    job.on_exchange = run->verbose ? on_exchange : NULL;
    struct engine *engine = engine_new(&setup, error);
    if (!engine)
        return;
    if (setup.replay)
        engine_replay(engine, &job, run->replay_started_ms);
    else
        run_on_network(loop->base, engine, &job);
    run->counters = *engine_counters(engine);
    engine_free(engine);
    error_set(error, "the test was interrupted");
}

void check_run(struct check_run *run)
{
    struct error error = {"cannot make an event loop"};
    struct loop loop = {.run = run, .base = event_base_new()};
    clock_gettime(CLOCK_MONOTONIC, &loop.start);
    if (loop.base) {
        run_engine(&loop, &error);
        event_base_free(loop.base);
    }
    if (!run->has_record) {
        run->seconds = seconds_since(&loop.start);
        run->outcome = check_view_no_record(&run->view, run->job.text, error.text, run->seconds);
    }
}
