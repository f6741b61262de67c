/* Queries over UDP: IDs and sockets, batches, resends, and matching replies. */
#include "base/hash.h"
#include "net/internal.h"

enum {
    SOCKET_TURN_US = 500000, /* after which new queries take the next socket */
    BUFFER_PAUSE_US = 2000,
    LOSS_MEMORY = 4096,
    SORT_SPAN = 128, /* of a peer's queries, within which equal sizes are brought together */
};

/* Above this, loss is not taken for the background, whatever lightly loaded servers show. */
#define BACKGROUND_MAX 0.1

static struct query *find(struct transport *t, enum family family, unsigned socket, uint16_t id)
{
    struct query *query = t->by_id[id % ID_BUCKETS];
    while (query &&
           (query->id != id || query->socket != socket || query->peer->address.family != family))
        query = query->same_id;
    return query;
}

/* Traffic stays on one socket for a while, so that replies are read in large batches. */
static unsigned choose_socket(struct transport *t, enum family family)
{
    struct udp_pool *pool = &t->pools[family];
    unsigned room = t->link->socket_room;
    if (t->now_us - pool->current_us < SOCKET_TURN_US && pool->taken < room) {
        pool->taken++;
        return pool->current;
    }
    pool->current = (pool->current + 1) % t->link->sockets;
    pool->current_us = t->now_us;
    pool->taken = 1;
    if (!pool->listening[pool->current])
        t->link->ops->renew(t->link, family, pool->current);
    return pool->current;
}

/* A query keeps its socket and ID through its resends, so that a late reply still counts. */
static void listen_for(struct transport *t, struct query *query)
{
    enum family family = query->peer->address.family;
    query->socket = (uint8_t)choose_socket(t, family);
    do
        query->id = random_u16(&t->random);
    while (find(t, family, query->socket, query->id));
    query->same_id = t->by_id[query->id % ID_BUCKETS];
    t->by_id[query->id % ID_BUCKETS] = query;
    t->pools[family].listening[query->socket]++;
    query->listening = true;
}

static unsigned tries_of(const struct transport *t, const struct query *query)
{
    if (health_is_probe(t, query->request))
        return 1; /* with the whole timeout; the next witness is its resend */
    unsigned tries = peer_tries(query->peer, t->limits, loss_share(&t->loss));
    /* The domain's first questions have had every try, and the address has never said a word. */
    bool hopeless = query->request->presumable && !query->peer->last_reply_us && !t->limits->tries;
    return hopeless ? MIN_OF(tries, 2) : tries;
}

static void note_sent(struct transport *t, struct query *query, unsigned tries)
{
    struct exchange *exchange = &query->request->exchange;
    query->order = ++t->counters.queries_udp;
    if (!query->sends)
        query->first_order = query->order;
    t->counters.resends += query->sends > 0;
    exchange->sends += exchange->sends < UINT8_MAX;
    query->sends += query->sends < UINT8_MAX;
    query->last_try = query->sends >= tries;
    uint16_t jitter = (uint16_t)hash_mix(query->order, 0);
    timer_set(&t->timeouts, &query->timer,
              t->now_us + peer_wait_us(query->peer, t->limits, query->sends, tries, jitter));
}

/* Equal sizes to one address side by side let the link send them as one segmented packet. */
static void sort_by_size(struct datagram *datagrams, struct query **queries, size_t count)
{
    for (size_t i = 1; i < count; i++) {
        struct datagram datagram = datagrams[i];
        struct query *query = queries[i];
        size_t j = i, stop = i > SORT_SPAN ? i - SORT_SPAN : 0;
        for (; j > stop && datagrams[j - 1].to == datagram.to &&
               datagrams[j - 1].size < datagram.size;
             j--) {
            datagrams[j] = datagrams[j - 1];
            queries[j] = queries[j - 1];
        }
        datagrams[j] = datagram;
        queries[j] = query;
    }
}

void udp_flush(struct transport *t, enum family family)
{
    struct udp_pool *pool = &t->pools[family];
    size_t count = pool->batch_count;
    if (!count)
        return;
    pool->batch_count = 0;
    struct datagram datagrams[BATCH_MAX];
    uint8_t *at = t->wire;
    for (size_t i = 0; i < count; i++) {
        const struct query *query = pool->batch[i];
        size_t size = question_to_wire(question_of(query), query->id, at);
        datagrams[i] = (struct datagram){&query->peer->address, at, (uint16_t)size, SEND_DONE};
        at += size;
    }
    sort_by_size(datagrams, pool->batch, count);
    int64_t before_us = t->link->ops->now_us(t->link);
    t->link->ops->send(t->link, pool->batch_socket, datagrams, count);
    t->now_us = t->link->ops->now_us(t->link);

    const struct peer *peer = NULL;
    unsigned tries = 0;
    for (size_t i = 0; i < count; i++) {
        struct query *query = pool->batch[i];
        if (datagrams[i].result == SEND_LATER) {
            t->blocked_until_us = t->now_us + BUFFER_PAUSE_US;
            query_land(t, query);
            query_enqueue(t, query);
            continue;
        }
        query->sent_us = before_us;
        if (!query->sends)
            query->first_sent_us = before_us;
        if (datagrams[i].result == SEND_NO_ROUTE && health_is_probe(t, query->request)) {
            health_give_up(t, query, REPLY_WITHHELD);
            continue;
        }
        /* A firewall or a full table of connections may refuse just this one: try again. */
        if (datagrams[i].result == SEND_NO_ROUTE) {
            query->refused_sends++;
            health_note_timeout(t, query);
        }
        if (!query->peer->last_reply_us || query->peer != peer || t->health[family].doubt_us)
            tries = tries_of(t, query);
        peer = query->peer;
        note_sent(t, query, tries);
    }
}

