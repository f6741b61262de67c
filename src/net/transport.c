/* The transport's queues: which query leaves when. */
#include <stdlib.h>

#include "net/internal.h"

enum {
    PEERS_MAX = 32768, /* idle ones beyond this are forgotten, the longest unused first */
    RESTARTS_MAX = 8,
};

struct transport *transport_new(struct link *link, const struct net_limits *limits,
                                struct servers roots, const struct transport_user *user)
{
    struct transport *t = xcalloc(1, sizeof *t);
    t->link = link;
    t->limits = limits;
    t->roots = roots;
    t->user = *user;
    t->now_us = t->horizon_us = link->ops->now_us(link);
    wheel_init(&t->timeouts, t->now_us);
    wheel_init(&t->wakes, t->now_us);
    wheel_init(&t->connection_timers, t->now_us);
    list_init(&t->peers_by_age);
    list_init(&t->ready);
    list_init(&t->spare);
    list_init(&t->idle_connections);
    list_init(&t->starved);
    health_init(t);
    link->user = (struct link_user){t, udp_receive, tcp_on_connected, tcp_on_data, tcp_on_closed};
    return t;
}

static void forget_peer(struct transport *t, struct peer *peer)
{
    tcp_close_all(t, peer);
    table_remove(&t->peers, &peer->address, sizeof peer->address);
    list_remove(&peer->node);
    list_remove(&peer->age_node);
    timer_cancel(&peer->wake);
    free(peer);
}

void transport_free(struct transport *t)
{
    LIST_EACH (node, &t->peers_by_age)
        forget_peer(t, CONTAINER_OF(node, struct peer, age_node));
    table_free(&t->peers);
    arena_free(&t->arena);
    buffer_free(&t->outgoing);
    free(t);
}

static void forget_old_peers(struct transport *t)
{
    for (size_t tries = 0; t->peers.count > PEERS_MAX && tries < PEERS_MAX; tries++) {
        struct list *node = list_pop(&t->peers_by_age);
        struct peer *peer = CONTAINER_OF(node, struct peer, age_node);
        if (peer->queries)
            list_push_back(&t->peers_by_age, node);
        else
            forget_peer(t, peer);
    }
}

static struct peer *peer_for(struct transport *t, const struct address *address)
{
    struct peer *peer = table_get(&t->peers, address, sizeof *address);
    if (!peer) {
        peer = xmalloc(sizeof *peer);
        peer_init(peer, address, t->limits);
        table_put(&t->peers, &peer->address, sizeof peer->address, peer);
    }
    if (!peer->queries) {
        list_remove(&peer->age_node);
        list_push_back(&t->peers_by_age, &peer->age_node);
    }
    return peer;
}

void transport_wake_peer(struct transport *t, struct peer *peer)
{
    if (peer->tcp.starved) {
        peer->tcp.starved = false;
        list_remove(&peer->node);
    }
    if (!list_linked(&peer->node))
        list_push_back(&t->ready, &peer->node);
}

void transport_enqueue(struct transport *t, struct query *query)
{
    struct peer *peer = query->peer;
    struct list *queue = question_of(query)->form.tcp ? &peer->tcp.queue : &peer->udp_queue;
    if (queue == &peer->tcp.queue && health_is_probe(t, query->request))
        queue = &peer->tcp.alone_queue; /* it is the new connection that tells */
    /* Many domains may be waiting for a shared answer, or for a probe's. */
    if (query->sends || query->request->exchange.shared || query->request->urgent)
        list_push_front(queue, &query->node);
    else
        list_push_back(queue, &query->node);
    transport_wake_peer(t, peer);
}

void transport_submit(struct transport *t, struct request *request)
{
    struct query *query = list_empty(&t->spare) ? arena_alloc(&t->arena, sizeof *query)
                                                : query_of(list_pop(&t->spare));
    *query = (struct query){
        .request = request,
        .peer = peer_for(t, &request->exchange.address),
        .gating = request->gating,
    };
    query->peer->queries++;
    t->congestion.gating_queued += query->gating;
    request->query = query;
    transport_enqueue(t, query);
}

static void leave_queue(struct transport *t, struct query *query)
{
    list_remove(&query->node);
    t->congestion.gating_queued -= query->gating;
    query->gating = false;
}

