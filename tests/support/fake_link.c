/* The fake link: a queue of events in the order of time. */
#include "tests/support/fake_link.h"

#include <stdlib.h>

#include "base/hash.h"
#include "base/heap.h"
#include "base/table.h"
#include "dns/question.h"

#define START_US INT64_C(1000000000)

struct stream {
    struct fake_host *host;
    void *owner;
    int64_t ready_us; /* nothing arrives before this, which keeps the order */
    bool open, closed, hung_up;
};

struct fake_event {
    int64_t at_us;
    uint64_t order;
    enum {
        DATAGRAM,
        UNREACHABLE,
        CONNECTED,
        DATA,
        CLOSED
    } kind;
    struct stream *stream;
    unsigned socket;
    struct address from;
    size_t size;
    uint8_t data[];
};

struct fake_link {
    struct link link;
    struct fake_conditions conditions;
    fake_server *server;
    void *context;
    struct fake_reply reply;
    struct arena arena;
    struct table hosts;
    void **events; /* a heap of struct fake_event */
    size_t event_count;
    uint64_t counter, sends;
    int64_t now_us, wake_us, cpu_us, wall_ms;
};

static struct fake_link *fake_of(struct link *link)
{
    return CONTAINER_OF(link, struct fake_link, link);
}

static uint64_t draw(struct fake_link *f, uint64_t below)
{
    return below ? hash_mix(hash_mix(++f->counter, 1), 2) % below : 0;
}

static bool is_before(const void *left, const void *right)
{
    const struct fake_event *a = left, *b = right;
    return a->at_us != b->at_us ? a->at_us < b->at_us : a->order < b->order;
}

static struct fake_event *schedule(struct fake_link *f, int64_t at_us, int kind, const void *data,
                                   size_t size)
{
    struct fake_event *event = xcalloc(1, sizeof *event + size);
    *event = (struct fake_event){at_us, ++f->counter, kind, .size = size};
    if (size)
        memcpy(event->data, data, size);
    if ((f->event_count & (f->event_count - 1)) == 0)
        f->events = xrealloc(f->events, (2 * f->event_count + 1) * sizeof(void *));
    heap_push(f->events, &f->event_count, event, is_before);
    return event;
}

static int64_t first_event_us(const struct fake_link *f)
{
    return f->event_count ? ((const struct fake_event *)f->events[0])->at_us : INT64_MAX;
}

static struct fake_host *host_at(struct fake_link *f, const struct address *address)
{
    struct fake_host *host = table_get(&f->hosts, address, sizeof *address);
    if (!host) {
        host = arena_zero(&f->arena, sizeof *host);
        host->address = *address;
        table_put(&f->hosts, &host->address, sizeof *address, host);
    }
    return host;
}

static int64_t rtt_of(const struct fake_link *f, const struct fake_host *host)
{
    uint32_t least = f->conditions.rtt_min_us, spread = f->conditions.rtt_max_us - least + 1;
    return host->rtt_us
               ? host->rtt_us
               : least + (int64_t)(hash_bytes(&host->address, sizeof host->address, 1) % spread);
}

static void spend_cpu(struct fake_link *f)
{
    f->now_us += f->conditions.cpu_per_packet_us;
    f->cpu_us += f->conditions.cpu_per_packet_us;
}

static bool is_down(const struct fake_link *f)
{
    int64_t elapsed_us = f->now_us - START_US;
    return elapsed_us >= f->conditions.down_from_us && elapsed_us < f->conditions.down_until_us;
}

static bool has_route(const struct fake_link *f, const struct address *to)
{
    return !f->conditions.no_route[to->family] && !(is_down(f) && f->conditions.down_without_route);
}

static bool gets_through(const struct fake_link *f, const struct address *to)
{
    return !is_down(f) && !f->conditions.black_hole[to->family];
}

static struct fake_host *guard_of(struct fake_host *host)
{
    return host->group ? host->group : host;
}

static bool is_away(const struct fake_link *f, const struct fake_host *host)
{
    const struct fake_host *guard = host->group ? host->group : host;
    int64_t elapsed_us = f->now_us - START_US;
    return elapsed_us >= guard->away_from_us && elapsed_us < guard->away_until_us;
}

