/* Admission, and the running estimate of the time that the rest of the scan needs. */
#include "scan/scheduler.h"

#include <math.h>
#include <pthread.h>
#include <stdlib.h>

#include "net/budget.h"

enum {
    TICK_US = 250000,
    LANE_WORK_S = 6, /* covers a domain's round trips and a dead address */
    LANE_ACTIVE_MIN = 2,
    LANE_ACTIVE_MAX = 2048, /* half of all that may be under test */
    CROWDED_FACTOR = 2,     /* going back costs the parent its questions again */
    SMALL_LANE = 32,        /* a lane with fewer may well be another name for a large operator */
    GUESSED_BELOW = 6,      /* tested domains; the missing ones are taken to be typical */
    RETESTS_MAX = 6,
    UNREACHABLE_MAX = 8, /* domains of a zone file in a row whose parent does not answer */
};

/* Lanes run a little ahead, so that the budget which sets the length never stands idle. */
#define HEAD_START 0.96

struct scheduler {
    pthread_mutex_t lock; /* of the lanes */
    const struct settings *settings;
    struct workload work;
    struct lanes lanes;
    struct aside aside;
    struct list tickets;
    uint64_t started, tested, queries, strangers;
    unsigned unreachable;
    double rest_s;
    int64_t advanced_us, ticked_us;
    void (*on_done)(void *context, const struct job_result *result);
    void *context;
};

/* A domain under test. */
struct ticket {
    struct list node;
    struct scheduler *scheduler;
    struct engine *engine;
    struct lane *lane;
    struct waiting_domain domain;
    uint64_t started;
    bool stranger, from_zone_file;
    dname name[NAME_SIZE_MAX];
};

static unsigned active_max_at(const struct scheduler *s, double rate)
{
    double domains = rate * LANE_WORK_S / s->work.per_address;
    return rate > 0 ? (unsigned)MIN_OF(MAX_OF(domains, LANE_ACTIVE_MIN), LANE_ACTIVE_MAX)
                    : LANE_ACTIVE_MAX;
}

struct scheduler *scheduler_new(const struct settings *settings, struct operators *operators,
                                struct workload work,
                                void (*on_done)(void *context, const struct job_result *result),
                                void *context)
{
    struct scheduler *s = xcalloc(1, sizeof *s);
    pthread_mutex_init(&s->lock, NULL);
    list_init(&s->tickets);
    s->settings = settings;
    s->work = work;
    s->lanes.operators = operators;
    s->lanes.night = settings->net.night;
    lanes_init(&s->lanes);
    aside_init(&s->aside);
    s->on_done = on_done;
    s->context = context;
    return s;
}

void scheduler_free(struct scheduler *s)
{
    if (!s)
        return;
    LIST_EACH (node, &s->tickets)
        free(CONTAINER_OF(node, struct ticket, node));
    aside_free(&s->aside);
    lanes_free(&s->lanes);
    pthread_mutex_destroy(&s->lock);
    free(s);
}

bool scheduler_add(struct scheduler *s, const struct input_domain *domain)
{
    pthread_mutex_lock(&s->lock);
    bool stored = lanes_add(&s->lanes, domain);
    pthread_mutex_unlock(&s->lock);
    return stored;
}

/* The estimate */

static bool tells_little(const struct lane *lane)
{
    return !lane->op || (!lane->started && lane_waiting(lane) < SMALL_LANE);
}

static double mean_with_guess(double sum, uint64_t count, double guess)
{
    uint64_t all = MAX_OF(count, GUESSED_BELOW);
    return (sum + (double)(all - count) * guess) / (double)all;
}

static double seconds_per_domain(const struct scheduler *s, const struct dns_operator *op)
{
    double rate = op->budget ? op->budget->ceiling : 0;
    double spent_s = fmax(op->busiest_s, rate > 0 ? (double)op->queries / rate : 0);
    return mean_with_guess(spent_s, op->tested,
                           estimate_operator(s->settings, &s->work, op).seconds);
}

