/* The transport's set-up and its turn: timers, and which address is served when. */
#include <stdlib.h>

#include "net/internal.h"

enum {
    PEERS_MAX = 32768, /* idle ones beyond this are forgotten, the longest unused first */
    FORGET_AT_ONCE = 1024,
};

struct transport *transport_new(struct link *link, const struct net_limits *limits,
                                struct servers roots, const struct transport_user *user)
{
    struct transport *t = xcalloc(1, sizeof *t);
    t->link = link;
    t->limits = limits;
    t->roots = roots;
    t->user = *user;
    t->next_id = random_u16(&t->random);
    t->now_us = t->horizon_us = link->ops->now_us(link);
    wheel_init(&t->timeouts, t->now_us);
    wheel_init(&t->wakes, t->now_us);
    wheel_init(&t->connection_timers, t->now_us);
    wheel_init(&t->budget_wakes, t->now_us);
    wheel_init(&t->presence_timers, t->now_us);
    list_init(&t->peers_by_age);
    list_init(&t->ready);
    list_init(&t->spare);
    list_init(&t->idle_connections);
    list_init(&t->starved);
    health_init(t);
    link->user = (struct link_user){t,           udp_receive,   udp_unreachable, tcp_on_connected,
                                    tcp_on_data, tcp_on_closed, udp_expect};
    return t;
}

static void forget_peer(struct transport *t, struct peer *peer)
{
    struct prefix_budget *prefix =
        CONTAINER_OF(peer->budgets[BUDGET_PREFIX], struct prefix_budget, budget);
    presence_forget(t, peer);
    tcp_close_all(t, peer);
    peer_join(peer, BUDGET_PREFIX, NULL);
    peer_join(peer, BUDGET_OPERATOR, NULL);
    table_remove(&t->peers, &peer->address, sizeof peer->address);
    list_remove(&peer->node);
    list_remove(&peer->age_node);
    timer_cancel(&peer->wake);
    free(peer);
    if (--prefix->peers)
        return;
    table_remove(&t->prefixes, &prefix->start, sizeof prefix->start);
    timer_cancel(&prefix->budget.wake);
    free(prefix);
}

void transport_free(struct transport *t)
{
    health_free(t);
    LIST_EACH (node, &t->peers_by_age)
        forget_peer(t, CONTAINER_OF(node, struct peer, age_node));
    table_free(&t->peers);
    table_free(&t->prefixes);
    table_free(&t->silences);
    arena_free(&t->arena);
    buffer_free(&t->outgoing);
    free(t);
}

static void forget_old_peers(struct transport *t)
{
    for (size_t tries = 0; t->peers.count > PEERS_MAX && tries < FORGET_AT_ONCE; tries++) {
        struct list *node = list_pop(&t->peers_by_age);
        struct peer *peer = CONTAINER_OF(node, struct peer, age_node);
        if (peer->queries || peer->presence.silence)
            list_push_back(&t->peers_by_age, node);
        else
            forget_peer(t, peer);
    }
}

void transport_expire(struct transport *t)
{
    t->now_us = t->link->ops->now_us(t->link);
    for (struct timer *timer; (timer = wheel_pop(&t->timeouts, t->horizon_us));) {
        struct query *query = CONTAINER_OF(timer, struct query, timer);
        (query->connection ? tcp_expire : udp_expire)(t, query);
    }
    for (struct timer *timer; (timer = wheel_pop(&t->connection_timers, t->horizon_us));)
        tcp_expire_connection(t, timer);
    for (struct timer *timer; (timer = wheel_pop(&t->presence_timers, t->horizon_us));)
        presence_expire(t, CONTAINER_OF(timer, struct peer, presence.timer));
    t->health_due_us = health_turn(t);
    forget_old_peers(t);
}

static void finish_queue(struct transport *t, struct list *queue, enum reply_status status)
{
    while (!list_empty(queue))
        query_finish(t, query_of(queue->next), status);
}

static void admit_transfers(struct transport *t, struct peer *peer)
{
    while (!list_empty(&peer->transfers.queue)) {
        struct query *query = query_of(peer->transfers.queue.next);
        enum ration ration = transfers_admit(t, query);
        if (ration == RATION_WAIT)
            return;
        list_remove(&query->node);
        if (ration == RATION_GRANTED)
            list_push_back(&peer->tcp.queue, &query->node);
        else
            query_finish(t, query, REPLY_WITHHELD);
    }
}

static void serve(struct transport *t, struct peer *peer)
{
    if (t->failure || t->health[peer->address.family].unusable) {
        enum reply_status status = t->failure ? REPLY_FAILED : REPLY_WITHHELD;
        finish_queue(t, &peer->udp_queue, status);
        finish_queue(t, &peer->tcp.queue, status);
        finish_queue(t, &peer->tcp.alone_queue, status);
        finish_queue(t, &peer->transfers.queue, status);
        return;
    }
    if (presence_allows(t, peer)) {
        admit_transfers(t, peer);
        if (!list_empty(&peer->tcp.queue) || !list_empty(&peer->tcp.alone_queue))
            tcp_serve(t, peer);
    }
    udp_serve(t, peer);
}