static enum fake_tcp tcp_of(const struct fake_link *f, const struct fake_host *host)
{
    int64_t elapsed_us = f->now_us - START_US;
    if (is_away(f, host))
        return FAKE_TCP_FILTERED;
    bool blocked = elapsed_us >= f->conditions.firewall_from_us &&
                   elapsed_us < f->conditions.firewall_until_us;
    return blocked ? f->conditions.firewall : host->tcp;
}

static void count_for_ban(const struct fake_link *f, struct fake_host *host)
{
    if (host->ban_window != f->now_us / 10000000)
        host->in_ban_window = 0;
    host->ban_window = f->now_us / 10000000;
    if (!host->ban_above || is_away(f, host) || ++host->in_ban_window <= host->ban_above)
        return;
    host->bans++;
    host->away_from_us = f->now_us - START_US;
    host->away_until_us = host->away_from_us + 60000000;
}

static void count_query(const struct fake_link *f, struct fake_host *host)
{
    count_for_ban(f, host);
    if (host->second != f->now_us / 1000000)
        host->this_second = 0;
    host->second = f->now_us / 1000000;
    host->this_second++;
    host->most_per_second = MAX_OF(host->most_per_second, host->this_second);
}

/* A name's tokens are kept by a host of its own, at a made-up address. */
static struct fake_host *bucket_for(struct fake_link *f, struct fake_host *host,
                                    const struct datagram *query)
{
    if (!host->limit_each_name)
        return host;
    const uint8_t *name = query->data + HEADER_SIZE;
    struct address made_up = host->address;
    uint64_t hash = hash_bytes(name, name_size(name), 0);
    memcpy(made_up.octets + sizeof hash, &hash, sizeof hash);
    return host_at(f, &made_up);
}

static bool over_limit(const struct fake_link *f, struct fake_host *host, struct fake_host *bucket)
{
    if (host->limit == 0)
        return false;
    bucket->tokens += host->limit * (double)(f->now_us - bucket->tokens_us) / 1e6;
    bucket->tokens = MIN_OF(bucket->tokens, host->limit);
    bucket->tokens_us = f->now_us;
    bool over = bucket->tokens < 1;
    bucket->tokens -= !over;
    host->limited += over;
    return over;
}

static const struct fake_reply *ask(struct fake_link *f, const struct address *to, bool tcp,
                                    const uint8_t *query, size_t size)
{
    f->reply.wire.size = f->reply.delay_us = 0;
    f->reply.source = *to;
    f->server(f->context, to, tcp, query, size, &f->reply);
    return &f->reply;
}

static void send_one(struct fake_link *f, unsigned socket, const struct datagram *datagram)
{
    struct fake_host *host = host_at(f, datagram->to);
    for (struct fake_host *each = host; each; each = each->group) {
        each->udp_queries++;
        count_query(f, each);
    }
    uint64_t flow = hash_mix(hash_bytes(datagram->to, sizeof *datagram->to, 0), socket + 1);
    if (f->now_us - START_US < host->deaf_until_us || is_away(f, host) ||
        flow % 100 < f->conditions.dead_flow_percent)
        return;
    if (!gets_through(f, datagram->to) ||
        draw(f, 100) < f->conditions.loss_percent + host->loss_percent)
        return;
    int64_t at_us = f->now_us + rtt_of(f, host) + (int64_t)draw(f, f->conditions.jitter_us);
    struct fake_event *event = NULL;
    if (host->port_closed) {
        event = schedule(f, at_us, UNREACHABLE, datagram->data, datagram->size);
        event->from = *datagram->to;
    } else if (!over_limit(f, guard_of(host), bucket_for(f, guard_of(host), datagram))) {
        const struct fake_reply *reply =
            ask(f, datagram->to, false, datagram->data, datagram->size);
        if (!reply->wire.size)
            return;
        event = schedule(f, at_us + reply->delay_us, DATAGRAM, reply->wire.data, reply->wire.size);
        event->from = reply->source;
    } else if (guard_of(host)->slip && (!guard_of(host)->limit_each_name || draw(f, 2))) {
        event = schedule(f, at_us, DATAGRAM, datagram->data, datagram->size);
        event->data[2] |= 0x82;
        event->from = *datagram->to;
    }
    if (event)
        event->socket = socket;
}

