/* One domain's test, from its name to its record. The files of the engine share this header.
 *
 *   FIND_DELEGATION ─▶ FIND_ZONE ─▶ RUN_CHECKS ─▶ SURVEY, with --survey ─▶ record
 *
 * The domain is advanced each time that all its questions have been settled. Trouble of our own,
 * or a cap, ends it at any stage with outcome unknown. A test that meets a silence which is no
 * finding yet runs to its end all the same, so that all its silent servers are watched at once, and
 * is then thrown away. */
#pragma once

#include "checks/check.h"
#include "diagnosis/survey/survey.h"
#include "resolve/discovery.h"
#include "scan/engine.h"
#include "scan/steady/steady.h"

enum {
    BROKEN_ZONES_TOLD_MAX = 20,
    DOMAIN_LIMITS_MAX = 16,
    RUN_MESSAGES_MAX = 4096, /* of one test case */
};

enum stage {
    STAGE_FIND_DELEGATION,
    STAGE_FIND_ZONE,
    STAGE_RUN_CHECKS,
    STAGE_SURVEY,
};

struct testcase_state {
    const char *text; /* its messages as JSON, or the reason that it was skipped */
    uint32_t size;
    enum {
        TESTCASE_OPEN,
        TESTCASE_RAN,
        TESTCASE_SKIPPED,
        TESTCASE_UNSELECTED,
    } status;
};

struct domain {
    struct asker asker;
    struct discovery discovery;
    struct engine *engine;
    struct job job;
    struct list node;     /* in the engine's list of all, oldest first */
    struct list nap_node; /* waits for another domain's probe */
    int64_t deadline_us;
    enum stage stage;
    bool offered, cancelled, asked_shared, parent_unreachable;
    struct testcase_state testcases[TESTCASE_COUNT];
    uint8_t worst[TESTCASE_COUNT];             /* enum level */
    uint64_t seen[(CATALOGUE_ROWS + 63) / 64]; /* rows that were reported */
    struct finding *findings;
    void *memos[MEMO_COUNT];
    struct probe_note *probes;
    const struct probe_verdict *verdicts_taken;
    const char *limits[DOMAIN_LIMITS_MAX];
    size_t limit_count;
    const char *operator_name; /* once the test has ended; or NULL */
    struct steady steady;
    struct survey survey;
};

/* One run of a check. */
struct run {
    struct check check;
    struct domain *domain;
    enum testcase testcase;
    const char *skipped;
    bool shared_probe, failed_before;
    uint8_t worst;
    uint64_t seen[(CATALOGUE_ROWS + 63) / 64];
    struct finding *findings;
    size_t message_count;
    size_t *message_ends; /* in the engine's `messages` */
};

struct engine {
    struct engine_setup setup;
    struct network network;
    struct knowledge *knowledge;
    struct verifier *verifier;
    struct operators *operators;
    const struct walk *last_walk; /* only compared */
    struct asn_db *asn_db;
    struct arena_pool pool;
    struct arena arena;        /* of `roots` and `broken_zones` */
    struct names broken_zones; /* at which the chain of trust breaks; they have been told */
    int64_t started_s;         /* of the scan; 0 if that is not known */
    const struct check_entry *entries[TESTCASE_COUNT]; /* Basic first */
    size_t entry_count;
    struct buffer messages, record;
    struct list domains, napping;
    size_t active;
    struct concurrency {
        double size, size_max;
        uint64_t timely, delayed; /* the transport's totals when it was last adjusted */
        int64_t adjusted_us;
        bool congested, was_full;
    } concurrency;
    bool failure_told;
};

extern const struct check_area *const check_areas[10];

static inline struct run *run_of(struct check *c)
{
    return CONTAINER_OF(c, struct run, check);
}

/* The record's `as_of`. A test of `serve` is a scan of its own. */
static inline int64_t domain_as_of_s(const struct domain *domain)
{
    if (domain->job.plan->now_s)
        return domain->job.plan->now_s;
    bool alone = domain->job.fresh || !domain->engine->started_s;
    return alone ? domain->asker.started_ms / 1000 : domain->engine->started_s;
}

/* domain.c */
struct domain *domain_new(struct engine *engine, const struct job *job, int64_t started_ms);
/* Returns whether the test has ended; the caller then frees it. */
bool domain_advance(struct domain *domain);
/* Begins the test again, with the replies that it has. Returns false: the test has not ended. */
bool domain_start_again(struct domain *domain);
void domain_free(struct domain *domain);
void domain_note_limit(struct domain *domain, const char *name);

/* domain_servers.c */
bool is_server_of_parent(const struct domain *domain, const struct address *address);
/* Puts the delegation's addresses under their operators' budgets. These two give the domain's
 * operator, or NULL; the second sets `operator_name`. */
struct dns_operator *domain_assign_servers(struct domain *domain);
struct dns_operator *domain_name_operator(struct domain *domain);
void domain_note_load(struct domain *domain, struct dns_operator *op);
/* The number of a silence that the test rests on and that is no finding yet, or 0. */
uint32_t domain_silence(const struct domain *domain);

/* run_checks.c */
void run_begin(struct run *run, struct domain *domain, enum testcase testcase);
/* Runs the checks that are open. Returns whether all have ended. */
bool run_checks(struct domain *domain);
/* Drops the messages of those that have run, which then count as skipped for the failure. */
void run_take_back(struct domain *domain);
/* Ends those that are open as skipped. */
void run_skip_rest(struct domain *domain, const char *reason);

/* They bracket a lookup, which may make the run wait, or skip it for a spent budget. */
struct lookup_mark {
    struct resolver *resolver;
    uint64_t misses;
};
struct lookup_mark run_begin_lookup(struct check *c);
void run_end_lookup(struct check *c, struct lookup_mark mark);

/* findings.c: the run's findings are the domain's once it has ended. */
void findings_note(struct run *run, int row, const struct arg *args, size_t count);
void findings_keep(struct run *run);

/* survey_stage.c: returns whether the survey has been taken. */
bool survey_advance(struct domain *domain);

/* message.c: marks all the run's messages as resting on a shared probe. */
void message_mark_shared(struct run *run);

/* record.c: into the engine's `record`, and sets the result's outcome and condition. False while
 * facts wait for replies. */
bool record_write(struct domain *domain, struct job_result *result);

/* shared_probes.c */
void probes_abandon(struct domain *domain);

/* concurrency.c */
void concurrency_init(struct concurrency *concurrency, const struct net_limits *limits);
void concurrency_adjust(struct concurrency *concurrency, struct congestion congestion,
                        size_t active, int64_t now_us);
void concurrency_note_done(struct concurrency *concurrency);
