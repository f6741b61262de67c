/* Tests domains on one libevent loop. `scan`, `check` and `serve` all go through it. */
#pragma once

#include "catalogue/problems.h"
#include "config/identity.h"
#include "dns/delegation.h"
#include "dns/exchange.h"
#include "net/transport.h"
#include "scan/operators.h"
#include "scan/steady/turn.h"

struct engine;
struct domain;
struct event_base;
struct recording_writer;

/* A finished test. Everything in it is valid only during the call. */
struct job_result {
    const char *record; /* one line of JSON, with its newline */
    size_t record_size;
    enum outcome outcome;
    struct condition condition;
    bool parent_unreachable; /* still is, and so the outcome is unknown */
    enum whole_reason whole;
    size_t queries;
    uint32_t lost; /* the silence that has outlasted the patience and left it unknown, or 0 */
};

/* One domain to test. engine_submit copies it with its name, text and delegation; `plan` must
 * outlive the test. No callback is made from within engine_submit. */
struct job {
    const dname *name; /* NULL where the input is no valid name; BASIC00 then judges `text` */
    const char *text;
    const struct plan *plan;        /* NULL: that of the settings */
    const struct delegation *given; /* --ns and --ds; with no names it is a normal test */
    bool fresh;                     /* share nothing with other tests: see the DNS as it is now */
    void *context;
    void (*on_done)(void *context, const struct job_result *result);
    /* Optional. A test case has ended: `messages` is a JSON array as in the record. `skipped` is
     * the reason where it did not run, else NULL. */
    void (*on_testcase)(void *context, enum testcase testcase, const char *messages, size_t size,
                        const char *skipped);
    /* Optional. A question that this test sent has its reply or its silence. */
    void (*on_exchange)(void *context, const struct exchange *exchange);
    /* Optional. The name servers are known. `ds` is what the parent's servers have, if `want_ds`
     * is set. Returning false ends the test there, with no call of on_done. */
    bool (*on_delegation)(void *context, const struct delegation *delegation,
                          struct dns_operator *op);
    bool want_ds;
    /* Optional. The test has met a silence that is no finding yet. Returning true ends it with no
     * record, for the caller to submit it again; else its outcome is unknown. */
    bool (*on_silence)(void *context, uint32_t silence);
    const char *operator_name; /* in a replay: what the recorded scan made of it, or NULL */
};

struct engine_setup {
    const struct settings *settings; /* all of these outlive the engine */
    struct event_base *base;
    struct link *link; /* in place of real sockets on `base`: the tests' fake network */
    const struct delegation_source *parent; /* --parent-from-input */
    struct recording_writer *recording;     /* --record */
    const struct exchange_source *replay;   /* --replay: no socket is opened */
    struct operators *operators;            /* what the input shows of them; NULL: nothing */
    struct scan_identity identity;          /* an empty id is made up */
    struct nights nights;
    int64_t deadline_ms; /* for each test; 0: DOMAIN_TIME_MAX_S */
    void *context;
    /* Optional. Called in each turn of the loop; the place to submit more jobs. */
    void (*on_turn)(void *context);
    /* Optional. Our own network has failed for good. The tests under way then end as unknown. */
    void (*on_network_failed)(void *context, const char *why);
};

/* Finds what is wrong with the settings' files, for a caller that has much to do before engine_new.
 */
bool engine_can_start(const struct settings *settings, struct error *error);

struct engine *engine_new(const struct engine_setup *setup, struct error *error);

/* Drops unfinished tests without a callback. Not to be called from a callback. */
void engine_free(struct engine *engine);

/* The handle is valid until the test ends. */
struct domain *engine_submit(struct engine *engine, const struct job *job);

/* The test makes no more callbacks and sends no new questions. */
void engine_cancel(struct engine *engine, struct domain *domain);

/* With `replay`: tests one domain at once, as at `started_ms` (since 1970). */
void engine_replay(struct engine *engine, const struct job *job, int64_t started_ms);

/* Whether another domain should start now: not too many are under test, and no shared queue is
 * long. */
bool engine_has_room(const struct engine *engine);

/* These three are not for a replay. The clock is monotonic. */
struct transport *engine_transport(const struct engine *engine);
int64_t engine_now_us(const struct engine *engine);
int64_t engine_wall_ms(const struct engine *engine);

/* Ends the tests under way as if our own network had failed. `why` must outlive the engine. */
void engine_give_up(struct engine *engine, const char *why);

/* Has on_turn called soon. */
void engine_wake(struct engine *engine);

size_t engine_active(const struct engine *engine);
const struct net_counters *engine_counters(const struct engine *engine);
const struct scan_identity *engine_identity(const struct engine *engine);