/* Addresses that have waited for a shared budget take it in turns, before any newcomer. */
static void serve_waiting(struct transport *t, struct budget *budget)
{
    while (!list_empty(&budget->waiting)) {
        int64_t ready_us =
            pacer_ready_us(&budget->pacer, budget_rate(budget, t->now_us), t->now_us);
        if (ready_us > t->now_us) {
            timer_set(&t->budget_wakes, &budget->wake, ready_us);
            return;
        }
        serve(t, CONTAINER_OF(list_pop(&budget->waiting), struct peer, node));
    }
}

int64_t transport_flush(struct transport *t)
{
    t->now_us = t->link->ops->now_us(t->link);
    for (struct timer *timer; (timer = wheel_pop(&t->wakes, t->now_us));)
        peer_wake(t, CONTAINER_OF(timer, struct peer, wake));
    for (struct timer *timer; (timer = wheel_pop(&t->budget_wakes, t->now_us));)
        serve_waiting(t, CONTAINER_OF(timer, struct budget, wake));
    tcp_feed_starved(t);
    while (!list_empty(&t->ready) && overall_rate_allows(t))
        serve(t, CONTAINER_OF(list_pop(&t->ready), struct peer, node));
    for (int family = 0; family < FAMILY_COUNT; family++)
        udp_flush(t, family);
    t->congestion.rate_bound = !list_empty(&t->ready);
    t->horizon_us = t->now_us;

    int64_t next_us = MIN_OF(wheel_next_us(&t->timeouts), wheel_next_us(&t->wakes));
    next_us = MIN_OF(next_us, MIN_OF(wheel_next_us(&t->connection_timers), t->health_due_us));
    next_us = MIN_OF(next_us,
                     MIN_OF(wheel_next_us(&t->budget_wakes), wheel_next_us(&t->presence_timers)));
    if (t->congestion.rate_bound) {
        int64_t ready_us = pacer_ready_us(&t->pacer, t->limits->rate, t->now_us);
        next_us = MIN_OF(next_us, MAX_OF(ready_us, t->blocked_until_us) + WHEEL_TICK_US);
    }
    return next_us;
}

struct congestion transport_congestion(const struct transport *t)
{
    return t->congestion;
}

struct budget *transport_add_operator(struct transport *t, const char *name)
{
    struct operator_limit limit = limits_of_operator(t->limits, name);
    struct budget *budget = arena_alloc(&t->arena, sizeof *budget);
    budget_init(budget, limit.rate, limit.tcp, t->limits->shards);
    return budget;
}

void transport_assign(struct transport *t, const struct address *address, struct budget *group)
{
    struct peer *peer = peer_for(t, address);
    if (peer->budgets[BUDGET_OPERATOR] == group)
        return;
    peer_join(peer, BUDGET_OPERATOR, group);
    list_remove(&peer->presence.node);
    if (group && peer->presence.silence)
        list_push_back(&group->absent, &peer->presence.node);
}

struct silence transport_silence(const struct transport *t, uint32_t number)
{
    static const enum silence_state states[] = {[PRESENCE_WATCHED] = SILENCE_WATCHED,
                                                [PRESENCE_AWAY] = SILENCE_AWAY,
                                                [PRESENCE_LOST] = SILENCE_LOST};
    const struct peer *peer = table_get(&t->silences, &number, sizeof number);
    if (!peer)
        return (struct silence){.state = SILENCE_OVER};
    int64_t lasted_ms = (t->now_us - peer->presence.since_us) / 1000;
    return (struct silence){states[peer->presence.state], peer->address,
                            t->link->ops->wall_ms(t->link) - lasted_ms};
}

bool transport_is_there(const struct transport *t, const struct address *address)
{
    const struct peer *peer = table_get(&t->peers, address, sizeof *address);
    return peer && peer->last_reply_us && !peer->presence.silence;
}

int64_t transport_cut_us(const struct transport *t, const struct address *address)
{
    const struct peer *peer = table_get(&t->peers, address, sizeof *address);
    return peer ? peer_cut_us(peer) : 0;
}

double transport_rate(struct transport *t, const struct address *address)
{
    struct peer *peer = peer_for(t, address);
    double least = 0;
    for (int level = 0; level < BUDGET_LEVELS; level++) {
        double rate = peer->budgets[level] ? budget_rate(peer->budgets[level], t->now_us) : 0;
        if (rate > 0 && (least == 0 || rate < least))
            least = rate;
    }
    return least;
}

void transport_fail(struct transport *t, const char *why)
{
    t->failure = why;
    t->failed_us = t->now_us;
}

const char *transport_failure(const struct transport *t)
{
    return t->failure;
}

const struct net_counters *transport_counters(const struct transport *t)
{
    return &t->counters;
}
