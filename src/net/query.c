/* A query's way through the queues, from its submission to its end. */
#include <stdlib.h>

#include "base/prefetch.h"
#include "net/connection.h"

enum {
    RESTARTS_MAX = 8,
    PREFIX_RATE_FACTOR = 5, /* times the rate of an address */
    PREFIX_CONNECTIONS = 64,
    WANTED_US = 100000,     /* for which an address that found no place counts as waiting */
    IDLE_US = 3 * US_PER_S, /* of a connection: well within what servers allow */
};

static struct budget *prefix_for(struct transport *t, const struct address *address)
{
    struct address start = {.family = address->family};
    memcpy(start.octets, address->octets, address->family == FAMILY_IPV4 ? 3 : 6);
    struct prefix_budget *prefix = table_get(&t->prefixes, &start, sizeof start);
    if (!prefix) {
        double rate = PREFIX_RATE_FACTOR * t->limits->server_rate;
        prefix = xcalloc(1, sizeof *prefix);
        prefix->start = start;
        budget_init(&prefix->budget, rate, rate > 0 ? PREFIX_CONNECTIONS : UINT16_MAX,
                    t->limits->shards);
        table_put(&t->prefixes, &prefix->start, sizeof start, prefix);
    }
    prefix->peers++;
    return &prefix->budget;
}

struct peer *peer_for(struct transport *t, const struct address *address)
{
    struct peer *peer = table_get(&t->peers, address, sizeof *address);
    if (!peer) {
        peer = xmalloc(sizeof *peer);
        peer_init(peer, address, t->limits);
        peer_join(peer, BUDGET_PREFIX, prefix_for(t, address));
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
    if (queue == &peer->tcp.queue && is_witness(query))
        queue = &peer->tcp.alone_queue; /* it is the new connection that tells */
    if (is_transfer(query) && t->limits->transfers && !query->rationed)
        queue = &peer->transfers.queue;
    /* Many domains may be waiting for a shared answer, or for a probe's. */
    if (query->sends || query->request->exchange.shared || query->request->urgent ||
        query->has_turn)
        list_push_front(queue, &query->node);
    else
        list_push_back(queue, &query->node);
    peer_wake(t, peer);
}

void transport_submit(struct transport *t, struct request *request)
{
    struct query *query = list_empty(&t->spare) ? arena_alloc(&t->arena, sizeof *query)
                                                : query_of(list_pop(&t->spare));
    prefetch_bytes(query_of(t->spare.next), sizeof *query);
    *query = (struct query){
        .request = request,
        .peer = peer_for(t, &request->exchange.address),
        .size = (uint16_t)question_wire_size(&request->exchange.question),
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
    if (!query->sockets)
        return;
    struct query **place = &t->by_id[query->id % ID_BUCKETS];
    while (*place != query)
        place = &(*place)->same_id;
    *place = query->same_id;
    for (; query->sockets; query->sockets &= query->sockets - 1)
        t->pools[query->peer->address.family].listening[__builtin_ctz(query->sockets)]--;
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
    for (int level = BUDGET_PREFIX; level < BUDGET_LEVELS; level++)
        keep &= !c->budgets[level] || t->now_us - c->budgets[level]->tcp.wanted_us > WANTED_US;
    list_push_back(&t->idle_connections, &c->idle_node);
    timer_set(&t->connection_timers, &c->timer, t->now_us + (keep ? IDLE_US : 0));
}

static void tcp_detach(struct transport *t, struct query *query)
{
    query->connection->retired = true;
    query->connection->transfer_given_up |= is_transfer(query);
    connection_take_off(t, query);
}

void query_detach(struct transport *t, struct query *query)
{
    leave_queue(t, query);
    timer_cancel(&query->timer);
    query->awaits_turn = false;
    udp_detach(t, query);
    if (query->connection)
        tcp_detach(t, query);
}

static void release(struct transport *t, struct query *query)
{
    query_detach(t, query);
    if (query->rationed) {
        transfers_end(query);
        peer_wake(t, query->peer);
    }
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
    request->exchange.away =
        status == REPLY_SILENT && query->peer->presence.ignored_all_us > query->first_sent_us;
    release(t, query);
    if (request->role != REQUEST_USER)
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
    query_detach(t, query);
    query->sends = query->refused_sends = query->strikes = 0;
    query->first_sent_us = 0;
    query_enqueue(t, query);
}

bool query_accept(struct transport *t, struct query *query, const uint8_t *wire, size_t size)
{
    if (query->request->role == REQUEST_USER && !t->user.accept(query->request, wire, size))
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
    for (int level = 0; level < BUDGET_LEVELS; level++) {
        struct budget *budget = peer->budgets[level];
        if (!budget)
            continue;
        int64_t ready_us =
            pacer_ready_us(&budget->pacer, budget_rate(budget, t->now_us), t->now_us);
        if (ready_us <= t->now_us)
            continue;
        if (level == BUDGET_ADDRESS) {
            timer_set(&t->wakes, &peer->wake, ready_us);
        } else if (!list_linked(&peer->node) || peer->tcp.starved) {
            peer->tcp.starved = false;
            list_remove(&peer->node);
            list_push_back(&budget->waiting, &peer->node);
            timer_set(&t->budget_wakes, &budget->wake, ready_us);
        }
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
    for (int level = 0; level < BUDGET_LEVELS; level++)
        if (query->peer->budgets[level])
            budget_note_send(query->peer->budgets[level], t->now_us);
    if (!query->sends)
        query->calm = peer_is_calm(query->peer);
}
