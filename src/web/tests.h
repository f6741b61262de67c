/* Visitors' tests: admitted within the limits, run on the engine, and kept for a while. */
#pragma once

#include "base/list.h"
#include "base/random.h"
#include "web/chain.h"
#include "web/options.h"
#include "web/quota.h"
#include "web/test_request.h"

enum {
    TEST_ID_SIZE = 32, /* hexadecimal digits: 128 random bits */
    WAITERS_MAX = 4,   /* requests held for one test; any more are answered at once */
};

enum test_state {
    TEST_RUNNING,
    TEST_DONE,
    TEST_TIMED_OUT,
};

struct test {
    struct list node;
    struct tests *owner;
    char id[TEST_ID_SIZE + 1];
    enum test_state state;
    struct test_request wanted;
    struct address client;
    struct domain *domain; /* the engine's, while it runs */
    int64_t since_s;       /* its start, then its end, on the monotonic clock */
    int64_t judged_s;      /* the date that signatures are judged by */
    unsigned cases_done, queries;
    struct buffer text; /* the messages so far; when it is done, the record with no newline */
    struct chain chain;
    bool delegation_only; /* it ends once the parent has answered, and is not kept */
    struct waiter {
        struct evhttp_request *request; /* NULL: unused */
        int64_t until_s;
    } waiters[WAITERS_MAX];
};

struct tests {
    const struct web_options *options;
    const struct settings *settings;
    struct engine *engine;
    struct list running, finished, retired; /* oldest first */
    struct table by_id;
    size_t finished_count, finished_bytes;
    struct quota quota;
    struct random_source random;
};

/* Starts an engine on `base`. `tests` must be zeroed, and freed also after a failure. */
bool tests_init(struct tests *tests, struct event_base *base, const struct settings *settings,
                const struct web_options *options, struct error *error);

/* Reads the request in `body` and starts it. NULL with a refusal. */
struct test *tests_start(struct tests *tests, const struct address *client, const char *body,
                         size_t size, bool delegation_only, struct refusal *refusal);

/* NULL if there is none, or no longer. */
struct test *tests_find(struct tests *tests, const char *id, size_t size);

/* Answers with the test's state: when it ends, but after `wait_s` at the latest. */
void test_answer(struct test *test, struct evhttp_request *request, unsigned wait_s);

/* Call it each second: it ends what has run out of time, and forgets what is old. */
void tests_tick(struct tests *tests);

/* Answers the requests that still wait. Stop the loop first, and call evhttp_free after. */
void tests_free(struct tests *tests);

/* The test as the API shows it; in test_view.c. */
void test_write(struct buffer *out, const struct test *test);
