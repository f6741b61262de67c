/* Decides when a failure over TCP is the server's. A query that fails on a shared connection is
 * first tried alone, on a fresh one, as a simple client would ask it. A port that has worked and
 * now fails everyone may be restarting, or out of connections, so it is given time. */
#include <stdlib.h>

#include "net/connection.h"

enum {
    REFUSED_PAUSE_US = 250000,
    SPELL_PAUSE_US = US_PER_S,
    CAP_EXCUSES_MAX = 6, /* in a row, after which it is this port and not a cap */
    CAP_PAUSE_US = 100000,
    DEAD_FOR_US = 30 * US_PER_S,
    SHARED_SENDS_MAX = 16, /* after which a query that others' trouble keeps undoing goes alone */
};

void connection_close(struct transport *t, struct connection *c, struct list *orphans)
{
    list_init(orphans);
    LIST_EACH (node, &c->queries) {
        query_of(node)->connection = NULL;
        timer_cancel(&query_of(node)->timer);
        t->counters.in_flight--;
    }
    list_move_all(orphans, &c->queries);
    t->link->ops->close(t->link, c->stream);
    list_remove(&c->node);
    list_remove(&c->idle_node);
    timer_cancel(&c->timer);
    for (int level = 0; level < BUDGET_LEVELS; level++)
        if (c->budgets[level])
            budget_note_closed(c->budgets[level], c->connected, t->now_us);
    t->connection_count--;
    if (c->peer->queries)
        peer_wake(t, c->peer);
    buffer_free(&c->incoming);
    free(c);
}

void connection_close_idle(struct transport *t, struct connection *c)
{
    struct list none;
    connection_close(t, c, &none);
}

/* A connection that is not accepted says the same for every zone. */
bool tcp_is_dead(const struct transport *t, const struct peer *peer)
{
    return presence_port_is_closed(t, peer) &&
           peer->presence.tcp_failed_us > health_recovered_us(t, peer->address.family, true);
}

void tcp_retry(struct transport *t, struct query *query, bool alone)
{
    struct peer *peer = query->peer;
    /* The server may have logged this transfer, and another would go uncounted. */
    if (query->rationed && query->reached_server && !peer->transfers.allowed) {
        query_finish(t, query, REPLY_WITHHELD);
        return;
    }
    alone = alone || query->sends >= SHARED_SENDS_MAX;
    list_push_back(alone ? &peer->tcp.alone_queue : &peer->tcp.queue, &query->node);
    peer_wake(t, peer);
}

enum failure {
    FAILURE_NOT_ACCEPTED,
    FAILURE_HUNG_UP,
    FAILURE_STALLED, /* the query had a connection to itself, and the whole timeout */
    FAILURE_IGNORED, /* on a connection that works, or at the head of one if it is a transfer */
};

/* Returns whether a spell may explain the failure. Many servers never answer a transfer. */
static bool note_failure(const struct transport *t, struct query *query, enum failure failure)
{
    if (!query->strikes)
        query->struck_us = t->now_us;
    if (failure == FAILURE_IGNORED || (is_transfer(query) && failure != FAILURE_NOT_ACCEPTED))
        return false;
    if (!query->peer->presence.tcp_failing_us)
        query->peer->presence.tcp_failing_us = t->now_us;
    return !query->port_worked && !query->request->presumable &&
           presence_port_may_return(t, query->peer);
}