void udp_serve(struct transport *t, struct peer *peer)
{
    enum family family = peer->address.family;
    struct udp_pool *pool = &t->pools[family];
    while (!list_empty(&peer->udp_queue)) {
        struct query *query = query_of(peer->udp_queue.next);
        if (query->request->presumable && peer_is_dead(peer)) {
            query_finish(t, query, REPLY_SILENT);
            continue;
        }
        if (peer->in_flight >= peer->in_flight_max || !peer_may_send(t, peer))
            return;
        query_take(t, query);
        if (!query->listening)
            listen_for(t, query);
        if (pool->batch_count == BATCH_MAX || pool->batch_socket != query->socket)
            udp_flush(t, family);
        pool->batch_socket = query->socket;
        pool->batch[pool->batch_count++] = query;
        query->in_flight = true;
        peer->in_flight++;
        t->counters.in_flight++;
    }
}

void udp_expire(struct transport *t, struct query *query)
{
    struct peer *peer = query->peer;
    /* A server that is still working through earlier queries has not come to this one. */
    int64_t waited_us = query->timer.tick * WHEEL_TICK_US - query->sent_us;
    int64_t due_us = peer->last_reply_us + MIN_OF(waited_us, timeout_us(t));
    if (peer->answered_order < query->order && peer->last_reply_us > query->sent_us &&
        due_us > t->now_us) {
        timer_set(&t->timeouts, &query->timer, due_us);
        return;
    }
    query_land(t, query);
    if (health_is_probe(t, query->request)) {
        query_finish(t, query, REPLY_SILENT);
        return;
    }
    if (!health_note_timeout(t, query))
        t->counters.rate_cuts +=
            peer_note_timeout(peer, query->request->domain, query->sent_us, t->now_us);
    if (!query->last_try || query->sends < tries_of(t, query))
        query_enqueue(t, query);
    else if (query->refused_sends >= query->sends)
        health_give_up(t, query, REPLY_WITHHELD);
    else if (t->link->overflowed_us >= query->first_sent_us ||
             2 * query->refused_sends >= query->sends)
        query_restart(t, query);
    else
        health_give_up(t, query, REPLY_SILENT);
}

/* Rate limiters send some of their refusals as empty, truncated replies. Only answers that are
 * seldom long tell that apart from real truncation. */
static bool is_slipped(const struct query *query, const uint8_t *wire)
{
    const struct question_form *form = &question_of(query)->form;
    bool is_short = form->type == TYPE_SOA || form->type == TYPE_A || form->type == TYPE_AAAA ||
                    form->type == TYPE_MX;
    return (wire[2] & 2) && !read_u32(wire + 6) && is_short && !(form->edns_flags & EDNS_DO) &&
           query->peer->answered_whole && peer_note_truncated(query->peer, query->request->domain);
}

static void learn(struct transport *t, struct query *query, const uint8_t *wire)
{
    struct peer *peer = query->peer;
    bool resent = query->sends > 1;
    if (query->sends == 1) { /* else it is unknown which send was answered */
        uint32_t rtt_us = (uint32_t)MAX_OF(t->now_us - query->sent_us, 1);
        query->request->exchange.rtt_us = rtt_us;
        ++*(peer_note_rtt(peer, rtt_us) ? &t->congestion.delayed : &t->congestion.timely);
    } else if (!peer->smooth_rtt_us || t->now_us - query->sent_us < peer->least_rtt_us / 2) {
        resent = false; /* slow, not lost */
    }
    if (query->first_sent_us <=
        MAX_OF(t->health[peer->address.family].recovered_us, t->link->overflowed_us))
        return;
    t->counters.lost += resent;
    loss_add(&t->loss, resent, LOSS_MEMORY);
    if (query->calm)
        loss_add(&t->background, resent, LOSS_MEMORY);
    bool lost = resent || is_slipped(query, wire);
    double background = lost ? MIN_OF(loss_share(&t->background), BACKGROUND_MAX) : 0;
    t->counters.rate_cuts +=
        peer_note_outcome(peer, lost, query->first_sent_us, background, t->now_us);
    peer->answered_whole |= !(wire[2] & 2);
}

void udp_receive(void *self, unsigned socket, const struct address *from, const uint8_t *wire,
                 size_t size)
{
    struct transport *t = self;
    struct query *query =
        size >= HEADER_SIZE ? find(t, from->family, socket, read_u16(wire)) : NULL;
    if (!query || !question_matches(question_of(query), wire, size))
        return;
    t->now_us = t->link->received_us;
    if (!address_equal(from, &query->peer->address)) {
        if (!health_is_probe(t, query->request))
            t->user.other_source(query->request, from);
        query->peer->silent_domains = 0;
        query->peer->foreign_us = t->now_us;
        return;
    }
    peer_note_reply(query->peer, t->now_us);
    query->peer->answered_order = MAX_OF(query->peer->answered_order, query->first_order);
    health_note_reply(t, query);
    if (!query_accept(t, query, wire, size))
        return;
    learn(t, query, wire);
    query_finish(t, query, REPLY_ANSWERED);
}