/* Rates that were lowered do not count: they mostly recover, and the others would then be late. */
static double estimate_rest_s(struct scheduler *s)
{
    const struct net_limits *limits = &s->settings->net;
    struct lanes *lanes = &s->lanes;
    double all = (double)(lanes->waiting + s->aside.incidents.waiting), untold = 0;
    for (size_t i = 0; i < lanes->count; i++) {
        struct lane *lane = lanes->all[i];
        lane->left = 0;
        untold += tells_little(lane) ? (double)lane_waiting(lane) : 0;
    }
    for (size_t i = 0; i < lanes->count; i++) {
        const struct lane *lane = lanes->all[i];
        double expected =
            untold * (double)lane->strangers / (double)(s->strangers + SMALL_LANE / 4.0);
        if (lane->op)
            lanes_of_operator(lanes, operator_real(lane->op))->left +=
                (double)(lane_waiting(lane) + lane->aside) + expected;
    }
    double parent_guess_s = limits->server_rate > 0
                                ? s->work.per_parent_address * limits->shards / limits->server_rate
                                : 0;
    double rest_s = all * mean_with_guess(operators_parent(lanes->operators)->busiest_s, s->tested,
                                          parent_guess_s);
    if (limits->rate > 0)
        rest_s = fmax(rest_s, all * mean_with_guess((double)s->queries, s->tested, s->work.in_all) /
                                  limits->rate);
    for (size_t i = 0; i < lanes->count; i++)
        if (lanes->all[i]->left > 0)
            rest_s = fmax(rest_s, lanes->all[i]->left * seconds_per_domain(s, lanes->all[i]->op));
    return rest_s * HEAD_START;
}

/* A domain's way */

static void close_ticket(struct ticket *ticket)
{
    lanes_leave(&ticket->scheduler->lanes, ticket->lane);
    list_remove(&ticket->node);
    free(ticket);
}

static void on_done(void *context, const struct job_result *result)
{
    struct ticket *ticket = context;
    struct scheduler *s = ticket->scheduler;
    /* A zone file's domains have one parent, so the rest would fare no better. */
    if (!result->parent_unreachable)
        s->unreachable = 0;
    else if (ticket->from_zone_file && ++s->unreachable == UNREACHABLE_MAX)
        engine_give_up(
            ticket->engine,
            "the zone's own servers do not answer us; they may have blocked this address");
    s->tested++;
    s->queries += result->queries;
    pthread_mutex_lock(&s->lock);
    aside_note_record(&s->aside, &s->lanes, ticket->engine, ticket->lane, ticket->started,
                      result->lost);
    close_ticket(ticket);
    pthread_mutex_unlock(&s->lock);
    s->on_done(s->context, result);
}

static bool on_silence(void *context, uint32_t silence)
{
    struct ticket *ticket = context;
    struct scheduler *s = ticket->scheduler;
    if (ticket->domain.retests++ == RETESTS_MAX)
        return false;
    pthread_mutex_lock(&s->lock);
    bool stored = aside_add(&s->aside, &s->lanes, ticket->engine, silence, ticket->lane,
                            &ticket->domain, ticket->started);
    if (stored)
        close_ticket(ticket);
    pthread_mutex_unlock(&s->lock);
    return stored;
}

/* Moves the domain to its real operator's lane. False if it goes back to wait there. */
static bool change_lane(struct ticket *ticket, struct lane *lane)
{
    struct scheduler *s = ticket->scheduler;
    s->strangers += ticket->stranger;
    if (lane == ticket->lane)
        return true;
    lane->strangers += ticket->stranger;
    bool crowded =
        lane->active >= CROWDED_FACTOR * lane->active_max || lane->held_by || lane->pace > 0;
    if (crowded && !ticket->domain.went_back) {
        ticket->domain.went_back = true;
        if (lanes_put_back(&s->lanes, lane, &ticket->domain)) {
            close_ticket(ticket);
            return false;
        }
    }
    lanes_leave(&s->lanes, ticket->lane);
    ticket->lane = lane;
    lane->active++;
    return true;
}

