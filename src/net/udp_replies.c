/* What comes back over UDP: replies, what they tell of the path, and ICMP errors. */
#include "base/prefetch.h"
#include "net/internal.h"

enum {
    UNREACHABLE_WAIT_US = 200000, /* for a reply, after an ICMP error has come in its place */
    ZONES_PACED_AFTER_SLIPS = 2,
    LOSS_MEMORY = 4096,
};

/* Above this, loss is not taken for the background, whatever lightly loaded servers show. */
#define BACKGROUND_MAX 0.1
/* In drops. Only few truncated replies can be told from real ones, so each stands for more. */
#define SLIP_WEIGHT 2.5

/* The query that a message is about. One to this very address goes before any other. */
static struct query *find(struct transport *t, const struct address *address, unsigned socket,
                          const uint8_t *wire, size_t size)
{
    struct query *found = NULL;
    uint16_t id = read_u16(wire);
    for (struct query *query = t->by_id[id % ID_BUCKETS]; query; query = query->same_id) {
        if (query->id != id || !(query->sockets >> socket & 1) ||
            query->peer->address.family != address->family ||
            !question_matches(question_of(query), wire, size))
            continue;
        if (address_equal(address, &query->peer->address))
            return query;
        found = query;
    }
    return found;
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

/* `last` is whether the reply came to the port of the last send. */
static void learn(struct transport *t, struct query *query, bool last, const uint8_t *wire)
{
    struct peer *peer = query->peer;
    bool resent = query->sends > 1 && last; /* else it was slow, not lost */
    if (query->sends == 1 || (last && query->sends <= t->link->sockets)) {
        uint32_t rtt_us = (uint32_t)MAX_OF(t->now_us - query->sent_us, 1);
        query->request->exchange.rtt_us = rtt_us;
        ++*(peer_note_rtt(peer, rtt_us) ? &t->congestion.delayed : &t->congestion.timely);
    }
    int64_t trouble_us =
        MAX_OF(t->health[peer->address.family].recovered_us, t->link->overflowed_us);
    if (query->first_sent_us <= MAX_OF(trouble_us, peer->presence.back_us))
        return;
    t->counters.lost += resent;
    loss_add(&t->loss, resent, LOSS_MEMORY);
    if (query->calm)
        loss_add(&t->background, resent, LOSS_MEMORY);
    double background = MIN_OF(loss_share(&t->background), BACKGROUND_MAX);
    bool slipped = is_slipped(query, wire);
    if (slipped && !t->limits->tries && ++peer->slips == ZONES_PACED_AFTER_SLIPS)
        peer_pace_zones(peer, t->now_us);
    double lost = slipped ? SLIP_WEIGHT : resent;
    t->counters.rate_cuts +=
        peer_note_answer(peer, lost, query->sent_before_us, background, t->now_us);
    peer->answered_whole |= !(wire[2] & 2);
}

/* Matching a reply follows a chain of pointers, each into memory that has left the cache since the
 * query was sent. Taking each step for the whole batch lets those loads overlap. */
void udp_expect(void *self, const uint16_t *ids, size_t count)
{
    const struct transport *t = self;
    for (size_t i = 0; i < count; i++)
        prefetch_bytes(t->by_id[ids[i] % ID_BUCKETS], sizeof(struct query));
    for (size_t i = 0; i < count; i++) {
        const struct query *query = t->by_id[ids[i] % ID_BUCKETS];
        if (query) {
            prefetch_bytes(query->request, sizeof *query->request);
            __builtin_prefetch(query->timer.node.next);
            __builtin_prefetch(query->timer.node.previous);
        }
    }
    for (size_t i = 0; i < count; i++) {
        const struct query *query = t->by_id[ids[i] % ID_BUCKETS];
        if (!query)
            continue;
        __builtin_prefetch(question_of(query)->name);
        for (size_t k = 0; k < COUNT_OF(query->request->prefetched); k++)
            __builtin_prefetch(query->request->prefetched[k]);
    }
}

void udp_receive(void *self, unsigned socket, const struct address *from, const uint8_t *wire,
                 size_t size)
{
    struct transport *t = self;
    struct query *query = size >= HEADER_SIZE ? find(t, from, socket, wire, size) : NULL;
    if (!query)
        return;
    struct peer *peer = query->peer;
    t->now_us = t->link->received_us;
    if (!address_equal(from, &peer->address)) {
        if (query->request->role == REQUEST_USER)
            t->user.other_source(query->request, from);
        presence_note_foreign(t, peer);
        return;
    }
    bool last = socket == query->socket;
    if (socket == udp_socket_of(t, peer))
        peer->path_reply_us = t->now_us;
    peer->answered_order = MAX_OF(peer->answered_order, last ? query->order : query->first_order);
    health_note_reply(t, query);
    if (!query_accept(t, query, wire, size))
        return;
    learn(t, query, last, wire);
    presence_note_reply(t, query, last ? query->sent_us : query->first_sent_us, wire);
    query_finish(t, query, REPLY_ANSWERED);
}

/* Anyone can forge such an error, and a router may send one in passing. So it never takes the
 * place of a try, and is not believed of an address that has answered. */
void udp_unreachable(void *self, unsigned socket, const struct address *to, const uint8_t *quoted,
                     size_t size)
{
    struct transport *t = self;
    uint8_t as_reply[QUERY_SIZE_MAX];
    size = MIN_OF(size, sizeof as_reply);
    if (size <= HEADER_SIZE)
        return;
    memcpy(as_reply, quoted, size);
    as_reply[2] |= 0x80;
    struct query *query = find(t, to, socket, as_reply, size);
    if (query && query->in_flight && query->socket == socket && !query->peer->last_reply_us &&
        address_equal(to, &query->peer->address))
        timer_set(
            &t->timeouts, &query->timer,
            MIN_OF(t->link->received_us + UNREACHABLE_WAIT_US, query->timer.tick * WHEEL_TICK_US));
}
