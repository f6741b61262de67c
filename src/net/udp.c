/* Queries over UDP: IDs and sockets, batches and resends. */
#include "base/hash.h"
#include "base/prefetch.h"
#include "net/internal.h"

enum {
    SOCKET_TURN_US = 10 * US_PER_S, /* after which new queries take the next socket */
    PORT_KEPT_US = 30 * US_PER_S,   /* at least; about as long as a firewall keeps a flow */
    DETOURS = 4,
    /* Response rate limiting counts the replies for each name, and YADIFA's default allows five a
     * second. Slowing the whole address to that would leave a zone of many names untested. */
    ZONE_GAP_US = 210000,
    ZONE_BURST = 2,
    PROVOKED_RESTARTS = 4,
    BUFFER_PAUSE_US = 2000,
    PREFETCH_AHEAD = 8,
    ID_DRAWS = 4, /* for an ID whose bucket is empty, which spares walking its chain */
};

/* Traffic stays on one socket for a while, so that replies are read in large batches, and so that
 * a firewall in front of us has few flows to keep. */
static void turn_sockets(struct transport *t, enum family family)
{
    struct udp_pool *pool = &t->pools[family];
    unsigned room = t->link->socket_room;
    bool full = ++pool->taken > room / 2 && pool->listening[pool->current] >= room;
    if (!full && t->now_us - pool->current_us < SOCKET_TURN_US)
        return;
    pool->current = (pool->current + 1) % t->link->sockets;
    pool->current_us = t->now_us;
    pool->taken = 1;
    pool->turn++;
    if (!pool->listening[pool->current] &&
        t->now_us - pool->opened_us[pool->current] >= PORT_KEPT_US) {
        t->link->ops->renew(t->link, family, pool->current);
        pool->opened_us[pool->current] = t->now_us;
    }
}

static unsigned socket_before(const struct transport *t, unsigned socket, unsigned steps)
{
    return (socket + t->link->sockets - steps % t->link->sockets) % t->link->sockets;
}

unsigned udp_socket_of(const struct transport *t, struct peer *peer)
{
    const struct udp_pool *pool = &t->pools[peer->address.family];
    if (peer->detour_turn != pool->turn) {
        peer->detour_turn = pool->turn;
        peer->detour = 0;
    }
    return peer->detour ? socket_before(t, pool->current, peer->detour) : pool->current;
}

static bool id_is_taken(const struct transport *t, const struct query *query)
{
    for (const struct query *other = t->by_id[query->id % ID_BUCKETS]; other;
         other = other->same_id)
        if (other->id == query->id &&
            (other->peer == query->peer || other->socket == query->socket))
            return true;
    return false;
}

/* Each ID is drawn ahead, so that its bucket is in the cache by the time that it is needed. */
static uint16_t draw_id(struct transport *t)
{
    uint16_t id = t->next_id;
    t->next_id = random_u16(&t->random);
    __builtin_prefetch(&t->by_id[t->next_id % ID_BUCKETS]);
    return id;
}

/* Each send leaves from another port, since routers choose among paths by it. A query keeps its ID
 * and listens on all those ports, so that a late reply still counts. */