static void detach(struct transport *t, struct query *query)
{
    leave_queue(t, query);
    timer_cancel(&query->timer);
    udp_detach(t, query);
    if (query->connection)
        tcp_detach(t, query);
}

static void release(struct transport *t, struct query *query)
{
    detach(t, query);
    query->peer->queries--;
    query->request->query = NULL;
    list_push_front(&t->spare, &query->node);
}

void transport_cancel(struct transport *t, struct request *request)
{
    release(t, request->query);
}

void transport_finish(struct transport *t, struct query *query, enum reply_status status)
{
    struct request *request = query->request;
    request->exchange.away = status == REPLY_SILENT && query->peer->away_us > query->first_sent_us;
    release(t, query);
    if (health_is_probe(t, request))
        return;
    t->counters.silent += status == REPLY_SILENT;
    t->user.done(request, status);
}

void transport_restart(struct transport *t, struct query *query)
{
    if (++query->restarts > RESTARTS_MAX) {
        transport_finish(t, query, REPLY_FAILED);
        return;
    }
    detach(t, query);
    query->sends = query->refused_sends = query->strikes = 0;
    query->first_sent_us = 0;
    transport_enqueue(t, query);
}

bool transport_accept(struct transport *t, struct query *query, const uint8_t *wire, size_t size)
{
    health_note_reply(t, query);
    if (!health_is_probe(t, query->request) && !t->user.accept(query->request, wire, size))
        return false;
    t->counters.replies++;
    return true;
}

static bool overall_rate_allows(const struct transport *t)
{
    return pacer_ready_us(&t->pacer, t->limits->rate, t->now_us) <= t->now_us &&
           t->blocked_until_us <= t->now_us;
}

bool transport_may_send(struct transport *t, struct peer *peer)
{
    int64_t ready_us = pacer_ready_us(&peer->pacer, peer_rate(peer, t->now_us), t->now_us);
    if (ready_us > t->now_us) {
        timer_set(&t->wakes, &peer->wake, ready_us);
        return false;
    }
    if (overall_rate_allows(t))
        return true;
    transport_wake_peer(t, peer);
    return false;
}

void transport_take(struct transport *t, struct query *query)
{
    leave_queue(t, query);
    pacer_take(&t->pacer, t->limits->rate, t->now_us);
    bool calm = peer_note_send(query->peer, peer_rate(query->peer, t->now_us), t->now_us);
    if (!query->sends)
        query->calm = calm;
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
    t->health_due_us = health_turn(t);
    forget_old_peers(t);
}

static void finish_queue(struct transport *t, struct list *queue, enum reply_status status)
{
    while (!list_empty(queue))
        transport_finish(t, query_of(queue->next), status);
}

static void serve(struct transport *t, struct peer *peer)
{
    if (t->failure || t->health[peer->address.family].unusable) {
        enum reply_status status = t->failure ? REPLY_FAILED : REPLY_WITHHELD;
        finish_queue(t, &peer->udp_queue, status);
        finish_queue(t, &peer->tcp.queue, status);
        finish_queue(t, &peer->tcp.alone_queue, status);
        return;
    }
    if (!list_empty(&peer->tcp.queue) || !list_empty(&peer->tcp.alone_queue))
        tcp_serve(t, peer);
    udp_serve(t, peer);
}

int64_t transport_flush(struct transport *t)
{
    t->now_us = t->link->ops->now_us(t->link);
    for (struct timer *timer; (timer = wheel_pop(&t->wakes, t->now_us));)
        transport_wake_peer(t, CONTAINER_OF(timer, struct peer, wake));
    tcp_feed_starved(t);
    while (!list_empty(&t->ready) && overall_rate_allows(t))
        serve(t, CONTAINER_OF(list_pop(&t->ready), struct peer, node));
    for (int family = 0; family < FAMILY_COUNT; family++)
        udp_flush(t, family);
    t->congestion.rate_bound = !list_empty(&t->ready);
    t->horizon_us = t->now_us;

    int64_t next_us = MIN_OF(wheel_next_us(&t->timeouts), wheel_next_us(&t->wakes));
    next_us = MIN_OF(next_us, MIN_OF(wheel_next_us(&t->connection_timers), t->health_due_us));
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

double transport_rate(struct transport *t, const struct address *address)
{
    return peer_rate(peer_for(t, address), t->now_us);
}

bool transport_family_unusable(const struct transport *t, enum family family)
{
    return t->health[family].unusable && !t->failure;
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