static bool on_delegation(void *context, const struct delegation *delegation,
                          struct dns_operator *op)
{
    struct ticket *ticket = context;
    struct scheduler *s = ticket->scheduler;
    if (!op || !delegation->glue.count)
        return true;
    unsigned active_max = LANE_ACTIVE_MAX;
    SERVERS_EACH (server, delegation->glue) {
        unsigned each =
            active_max_at(s, transport_rate(engine_transport(ticket->engine), &server->address));
        active_max = MIN_OF(active_max, each);
    }
    pthread_mutex_lock(&s->lock);
    struct lane *lane = lanes_of_operator(&s->lanes, op);
    lane->active_max = active_max;
    lane->address = delegation->glue.at[0]->address;
    if (!lane->counted_from_us)
        lane->counted_from_us = engine_now_us(ticket->engine);
    lanes_reopen(&s->lanes, lane);
    bool stays = change_lane(ticket, lane);
    pthread_mutex_unlock(&s->lock);
    return stays;
}

static void start(struct scheduler *s, struct engine *engine, struct lane *lane,
                  struct waiting_domain domain)
{
    const struct net_limits *limits = &s->settings->net;
    struct ticket *ticket = xmalloc(sizeof *ticket);
    *ticket = (struct ticket){
        .scheduler = s,
        .engine = engine,
        .lane = lane,
        .domain = {NULL, NULL, domain.retests, domain.went_back},
        .started = ++s->started,
        .stranger = !domain.retests && !domain.went_back &&
                    (!lane->op || (lane->started == 1 && lane_waiting(lane) + 1 < SMALL_LANE)),
        .from_zone_file = lane->op && lane->op->domains,
    };
    if (domain.name)
        ticket->domain.name = memcpy(ticket->name, domain.name, name_size(domain.name));
    list_push_back(&s->tickets, &ticket->node);
    lane->active++;
    if (lane->op && !lane->active_max)
        lane->active_max = active_max_at(s, limits->server_rate / limits->shards);
    engine_submit(engine, &(struct job){.name = domain.name,
                                        .text = domain.text,
                                        .context = ticket,
                                        .on_done = on_done,
                                        .on_delegation = on_delegation,
                                        .on_silence = on_silence});
}

void scheduler_admit(struct scheduler *s, struct engine *engine)
{
    int64_t now_us = engine_now_us(engine);
    pthread_mutex_lock(&s->lock);
    if (now_us - s->ticked_us >= TICK_US || (s->rest_s == 0 && !list_empty(&s->lanes.arrived))) {
        aside_tick(&s->aside, &s->lanes, engine, fmin((double)(now_us - s->ticked_us) / 1e6, 1));
        s->rest_s = estimate_rest_s(s);
        s->ticked_us = now_us;
    }
    lanes_advance(&s->lanes, fmin((double)(now_us - s->advanced_us) / 1e6, 1) * !!s->advanced_us,
                  s->rest_s, now_us);
    s->advanced_us = now_us;
    if (!engine_active(engine) && !s->aside.incidents.waiting)
        lanes_hurry(&s->lanes);
    struct spooled room;
    struct waiting_domain domain;
    struct lane *lane = NULL;
    bool has_room;
    while ((has_room = engine_has_room(engine)) &&
           (lane = lanes_next(&s->lanes, now_us, &room, &domain)))
        start(s, engine, lane, domain);
    if (!has_room)
        lanes_stall(&s->lanes);
    pthread_mutex_unlock(&s->lock);
}

struct backlog scheduler_backlog(struct scheduler *s)
{
    pthread_mutex_lock(&s->lock);
    struct backlog backlog = {s->lanes.waiting + s->aside.incidents.waiting,
                              s->lanes.spool.failed ? &s->lanes.spool.error : NULL};
    pthread_mutex_unlock(&s->lock);
    return backlog;
}

const struct incidents *scheduler_incidents(const struct scheduler *s)
{
    return &s->aside.incidents;
}