static void listen_for(struct transport *t, struct query *query)
{
    enum family family = query->peer->address.family;
    if (!query->sockets) {
        turn_sockets(t, family);
        query->socket = (uint8_t)udp_socket_of(t, query->peer);
        unsigned draws = 0;
        do
            query->id = draw_id(t);
        while (t->by_id[query->id % ID_BUCKETS] && (++draws < ID_DRAWS || id_is_taken(t, query)));
        query->same_id = t->by_id[query->id % ID_BUCKETS];
        t->by_id[query->id % ID_BUCKETS] = query;
    } else if (query->sends) {
        query->socket = (uint8_t)socket_before(t, query->socket, 1);
    }
    t->pools[family].listening[query->socket] += !(query->sockets >> query->socket & 1);
    query->sockets |= 1U << query->socket;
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

/* Equal sizes to one address side by side let the link send them as one segmented packet. This
 * sorts the queries of one address, the largest first, by counting. */
static void sort_by_size(struct query **queries, size_t count)
{
    uint16_t starts[QUERY_SIZE_MAX + 1];
    struct query *sorted[BATCH_MAX];
    size_t least = QUERY_SIZE_MAX, most = 0, start = 0;
    for (size_t i = 0; i < count; i++) {
        least = MIN_OF(least, queries[i]->size);
        most = MAX_OF(most, queries[i]->size);
    }
    if (least >= most)
        return;
    memset(starts + least, 0, (most - least + 1) * sizeof *starts);
    for (size_t i = 0; i < count; i++)
        starts[queries[i]->size]++;
    for (size_t size = most + 1; size-- > least;) {
        size_t of_size = starts[size];
        starts[size] = (uint16_t)start;
        start += of_size;
    }
    for (size_t i = 0; i < count; i++)
        sorted[starts[queries[i]->size]++] = queries[i];
    memcpy(queries, sorted, count * sizeof(void *));
}

/* The datagrams lie end to end, so that the kernel copies each segmented packet in one piece. */
static void write_batch(struct transport *t, struct query **queries, size_t count,
                        struct datagram *datagrams)
{
    for (size_t first = 0, end = 0; first < count; first = end) {
        while (end < count && queries[end]->peer == queries[first]->peer)
            end++;
        sort_by_size(queries + first, end - first);
    }
    uint8_t *at = t->wire;
    for (size_t i = 0; i < count; i++) {
        if (i + PREFETCH_AHEAD < count)
            __builtin_prefetch(question_of(queries[i + PREFETCH_AHEAD])->name);
        size_t size = question_to_wire(question_of(queries[i]), queries[i]->id, at);
        datagrams[i] = (struct datagram){&queries[i]->peer->address, at, (uint16_t)size, SEND_DONE};
        at += size;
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
    write_batch(t, pool->batch, count, datagrams);
    int64_t before_us = t->link->ops->now_us(t->link);
    t->link->ops->send(t->link, pool->batch_socket, datagrams, count);
    t->now_us = t->link->ops->now_us(t->link);

    const struct peer *peer = NULL;
    unsigned tries = 0;
    for (size_t i = 0; i < count; i++) {
        struct query *query = pool->batch[i];
        if (i + 2UL * PREFETCH_AHEAD < count) {
            prefetch_bytes(pool->batch[i + 2UL * PREFETCH_AHEAD], sizeof *query);
            prefetch_bytes(pool->batch[i + PREFETCH_AHEAD]->request, sizeof *query->request);
        }
        if (datagrams[i].result == SEND_LATER) {
            t->blocked_until_us = t->now_us + BUFFER_PAUSE_US;
            query_land(t, query);
            query_enqueue(t, query);
            continue;
        }
        query->sent_before_us = query->sends ? query->sent_us : before_us;
        query->sent_us = before_us;
        if (!query->sends)
            query->first_sent_us = before_us;
        if (datagrams[i].result == SEND_NO_ROUTE && is_witness(query)) {
            health_give_up(t, query, REPLY_WITHHELD);
            continue;
        }
        /* A firewall or a full table of connections may refuse just this one: try again. */
        if (datagrams[i].result == SEND_NO_ROUTE) {
            query->refused_sends++;
            health_note_timeout(t, query);
        }
        if (!query->peer->last_reply_us || query->peer != peer ||
            query->request->role != REQUEST_USER)
            tries = presence_tries(t, query);
        peer = query->request->role == REQUEST_USER ? query->peer : NULL;
        note_sent(t, query, tries);
    }
}

/* The first in the queue that the transport asks for itself, or NULL. */
static struct query *own_query(struct peer *peer)
{
    LIST_EACH (node, &peer->udp_queue)
        if (query_of(node)->request->role != REQUEST_USER)
            return query_of(node);
    return NULL;
}

/* False if the query must wait, which it then does on its timer. */
static bool takes_turn(struct transport *t, struct query *query)
{
    if (!query->peer->zones_paced || query->has_turn || query->request->role != REQUEST_USER)
        return true;
    int64_t *next_us =
        &t->zone_turns_us[hash_mix((uintptr_t)query->peer, query->request->domain) % ZONE_TURNS];
    int64_t at_us = MAX_OF(*next_us, t->now_us - (ZONE_BURST - 1) * (int64_t)ZONE_GAP_US);
    *next_us = at_us + ZONE_GAP_US;
    query->has_turn = true;
    if (at_us <= t->now_us)
        return true;
    query->awaits_turn = true;
    list_remove(&query->node);
    timer_set(&t->timeouts, &query->timer, at_us);
    return false;
}

void udp_serve(struct transport *t, struct peer *peer)
{
    enum family family = peer->address.family;
    struct udp_pool *pool = &t->pools[family];
    while (!list_empty(&peer->udp_queue)) {
        struct query *query = query_of(peer->udp_queue.next);
        if (peer->presence.state == PRESENCE_DOUBTED && !(query = own_query(peer)))
            return;
        if (query->request->presumable && peer->presence.state == PRESENCE_DEAD) {
            query_finish(t, query, REPLY_SILENT);
            continue;
        }
        if (!takes_turn(t, query))
            continue;
        if (peer->in_flight >= peer->in_flight_max || !peer_may_send(t, peer))
            return;
        __builtin_prefetch(question_of(query));
        __builtin_prefetch(query->node.next);
        query_take(t, query);
        query->has_turn = false;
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

/* The rate has had to fall meanwhile, so a limiter may have eaten the tries. */
static bool may_have_provoked(const struct transport *t, const struct query *query)
{
    return t->limits->patience_s && query->restarts < PROVOKED_RESTARTS &&
           query->peer->last_reply_us && peer_cut_us(query->peer) > query->first_sent_us;
}

void udp_expire(struct transport *t, struct query *query)
{
    struct peer *peer = query->peer;
    if (query->awaits_turn) {
        query->awaits_turn = false;
        query_enqueue(t, query);
        return;
    }
    /* A server that is still working through earlier queries has not come to this one. */
    int64_t waited_us = query->timer.tick * WHEEL_TICK_US - query->sent_us;
    int64_t due_us = peer->last_reply_us + MIN_OF(waited_us, timeout_us(t));
    if (peer->answered_order < query->order && peer->last_reply_us > query->sent_us &&
        due_us > t->now_us) {
        timer_set(&t->timeouts, &query->timer, due_us);
        return;
    }
    query_land(t, query);
    peer->timed_out_us = t->now_us;
    if (query->socket == udp_socket_of(t, peer) && peer->path_reply_us < query->sent_us)
        peer->detour = (peer->detour + 1) % DETOURS;
    if (is_witness(query) || query->request->role == REQUEST_PROBE) {
        query_finish(t, query, REPLY_SILENT);
        return;
    }
    if (!health_note_timeout(t, query))
        presence_note_timeout(t, query);
    if (!query->refused_sends && presence_takes(t, query))
        return;
    if (!query->last_try || query->sends < presence_tries(t, query))
        query_enqueue(t, query);
    else if (query->refused_sends >= query->sends)
        health_give_up(t, query, REPLY_WITHHELD);
    else if (t->link->overflowed_us >= query->first_sent_us ||
             2 * query->refused_sends >= query->sends || may_have_provoked(t, query))
        query_restart(t, query);
    else
        health_give_up(t, query, REPLY_SILENT);
}