static void send_all(struct link *link, unsigned socket, struct datagram *datagrams, size_t count)
{
    struct fake_link *f = fake_of(link);
    for (size_t i = 0; i < count; i++) {
        unsigned every = f->conditions.full_buffer_every;
        datagrams[i].result = every && ++f->sends % every == 0 ? SEND_LATER
                              : has_route(f, datagrams[i].to)  ? SEND_DONE
                                                               : SEND_NO_ROUTE;
        if (f->conditions.refused_percent && draw(f, 100) < f->conditions.refused_percent)
            datagrams[i].result = SEND_NO_ROUTE;
        spend_cpu(f);
        if (datagrams[i].result == SEND_DONE)
            send_one(f, socket, &datagrams[i]);
    }
}

static enum send_result open_stream(struct link *link, const struct address *to, void *owner,
                                    struct stream **result)
{
    struct fake_link *f = fake_of(link);
    if (!has_route(f, to))
        return SEND_NO_ROUTE;
    struct fake_host *host = host_at(f, to);
    struct stream *stream = *result = arena_alloc(&f->arena, sizeof *stream);
    *stream = (struct stream){host, owner, f->now_us + rtt_of(f, host), .open = false};
    host->connections++;
    enum fake_tcp tcp = tcp_of(f, host);
    if (tcp == FAKE_TCP_FILTERED || !gets_through(f, to))
        return SEND_DONE;
    stream->open = tcp != FAKE_TCP_REFUSED && (tcp != FAKE_TCP_ONE_CONNECTION || !host->open);
    struct fake_host *guard = guard_of(host);
    if (guard->connections_max && guard->open >= guard->connections_max) {
        stream->open = false;
        guard->resets++;
    }
    for (struct fake_host *each = host; each; each = each->group) {
        each->open += stream->open;
        each->most_open = MAX_OF(each->most_open, each->open);
    }
    schedule(f, stream->ready_us, stream->open ? CONNECTED : CLOSED, NULL, 0)->stream = stream;
    stream->ready_us += rtt_of(f, host);
    return SEND_DONE;
}

/* Each reply arrives in two pieces, so that reassembly is always tested. */
static void answer_on(struct fake_link *f, struct stream *stream, const struct fake_reply *reply)
{
    uint8_t length[2];
    write_u16(length, (uint16_t)reply->wire.size);
    stream->ready_us =
        MAX_OF(stream->ready_us, f->now_us + rtt_of(f, stream->host)) + reply->delay_us;
    schedule(f, stream->ready_us, DATA, length, sizeof length)->stream = stream;
    schedule(f, stream->ready_us, DATA, reply->wire.data, reply->wire.size)->stream = stream;
    stream->hung_up = stream->host->tcp == FAKE_TCP_ONE_QUERY;
    if (stream->hung_up)
        schedule(f, stream->ready_us, CLOSED, NULL, 0)->stream = stream;
}

static void write_stream(struct link *link, struct stream *stream, const void *data, size_t size)
{
    struct fake_link *f = fake_of(link);
    struct fake_host *host = stream->host;
    const uint8_t *bytes = data;
    enum fake_tcp tcp = tcp_of(f, host);
    spend_cpu(f);
    if (!stream->open || !gets_through(f, &host->address) || tcp == FAKE_TCP_FILTERED ||
        tcp == FAKE_TCP_MUTE)
        return;
    if (!stream->hung_up && (tcp == FAKE_TCP_REFUSED || tcp == FAKE_TCP_HANGS_UP)) {
        stream->hung_up = true;
        stream->ready_us = MAX_OF(stream->ready_us, f->now_us + rtt_of(f, host));
        schedule(f, stream->ready_us, CLOSED, NULL, 0)->stream = stream;
    }
    for (size_t at = 0; at < size && !stream->hung_up; at += 2U + read_u16(bytes + at)) {
        if (at && tcp == FAKE_TCP_NO_PIPELINING)
            break;
        const uint8_t *name = bytes + at + 2 + HEADER_SIZE;
        for (struct fake_host *each = host; each; each = each->group) {
            each->tcp_queries++;
            each->transfers += read_u16(name + name_size(name)) == TYPE_AXFR;
            count_query(f, each);
        }
        if (ask(f, &host->address, true, bytes + at + 2, read_u16(bytes + at))->wire.size)
            answer_on(f, stream, &f->reply);
    }
}

