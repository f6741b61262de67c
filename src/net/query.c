/* A query's way through the queues, from its submission to its end. */
#include "net/connection.h"

enum {
    RESTARTS_MAX = 8,
    IDLE_US = 3 * US_PER_S, /* of a connection: well within what servers allow */
};

struct peer *peer_for(struct transport *t, const struct address *address)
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

void peer_wake(struct transport *t, struct peer *peer)
{
    if (peer->tcp.starved) {
        peer->tcp.starved = false;
        list_remove(&peer->node);
    }
    if (!list_linked(&peer->node))
        list_push_back(&t->ready, &peer->node);
}

void query_enqueue(struct transport *t, struct query *query)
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
    peer_wake(t, peer);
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
    query_enqueue(t, query);
}

static void leave_queue(struct transport *t, struct query *query)
{
    list_remove(&query->node);
    t->congestion.gating_queued -= query->gating;
    query->gating = false;
}

void query_land(struct transport *t, struct query *query)
{
    if (!query->in_flight)
        return;
    query->in_flight = false;
    t->counters.in_flight--;
    if (query->peer->in_flight-- == query->peer->in_flight_max)
        peer_wake(t, query->peer);
}

static void udp_detach(struct transport *t, struct query *query)
{
    query_land(t, query);
    if (!query->listening)
        return;
    struct query **place = &t->by_id[query->id % ID_BUCKETS];
    while (*place != query)
        place = &(*place)->same_id;
    *place = query->same_id;
    t->pools[query->peer->address.family].listening[query->socket]--;
    query->listening = false;
}

void connection_take_off(struct transport *t, struct query *query)
{
    struct connection *c = query->connection;
    list_remove(&query->node);
    timer_cancel(&query->timer);
    query->connection = NULL;
    t->counters.in_flight--;
    if (!list_empty(&c->peer->tcp.queue) || !list_empty(&c->peer->tcp.alone_queue))
        peer_wake(t, c->peer);
    if (--c->pending)
        return;
    bool keep = !c->retired && list_empty(&t->starved);
    list_push_back(&t->idle_connections, &c->idle_node);
    timer_set(&t->connection_timers, &c->timer, t->now_us + (keep ? IDLE_US : 0));
}

static void tcp_detach(struct transport *t, struct query *query)
{
    query->connection->retired = true;
    query->connection->transfer_given_up |= is_transfer(query);
    connection_take_off(t, query);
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

void query_finish(struct transport *t, struct query *query, enum reply_status status)
{
    struct request *request = query->request;
    request->exchange.away = status == REPLY_SILENT && query->peer->away_us > query->first_sent_us;
    release(t, query);
    if (health_is_probe(t, request))
        return;
    t->counters.silent += status == REPLY_SILENT;
    t->user.done(request, status);
}

void query_restart(struct transport *t, struct query *query)
{
    if (++query->restarts > RESTARTS_MAX) {
        query_finish(t, query, REPLY_FAILED);
        return;
    }
    detach(t, query);
    query->sends = query->refused_sends = query->strikes = 0;
    query->first_sent_us = 0;
    query_enqueue(t, query);
}

bool query_accept(struct transport *t, struct query *query, const uint8_t *wire, size_t size)
{
    if (!health_is_probe(t, query->request) && !t->user.accept(query->request, wire, size))
        return false;
    t->counters.replies++;
    return true;
}

bool overall_rate_allows(const struct transport *t)
{
    return pacer_ready_us(&t->pacer, t->limits->rate, t->now_us) <= t->now_us &&
           t->blocked_until_us <= t->now_us;
}

bool peer_may_send(struct transport *t, struct peer *peer)
{
    int64_t ready_us = pacer_ready_us(&peer->pacer, peer_rate(peer, t->now_us), t->now_us);
    if (ready_us > t->now_us) {
        timer_set(&t->wakes, &peer->wake, ready_us);
        return false;
    }
    if (overall_rate_allows(t))
        return true;
    peer_wake(t, peer);
    return false;
}

void query_take(struct transport *t, struct query *query)
{
    leave_queue(t, query);
    pacer_take(&t->pacer, t->limits->rate, t->now_us);
    bool calm = peer_note_send(query->peer, peer_rate(query->peer, t->now_us), t->now_us);
    if (!query->sends)
        query->calm = calm;
}
