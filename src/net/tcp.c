/* Queries over TCP. Connections are shared by an address's domains and kept for the next one. */
#include <stdlib.h>

#include "net/connection.h"

enum {
    DEPTH_SPREAD = 64,  /* beyond which another connection is opened, if one may be */
    QUEUED_US = 150000, /* above the round trip; delayed acknowledgements explain less */
    REPLY_WEIGHT = 8, /* in the signs of congestion: a domain has that many UDP queries for each */
    DESCRIPTOR_PAUSE_US = 50000,
    CROWDED_PAUSE_US = 20000, /* until an address looks again for a place among its group's */
    ONE_BY_ONE_US = 60 * US_PER_S,
};

void tcp_feed_starved(struct transport *t)
{
    size_t room = t->link->streams_max - t->connection_count + !list_empty(&t->idle_connections);
    for (; room && !list_empty(&t->starved); room--)
        peer_wake(t, CONTAINER_OF(t->starved.next, struct peer, node));
}

void tcp_close_all(struct transport *t, struct peer *peer)
{
    LIST_EACH (node, &peer->tcp.connections)
        connection_close_idle(t, connection_of(node));
}

/* Sending */

static struct connection *open_connection(struct transport *t, struct peer *peer,
                                          struct query *query)
{
    if (t->connection_count >= t->link->streams_max && !list_empty(&t->idle_connections))
        connection_close_idle(t,
                              CONTAINER_OF(t->idle_connections.next, struct connection, idle_node));
    if (t->connection_count >= t->link->streams_max) {
        if (!list_linked(&peer->node)) {
            peer->tcp.starved = true;
            list_push_back(&t->starved, &peer->node);
        }
        return NULL;
    }
    struct connection *c = xmalloc(sizeof *c);
    *c = (struct connection){.transport = t, .peer = peer, .next_id = random_u16(&t->random)};
    enum send_result result = t->link->ops->connect(t->link, &peer->address, c, &c->stream);
    if (result != SEND_DONE) {
        free(c);
        if (result == SEND_LATER) {
            peer->tcp.paused_until_us = t->now_us + DESCRIPTOR_PAUSE_US;
        } else {
            query_take(t, query);
            query->first_sent_us = query->sent_us = t->now_us;
            health_give_up(t, query, REPLY_WITHHELD);
        }
        peer_wake(t, peer);
        return NULL;
    }
    list_init(&c->queries);
    list_push_back(&peer->tcp.connections, &c->node);
    timer_set(&t->connection_timers, &c->timer, t->now_us + timeout_us(t));
    for (int level = 0; level < BUDGET_LEVELS; level++)
        if ((c->budgets[level] = peer->budgets[level]))
            c->budgets[level]->tcp.open++;
    t->connection_count++;
    t->counters.tcp_connections++;
    return c;
}

static void put_on(struct transport *t, struct connection *c, struct query *query)
{
    query_take(t, query);
    list_push_back(&c->queries, &query->node);
    list_remove(&c->idle_node);
    query->connection = c;
    query->id = c->next_id++;
    query->overtaken = false;
    query->port_worked = query->strikes && c->peer->presence.tcp_answered_us > query->struck_us;
    query->sent_us = t->now_us;
    if (!query->first_sent_us)
        query->first_sent_us = t->now_us;
    t->counters.resends += query->sends > 0;
    query->sends += query->sends < UINT8_MAX;
    query->request->exchange.sends = query->sends;
    t->counters.queries_tcp++;
    t->counters.in_flight++;
    c->pending++;
    c->written++;
    if (c->connected) {
        query->reached_server = true;
        timer_cancel(&c->timer);
        timer_set(&t->timeouts, &query->timer, t->now_us + timeout_us(t));
    }
    uint8_t *at = (uint8_t *)buffer_room(&t->outgoing, 2 + QUERY_SIZE_MAX);
    size_t size = question_to_wire(question_of(query), query->id, at + 2);
    write_u16(at, (uint16_t)size);
    t->outgoing.size += 2 + size;
}

/* Puts up to `most` queries of the queue on the connection, in one write. */
static void fill(struct transport *t, struct connection *c, struct list *queue, unsigned most)
{
    while (c->pending < most && !list_empty(queue) && peer_may_send(t, c->peer))
        put_on(t, c, query_of(queue->next));
    if (t->outgoing.size)
        t->link->ops->write(t->link, c->stream, t->outgoing.data, t->outgoing.size);
    t->outgoing.size = 0;
}

static void give_up_queue(struct transport *t, struct list *queue)
{
    while (!list_empty(queue)) {
        struct query *query = query_of(queue->next);
        list_remove(&query->node);
        query->first_sent_us = query->sent_us = query->peer->presence.tcp_failed_us;
        health_give_up(t, query, REPLY_SILENT);
    }
}

/* Closes idle connections that count in the budget, until it has room for another. */
static bool make_room(struct transport *t, struct peer *peer, enum budget_level level)
{
    struct budget *budget = peer->budgets[level];
    unsigned most = budget ? budget_connections(budget, t->now_us) : 0;
    if (!budget || budget->tcp.open < most)
        return true;
    bool own = level == BUDGET_ADDRESS;
    struct list *candidates = own ? &peer->tcp.connections : &t->idle_connections;
    LIST_EACH (node, candidates) {
        struct connection *c =
            own ? connection_of(node) : CONTAINER_OF(node, struct connection, idle_node);
        if (!c->pending && c->budgets[level] == budget)
            connection_close_idle(t, c);
        if (budget->tcp.open < most)
            return true;
    }
    if (!own) {
        budget->tcp.wanted_us = t->now_us;
        timer_set(&t->wakes, &peer->wake, t->now_us + CROWDED_PAUSE_US);
    }
    return false;
}

