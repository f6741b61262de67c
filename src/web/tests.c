/* The life of a visitor's test:
 *
 *   admitted -> running -> finished (done or timed out) -> retired -> freed
 *
 * The engine lets go of a cancelled test only in a later turn, so a test that is no longer wanted
 * stays retired for a moment, and its plan with it. */
#include "web/tests.h"

#include <stdio.h>
#include <stdlib.h>
#include <time.h>

#include "base/json.h"
#include "scan/engine.h"
#include "web/connections.h"

enum {
    KEPT_S = 24 * 3600,
    KEPT_BYTES_MAX = 64 << 20, /* thousands of usual records; only a hostile zone's are large */
    RETIRED_S = 2,
    BUSY_RETRY_S = 5, /* most tests have ended by then */
};

static int64_t monotonic_s(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return now.tv_sec;
}

static struct test *test_of(struct list *node)
{
    return CONTAINER_OF(node, struct test, node);
}

static size_t bytes_of(const struct test *test)
{
    return sizeof *test + test->text.capacity + test->wanted.json.capacity +
           test->wanted.arena.bytes;
}

static void test_free(struct test *test)
{
    list_remove(&test->node);
    test_request_free(&test->wanted);
    buffer_free(&test->text);
    free(test);
}

static void move_to(struct list *list, struct test *test)
{
    list_remove(&test->node);
    list_push_back(list, &test->node);
    test->since_s = monotonic_s();
}

static void forget_oldest(struct tests *tests)
{
    struct test *test = test_of(list_pop(&tests->finished));
    table_remove(&tests->by_id, test->id, TEST_ID_SIZE);
    tests->finished_count--;
    tests->finished_bytes -= bytes_of(test);
    if (test->state == TEST_DONE)
        test_free(test);
    else
        move_to(&tests->retired, test);
}

static void send_state(const struct test *test, struct evhttp_request *request)
{
    struct buffer out = {0};
    bool created = evhttp_request_get_command(request) == EVHTTP_REQ_POST;
    if (test->delegation_only && test->state != TEST_DONE) {
        http_refuse(request, STATUS_TIMED_OUT, "no_answer", "The parent could not be asked.");
        return;
    }
    if (test->delegation_only)
        buffer_add(&out, test->text.data, test->text.size);
    else
        test_write(&out, test);
    http_send_json(request, created && test->state == TEST_RUNNING ? STATUS_ACCEPTED : HTTP_OK,
                   &out);
}

/* Answers the waiters whose time is up at `now_s`. */
static void release_waiters(struct test *test, int64_t now_s)
{
    for (struct waiter *waiter = test->waiters; waiter < test->waiters + WAITERS_MAX; waiter++) {
        if (waiter->request && waiter->until_s <= now_s) {
            send_state(test, waiter->request);
            waiter->request = NULL;
        }
    }
}

static void finish(struct test *test, enum test_state state)
{
    struct tests *tests = test->owner;
    test->state = state;
    test->domain = NULL;
    release_waiters(test, INT64_MAX);
    if (test->delegation_only) {
        move_to(&tests->retired, test);
        return;
    }
    while (tests->finished_count && (tests->finished_count >= tests->options->keep_tests ||
                                     tests->finished_bytes + bytes_of(test) > KEPT_BYTES_MAX))
        forget_oldest(tests);
    move_to(&tests->finished, test);
    tests->finished_count++;
    tests->finished_bytes += bytes_of(test);
}

static void on_testcase(void *context, enum testcase testcase, const char *messages, size_t size,
                        const char *skipped)
{
    struct test *test = context;
    (void)skipped;
    test->cases_done += test->wanted.plan.selected[testcase];
    if (size > strlen("[]"))
        jw_raw(&test->text, messages + 1, size - strlen("[]"));
}

static void on_exchange(void *context, const struct exchange *exchange)
{
    struct test *test = context;
    uint16_t type = exchange->question.form.type;
    const struct delegation *given = &test->wanted.given;
    bool ds_is_given = given->names.count || given->ds.count;
    test->queries++;
    if (reply_authoritative(exchange->reply) && !(type == TYPE_DS && ds_is_given))
        chain_add(&test->chain, test->wanted.name, type, exchange->reply->answer);
}

static bool on_delegation(void *context, const struct delegation *delegation,
                          struct dns_operator *op)
{
    (void)op;
    struct test *test = context;
    char domain[NAME_TEXT_SIZE];
    jw_open(&test->text, '{');
    jw_bytes(jw_key(&test->text, "domain"), domain, name_to_text(test->wanted.name, domain));
    test_request_write_delegation(&test->text, delegation);
    jw_close(&test->text, '}');
    finish(test, TEST_DONE);
    return false;
}

static void on_done(void *context, const struct job_result *result)
{
    struct test *test = context;
    buffer_free(&test->text);
    buffer_add(&test->text, result->record, result->record_size - 1);
    finish(test, test->delegation_only ? TEST_TIMED_OUT : TEST_DONE);
}

