/* What the files of the transport share. */
#pragma once

#include "base/buffer.h"
#include "base/random.h"
#include "base/table.h"
#include "net/peer.h"
#include "net/transport.h"

enum {
    ID_BUCKETS = 16384,
    BATCH_MAX = 512, /* datagrams in one call of the link */
    WITNESSES = 4,
};

struct connection;

/* A request under way. */
struct query {
    struct request *request;
    struct peer *peer;
    struct list node; /* in a queue, on a connection, held, or spare */
    struct timer timer;
    struct query *same_id;         /* the next in its bucket of `by_id` */
    struct connection *connection; /* that it was written to */
    int64_t first_sent_us, sent_us;
    uint64_t first_order, order; /* of those sends, among all over UDP */
    int64_t struck_us;           /* the first strike */
    enum reply_status verdict;   /* while it is held */
    uint16_t id;
    uint8_t socket;
    uint8_t sends;         /* since it was last started afresh */
    uint8_t refused_sends; /* of those, by this machine */
    uint8_t restarts;      /* for trouble that was ours */
    uint8_t strikes;       /* TCP failures that were the server's */
    bool listening;        /* is in `by_id` */
    bool in_flight, gating, last_try;
    bool calm;        /* was first sent while its address was lightly loaded */
    bool overtaken;   /* a later query on its connection has been answered */
    bool port_worked; /* for others, between its first strike and this send */
    bool after_stall; /* a fresh connection stalled on it and others */
};

/* A question that an address is known to answer. */
struct witness {
    struct request request;
    dname name[NAME_SIZE_MAX];
};

/* Whether our own network works, for one family or for TCP in it. */
struct health {
    enum family family;
    bool tcp;
    int64_t last_reply_us; /* 0: never */
    int64_t doubt_us;      /* since when witnesses have been asked in vain; 0: no doubt */
    int64_t patience_us;   /* how long the first of those could take without any fault */
    int64_t recovered_us;  /* end of the last outage */
    int64_t ask_us, witnessed_us;
    unsigned asked, failed; /* witnesses in this doubt; over UDP only a missing route fails */
    bool unusable, announced;
    struct list held;
    struct witness witnesses[WITNESSES]; /* the first server that ever answered comes first */
    size_t witness_count, witness_turn;
    struct witness probes[2 * WITNESSES];
};

/* The UDP sockets of one family. */
struct udp_pool {
    unsigned current, taken; /* the socket that new queries take, and how many have */
    int64_t current_us;
    unsigned listening[LINK_SOCKETS_MAX];
    struct query *batch[BATCH_MAX]; /* about to leave `batch_socket` */
    size_t batch_count;
    unsigned batch_socket;
};

struct transport {
    struct link *link;
    const struct net_limits *limits;
    struct servers roots;
    struct transport_user user;
    struct net_counters counters;
    struct congestion congestion;
    struct random_source random;
    int64_t now_us;
    int64_t horizon_us; /* all that had arrived by then has been delivered */

    struct table peers;
    struct list peers_by_age;
    struct list ready; /* peers that may have something to send */
    struct pacer pacer;
    int64_t blocked_until_us; /* our own buffers were full */
    struct loss loss, background;

    struct wheel timeouts; /* of queries */
    struct wheel wakes;    /* of peers */
    struct wheel connection_timers;
    struct arena arena; /* of queries */
    struct list spare;

    struct query *by_id[ID_BUCKETS];
    struct udp_pool pools[FAMILY_COUNT];
    uint8_t wire[BATCH_MAX * QUERY_SIZE_MAX];

    size_t connection_count;
    struct list idle_connections;
    struct list starved;    /* peers that wait for a descriptor */
    struct buffer outgoing; /* for one connection */

    struct health health[FAMILY_COUNT], tcp_health[FAMILY_COUNT];
    int64_t health_due_us;
    const char *failure;
    int64_t failed_us;
};

static inline struct query *query_of(struct list *node)
{
    return CONTAINER_OF(node, struct query, node);
}

static inline const struct question *question_of(const struct query *query)
{
    return &query->request->exchange.question;
}

static inline int64_t timeout_us(const struct transport *t)
{
    return 1000L * t->limits->timeout_ms;
}

static inline bool health_is_probe(const struct transport *t, const struct request *request)
{
    return request->owner == t;
}

/* query.c. transport.c calls udp.c and tcp.c, these call health.c, and all call query.c. */
struct peer *peer_for(struct transport *t, const struct address *address);
bool overall_rate_allows(const struct transport *t);
void query_land(struct transport *t, struct query *query); /* it is no longer in flight over UDP */
void peer_wake(struct transport *t, struct peer *peer);
void query_enqueue(struct transport *t, struct query *query);
void query_finish(struct transport *t, struct query *query, enum reply_status status);
/* Starts the query afresh, since the trouble was ours. */
void query_restart(struct transport *t, struct query *query);
/* Whether the rates let one more query go to the peer now. If not, the peer is woken later. */
bool peer_may_send(struct transport *t, struct peer *peer);
/* Takes the query out of its queue, and counts it against the rates. */
void query_take(struct transport *t, struct query *query);
/* Offers a matching reply to the user. */
bool query_accept(struct transport *t, struct query *query, const uint8_t *wire, size_t size);

/* udp.c */
void udp_serve(struct transport *t, struct peer *peer);
void udp_flush(struct transport *t, enum family family);
void udp_receive(void *self, unsigned socket, const struct address *from, const uint8_t *wire,
                 size_t size);
void udp_expire(struct transport *t, struct query *query);

/* tcp.c */
void tcp_serve(struct transport *t, struct peer *peer);
/* Wakes the peers for which there now is a descriptor. */
void tcp_feed_starved(struct transport *t);
void tcp_close_all(struct transport *t, struct peer *peer);
void tcp_on_connected(void *owner);
void tcp_on_data(void *owner, const uint8_t *data, size_t size);

/* tcp_failure.c */
void tcp_expire(struct transport *t, struct query *query);
void tcp_expire_connection(struct transport *t, struct timer *timer);
void tcp_on_closed(void *owner);

/* health.c */
void health_init(struct transport *t);
void health_note_reply(struct transport *t, const struct query *query);
void health_note_connected(struct transport *t, const struct peer *peer);
/* The end of the last outage that could have hit a query. */
int64_t health_recovered_us(const struct transport *t, enum family family, bool tcp);
/* A wait has ended with nothing. Returns whether the network may be at fault. */
bool health_note_timeout(struct transport *t, const struct query *query);
/* Ends the query with this status, once it is sure that the fault is not in our network. */
void health_give_up(struct transport *t, struct query *query, enum reply_status verdict);
/* Asks witnesses and releases held queries. Returns when to call it again. */
int64_t health_turn(struct transport *t);