static bool may_open(struct transport *t, struct peer *peer)
{
    if (peer->tcp.paused_until_us > t->now_us) {
        timer_set(&t->wakes, &peer->wake, peer->tcp.paused_until_us);
        return false;
    }
    if (!peer_may_send(t, peer))
        return false;
    return make_room(t, peer, BUDGET_ADDRESS) && make_room(t, peer, BUDGET_PREFIX) &&
           make_room(t, peer, BUDGET_OPERATOR);
}

void tcp_serve(struct transport *t, struct peer *peer)
{
    struct list *queue = &peer->tcp.queue, *alone = &peer->tcp.alone_queue;
    if (tcp_is_dead(t, peer)) {
        give_up_queue(t, queue);
        give_up_queue(t, alone);
        return;
    }
    unsigned depth = peer->tcp.depth ? peer->tcp.depth : DEPTH_MAX;
    if (peer->tcp.one_by_one_until_us > t->now_us)
        depth = 1;
    unsigned most = budget_connections(&peer->budget, t->now_us);
    if (peer->budget.tcp.open < most && list_empty(&t->starved))
        depth = MIN_OF(depth, DEPTH_SPREAD);
    /* With every place taken, a shared connection must run dry for those that go alone. */
    bool drain = !list_empty(alone) && most == 1;
    LIST_EACH (node, &peer->tcp.connections)
        if (!connection_of(node)->retired && !drain)
            fill(t, connection_of(node), queue, depth);
    while ((!list_empty(alone) || !list_empty(queue)) && may_open(t, peer)) {
        struct list *from = list_empty(alone) ? queue : alone;
        struct connection *c = open_connection(t, peer, query_of(from->next));
        if (!c)
            break;
        c->alone = c->retired = from == alone;
        fill(t, c, from, c->alone ? 1 : depth);
    }
}

/* Receiving */

void tcp_on_connected(void *owner)
{
    struct connection *c = owner;
    struct transport *t = c->transport;
    t->now_us = t->link->received_us;
    c->connected = true;
    c->peer->presence.connect_failures = c->peer->tcp.cap_excuses = 0;
    for (int level = 0; level < BUDGET_LEVELS; level++)
        if (c->budgets[level])
            budget_note_accepted(c->budgets[level]);
    health_note_connected(t, c->peer);
    if (c->pending)
        timer_cancel(&c->timer);
    LIST_EACH (node, &c->queries) {
        query_of(node)->reached_server = true;
        timer_set(&t->timeouts, &query_of(node)->timer, t->now_us + timeout_us(t));
    }
}

/* Returns whether the connection may be read further. */
static bool take_message(struct transport *t, struct connection *c, const uint8_t *wire,
                         size_t size)
{
    struct query *query = NULL;
    for (struct list *node = c->queries.next; size >= HEADER_SIZE && node != &c->queries && !query;
         node = node->next)
        if (query_of(node)->id == read_u16(wire))
            query = query_of(node);
    if (!query)
        return !c->transfer_given_up;
    if (!question_matches(question_of(query), wire, size))
        return true;
    health_note_reply(t, query);
    if (!query_accept(t, query, wire, size))
        return true;
    for (struct list *node = c->queries.next; node != &query->node; node = node->next)
        query_of(node)->overtaken = true;
    struct peer *peer = c->peer;
    if (c->alone && query->after_stall)
        peer->tcp.one_by_one_until_us = t->now_us + ONE_BY_ONE_US;
    if (++c->answered > peer->tcp.depth && peer->tcp.depth)
        peer->tcp.depth = MIN_OF(c->answered, DEPTH_MAX);
    c->progress_us = t->now_us;
    if (peer->least_rtt_us && t->now_us - query->sent_us > QUEUED_US + 3L * peer->least_rtt_us)
        t->congestion.delayed += REPLY_WEIGHT;
    peer->presence.tcp_answered_us = t->now_us;
    peer->presence.tcp_failing_us = 0;
    peer->presence.mute_timeouts = 0;
    bool zone_follows = is_transfer(query) && read_u16(wire + 6);
    query->transfer_allowed = zone_follows;
    connection_take_off(t, query);
    query_finish(t, query, REPLY_ANSWERED);
    return !zone_follows;
}

void tcp_on_data(void *owner, const uint8_t *data, size_t size)
{
    struct connection *c = owner;
    struct transport *t = c->transport;
    t->now_us = t->link->received_us;
    bool buffered = c->incoming.size;
    if (buffered) {
        buffer_add(&c->incoming, data, size);
        data = (const uint8_t *)c->incoming.data;
        size = c->incoming.size;
    }
    size_t at = 0;
    for (size_t length; size - at >= 2 && size - at - 2 >= (length = read_u16(data + at));
         at += 2 + length) {
        if (!take_message(t, c, data + at + 2, length)) {
            struct list orphans;
            connection_close(t, c, &orphans);
            while (!list_empty(&orphans))
                tcp_retry(t, query_of(list_pop(&orphans)), false);
            return;
        }
    }
    if (buffered)
        buffer_consume(&c->incoming, at);
    else
        buffer_add(&c->incoming, data + at, size - at);
}