/* The failure is the server's. */
static void strike(struct transport *t, struct query *query, enum failure failure)
{
    if (is_witness(query)) {
        health_give_up(t, query, REPLY_SILENT);
        return;
    }
    bool ignored_transfer = failure == FAILURE_IGNORED && is_transfer(query);
    /* This one settles it, given that there was another. */
    bool enough = failure == FAILURE_STALLED || (ignored_transfer && query->strikes);
    unsigned needed = query->peer->presence.tcp_answered_us && !enough ? 3 : 2;
    if (t->limits->tries)
        needed = MIN_OF(t->limits->tries, needed);
    if (presence_is_hopeless(t, query) || (ignored_transfer && query->rationed))
        needed = 1;
    health_note_timeout(t, query);
    if (t->now_us - query->sent_us >= timeout_us(t))
        presence_doubt(t, query);
    bool excused = note_failure(t, query, failure);
    query->strikes += query->strikes < needed;
    if (query->strikes >= needed || (enough && query->sends >= needed)) {
        if (!excused) {
            health_give_up(t, query, REPLY_SILENT);
            return;
        }
        query->peer->tcp.paused_until_us = t->now_us + SPELL_PAUSE_US;
    }
    tcp_retry(t, query, failure != FAILURE_NOT_ACCEPTED && !ignored_transfer);
}

static void fail_to_connect(struct transport *t, struct connection *c, bool timed_out)
{
    struct peer *peer = c->peer;
    bool others_work = false;
    LIST_EACH (node, &peer->tcp.connections)
        others_work |= connection_of(node)->answered > 0;
    struct list orphans;
    connection_close(t, c, &orphans);
    if (others_work) /* it allows a client fewer connections than it once did */
        peer->budget.tcp.proven = peer->budget.tcp.accepted;
    /* An address that has never said a word is no witness to its operator's cap. */
    bool excusable =
        others_work || (peer->tcp.cap_excuses < CAP_EXCUSES_MAX && peer->last_reply_us);
    bool capped = false;
    for (int level = 0; excusable && level < BUDGET_LEVELS; level++)
        capped |= peer->budgets[level] && budget_note_rejected(peer->budgets[level], t->now_us);
    if (capped) {
        peer->tcp.cap_excuses += timed_out ? CAP_EXCUSES_MAX / 2 : 1;
        peer->tcp.paused_until_us = t->now_us + CAP_PAUSE_US;
    } else {
        peer->presence.connect_failures++;
        peer->presence.tcp_failed_us = t->now_us;
        if (!timed_out)
            peer->tcp.paused_until_us =
                t->now_us + (peer->presence.tcp_answered_us ? SPELL_PAUSE_US : REFUSED_PAUSE_US);
        /* A refusal comes at once, so the port is tried again soon. */
        peer->presence.tcp_closed_until_us =
            timed_out ? t->now_us + DEAD_FOR_US : peer->tcp.paused_until_us;
    }
    while (!list_empty(&orphans)) {
        struct query *query = query_of(list_pop(&orphans));
        if (capped)
            tcp_retry(t, query, false);
        else
            strike(t, query, FAILURE_NOT_ACCEPTED);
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
        peer->presence.mute_timeouts++;
    bool mute = stalled && !progressed &&
                peer->presence.mute_timeouts >= 2 * presence_failures_to_close(t, peer) &&
                !presence_port_may_return(t, peer);
    struct list orphans;
    connection_close(t, c, &orphans);
    while (!list_empty(&orphans)) {
        struct query *query = query_of(list_pop(&orphans));
        if (mute) {
            health_give_up(t, query, REPLY_SILENT);
        } else if (only_one) {
            strike(t, query, stalled ? FAILURE_STALLED : FAILURE_HUNG_UP);
        } else {
            query->after_stall = stalled && young && progressed;
            query->after_stall |= stalled && !peer->presence.tcp_answered_us;
            tcp_retry(t, query, stalled || !progressed);
        }
    }
}

void tcp_expire(struct transport *t, struct query *query)
{
    struct connection *c = query->connection;
    bool transfer = is_transfer(query);
    if (!query->overtaken && c->progress_us + timeout_us(t) > t->now_us) {
        timer_set(&t->timeouts, &query->timer, c->progress_us + timeout_us(t));
    } else if (query->overtaken || (transfer && c->queries.next == &query->node)) {
        /* The server has had this query, and ignores it. Many ignore every transfer,
         * and a connection for each would take all that we allow ourselves. */
        c->retired |= !transfer || !query->overtaken;
        c->transfer_given_up |= transfer;
        connection_take_off(t, query);
        strike(t, query, FAILURE_IGNORED);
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
