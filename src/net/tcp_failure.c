/* Decides when a failure over TCP is the server's. A query that fails on a shared connection is
 * first tried alone, on a fresh one, as a simple client would ask it. */
#include "net/connection.h"

enum {
    REFUSED_PAUSE_US = 250000,
    DEAD_AFTER_TIMEOUTS = 6, /* twice that for an address that has answered */
    DEAD_FOR_US = 30 * US_PER_S,
    SHARED_SENDS_MAX = 16, /* after which a query that others' trouble keeps undoing goes alone */
};

static unsigned failures_for_dead(const struct peer *peer)
{
    return DEAD_AFTER_TIMEOUTS * (peer->tcp.has_answered ? 2 : 1);
}

/* A connection that is never accepted says the same for every zone. */
bool tcp_is_dead(const struct transport *t, const struct peer *peer)
{
    return peer->tcp.connect_timeouts >= failures_for_dead(peer) &&
           t->now_us - peer->tcp.failed_us < DEAD_FOR_US &&
           peer->tcp.failed_us > t->health[peer->address.family].recovered_us;
}

void tcp_retry(struct transport *t, struct query *query, bool alone)
{
    struct peer *peer = query->peer;
    alone = alone || query->sends >= SHARED_SENDS_MAX;
    list_push_back(alone ? &peer->tcp.alone_queue : &peer->tcp.queue, &query->node);
    transport_wake_peer(t, peer);
}

/* The failure is the server's. `enough` if this one settles it, given that there was another. */
static void strike(struct transport *t, struct query *query, bool retry_alone, bool enough)
{
    unsigned needed = query->peer->tcp.has_answered && !enough ? 3 : 2;
    if (t->limits->tries)
        needed = MIN_OF(t->limits->tries, needed);
    health_note_timeout(t, query);
    if (++query->strikes >= needed || (enough && query->sends >= needed))
        health_give_up(t, query, REPLY_SILENT);
    else
        tcp_retry(t, query, retry_alone);
}

static void fail_to_connect(struct transport *t, struct connection *c, bool timed_out)
{
    struct peer *peer = c->peer;
    bool others_work = false;
    LIST_EACH (node, &peer->tcp.connections)
        others_work |= connection_of(node)->answered > 0;
    struct list orphans;
    connection_close(t, c, &orphans);
    if (others_work) { /* it allows a client fewer connections */
        peer->tcp.count_max = MAX_OF(peer->tcp.count, 1);
    } else if (timed_out) {
        peer->tcp.connect_timeouts++;
        peer->tcp.failed_us = t->now_us;
    } else {
        peer->tcp.paused_until_us =
            t->now_us + REFUSED_PAUSE_US * (peer->tcp.has_answered ? 4L : 1);
    }
    while (!list_empty(&orphans)) {
        struct query *query = query_of(list_pop(&orphans));
        if (others_work)
            tcp_retry(t, query, false);
        else
            strike(t, query, false, false);
    }
}

/* The connection has ended, or stalled, with queries on it. */
static void break_off(struct transport *t, struct connection *c, bool stalled)
{
    struct peer *peer = c->peer;
    bool only_one = c->written == 1, progressed = c->answered > 0, young = c->answered <= 1;
    if (progressed && !stalled && c->pending)
        peer->tcp.depth = MIN_OF(c->answered, DEPTH_MAX); /* it serves that many and hangs up */
    if (stalled && only_one)
        peer->tcp.mute_timeouts++;
    bool mute = stalled && !progressed && peer->tcp.mute_timeouts >= 2 * failures_for_dead(peer);
    struct list orphans;
    connection_close(t, c, &orphans);
    while (!list_empty(&orphans)) {
        struct query *query = query_of(list_pop(&orphans));
        if (mute) {
            health_give_up(t, query, REPLY_SILENT);
        } else if (only_one) {
            strike(t, query, true, stalled);
        } else {
            query->after_stall = stalled && young && progressed;
            query->after_stall |= stalled && !peer->tcp.has_answered;
            tcp_retry(t, query, stalled || !progressed);
        }
    }
}

void tcp_expire(struct transport *t, struct query *query)
{
    struct connection *c = query->connection;
    bool transfer = question_of(query)->form.type == TYPE_AXFR;
    if (!query->overtaken && c->progress_us + timeout_us(t) > t->now_us) {
        timer_set(&t->timeouts, &query->timer, c->progress_us + timeout_us(t));
    } else if (query->overtaken || (transfer && c->queries.next == &query->node)) {
        /* The server has had this query, and ignores it. Many ignore every transfer,
         * and a connection for each would take all that we allow ourselves. */
        c->retired |= !transfer || !query->overtaken;
        c->transfer_given_up |= transfer;
        connection_take_off(t, query);
        strike(t, query, !transfer, transfer && query->strikes);
    } else {
        break_off(t, c, true);
    }
}

void tcp_expire_connection(struct transport *t, struct timer *timer)
{
    struct connection *c = CONTAINER_OF(timer, struct connection, timer);
    if (c->pending)
        fail_to_connect(t, c, true);
    else
        connection_close_idle(t, c);
}

void tcp_on_closed(void *owner)
{
    struct connection *c = owner;
    struct transport *t = c->transport;
    t->now_us = t->link->received_us;
    if (c->connected)
        break_off(t, c, false);
    else
        fail_to_connect(t, c, false);
}
