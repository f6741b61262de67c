/* The transport's set-up and its turn: timers, and which address is served when. */
#include <stdlib.h>

#include "net/internal.h"

enum {
    PEERS_MAX = 32768, /* idle ones beyond this are forgotten, the longest unused first */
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
        query_finish(t, query_of(queue->next), status);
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
        peer_wake(t, CONTAINER_OF(timer, struct peer, wake));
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