static void close_stream(struct link *link, struct stream *stream)
{
    (void)link;
    stream->closed = true;
    for (struct fake_host *each = stream->host; each; each = each->group)
        each->open -= stream->open;
}

static int64_t now_us(struct link *link)
{
    return fake_of(link)->now_us;
}

static int64_t wall_ms(struct link *link)
{
    return fake_of(link)->wall_ms + fake_link_elapsed_us(link) / 1000;
}

static void wake_at(struct link *link, int64_t at_us)
{
    struct fake_link *f = fake_of(link);
    f->wake_us = MIN_OF(f->wake_us, at_us);
}

static void renew(struct link *link, enum family family, unsigned socket)
{
    (void)link, (void)family, (void)socket;
}

static void free_link(struct link *link)
{
    struct fake_link *f = fake_of(link);
    while (f->event_count)
        free(f->events[--f->event_count]);
    free(f->events);
    buffer_free(&f->reply.wire);
    table_free(&f->hosts);
    arena_free(&f->arena);
    free(f);
}

struct link *fake_link_new(int64_t start_ms, fake_server *server, void *context)
{
    static const struct link_ops ops = {now_us,      wall_ms,      wake_at,      send_all, renew,
                                        open_stream, write_stream, close_stream, free_link};
    struct fake_link *f = xmalloc(sizeof *f);
    *f = (struct fake_link){
        .link = {.ops = &ops,
                 .sockets = LINK_SOCKETS_MAX,
                 .socket_room = 4096,
                 .streams_max = 8192},
        .conditions = {.rtt_min_us = 10000, .rtt_max_us = 10000},
        .server = server,
        .context = context,
        .now_us = START_US,
        .wake_us = INT64_MAX,
        .wall_ms = start_ms,
    };
    return &f->link;
}

struct fake_conditions *fake_link_conditions(struct link *link)
{
    return &fake_of(link)->conditions;
}

struct fake_host *fake_link_host(struct link *link, const char *text)
{
    struct address address;
    if (!address_from_text(text, &address))
        abort();
    return host_at(fake_of(link), &address);
}

static void deliver(struct fake_link *f, const struct fake_event *event)
{
    const struct link_user *user = &f->link.user;
    if (event->kind == DATAGRAM) {
        spend_cpu(f);
        user->on_datagram(user->self, event->socket, &event->from, event->data, event->size);
    } else if (event->kind == UNREACHABLE) {
        user->on_unreachable(user->self, event->socket, &event->from, event->data, event->size);
    } else if (event->stream->closed) {
        return;
    } else if (event->kind == CONNECTED) {
        user->on_connected(event->stream->owner);
    } else if (event->kind == DATA) {
        user->on_data(event->stream->owner, event->data, event->size);
    } else {
        user->on_closed(event->stream->owner);
    }
}

bool fake_link_step(struct link *link)
{
    struct fake_link *f = fake_of(link);
    int64_t at_us = MIN_OF(f->wake_us, first_event_us(f));
    if (at_us == INT64_MAX)
        return false;
    f->now_us = MAX_OF(f->now_us + 1, at_us);
    link->received_us = f->now_us;
    while (first_event_us(f) <= link->received_us) {
        struct fake_event *event = heap_pop(f->events, &f->event_count, is_before);
        deliver(f, event);
        free(event);
    }
    f->wake_us = INT64_MAX;
    link->on_turn(link->turn_context);
    return true;
}

int64_t fake_link_elapsed_us(struct link *link)
{
    return fake_of(link)->now_us - START_US;
}

int64_t fake_link_cpu_us(struct link *link)
{
    return fake_of(link)->cpu_us;
}