static bool admit(struct tests *tests, const struct address *client, struct refusal *refusal)
{
    const struct web_options *options = tests->options;
    unsigned running = 0, own = 0;
    LIST_EACH (node, &tests->running) {
        running++;
        own += address_equal(&test_of(node)->client, client);
    }
    refusal->retry_s = BUSY_RETRY_S;
    if (options->client_tests && own >= options->client_tests)
        return refuse(refusal, STATUS_TOO_MANY, "client_busy",
                      "You already have as many tests running as one visitor may (%u). Try again "
                      "when one has ended.",
                      own);
    if (running >= options->max_tests)
        return refuse(refusal, HTTP_SERVUNAVAIL, "server_busy",
                      "The server is running as many tests as it may (%u). Try again in a moment.",
                      running);
    refusal->retry_s = options->client_rate
                           ? quota_take(&tests->quota, client, options->client_rate, monotonic_s())
                           : 0;
    return !refusal->retry_s ||
           refuse(refusal, STATUS_TOO_MANY, "client_rate",
                  "You have started as many tests as one visitor may in a minute (%u). Try again "
                  "in %u s.",
                  options->client_rate, refusal->retry_s);
}

static void submit(struct test *test)
{
    struct test_request *wanted = &test->wanted;
    struct job job = {.name = wanted->name,
                      .plan = &wanted->plan,
                      .fresh = true,
                      .context = test,
                      .on_done = on_done};
    if (test->delegation_only) {
        job.on_delegation = on_delegation;
        job.want_ds = true;
    } else {
        job.given = wanted->given.names.count || wanted->given.ds.count ? &wanted->given : NULL;
        job.on_testcase = on_testcase;
        job.on_exchange = on_exchange;
        chain_add(&test->chain, wanted->name, TYPE_DS, wanted->given.ds);
    }
    test->domain = engine_submit(test->owner->engine, &job);
}

struct test *tests_start(struct tests *tests, const struct address *client, const char *body,
                         size_t size, bool delegation_only, struct refusal *refusal)
{
    struct test *test = xcalloc(1, sizeof *test);
    if (!test_request_read(&test->wanted, tests->settings, body, size, refusal) ||
        !admit(tests, client, refusal)) {
        test_free(test);
        return NULL;
    }
    test->owner = tests;
    test->client = *client;
    test->delegation_only = delegation_only;
    test->judged_s = test->wanted.plan.now_s ? test->wanted.plan.now_s : time(NULL);
    for (size_t at = 0; at < TEST_ID_SIZE;)
        at += (size_t)snprintf(test->id + at, sizeof test->id - at, "%04x",
                               random_u16(&tests->random));
    if (!delegation_only)
        table_put(&tests->by_id, test->id, TEST_ID_SIZE, test);
    move_to(&tests->running, test);
    submit(test);
    return test;
}

struct test *tests_find(struct tests *tests, const char *id, size_t size)
{
    return table_get(&tests->by_id, id, size);
}

void test_answer(struct test *test, struct evhttp_request *request, unsigned wait_s)
{
    for (size_t i = 0; wait_s && test->state == TEST_RUNNING && i < WAITERS_MAX; i++) {
        if (!test->waiters[i].request) {
            test->waiters[i] = (struct waiter){request, monotonic_s() + wait_s};
            return;
        }
    }
    send_state(test, request);
}

void tests_tick(struct tests *tests)
{
    int64_t now_s = monotonic_s();
    LIST_EACH (node, &tests->retired)
        if (now_s - test_of(node)->since_s >= RETIRED_S)
            test_free(test_of(node));
    while (tests->finished_count && now_s - test_of(tests->finished.next)->since_s >= KEPT_S)
        forget_oldest(tests);
    LIST_EACH (node, &tests->running) {
        struct test *test = test_of(node);
        int64_t age_s = now_s - test->since_s;
        if (age_s > tests->options->test_timeout_s ||
            (test->delegation_only && age_s >= HOLD_MAX_S)) {
            engine_cancel(tests->engine, test->domain);
            finish(test, TEST_TIMED_OUT);
        } else if (!test->delegation_only) {
            release_waiters(test, now_s);
        }
    }
}

static void on_network_failed(void *context, const char *why)
{
    (void)context;
    say("%s", why);
}

bool tests_init(struct tests *tests, struct event_base *base, const struct settings *settings,
                const struct web_options *options, struct error *error)
{
    struct engine_setup setup = {
        .settings = settings, .base = base, .on_network_failed = on_network_failed};
    tests->options = options;
    tests->settings = settings;
    list_init(&tests->running);
    list_init(&tests->finished);
    list_init(&tests->retired);
    tests->engine = engine_new(&setup, error);
    return tests->engine;
}

void tests_free(struct tests *tests)
{
    engine_free(tests->engine);
    list_move_all(&tests->retired, &tests->running);
    list_move_all(&tests->retired, &tests->finished);
    LIST_EACH (node, &tests->retired) {
        release_waiters(test_of(node), INT64_MAX);
        test_free(test_of(node));
    }
    table_free(&tests->by_id);
    quota_free(&tests->quota);
}
