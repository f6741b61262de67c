/* What the files of the transport share. */
#pragma once

#include "base/buffer.h"
#include "base/random.h"
#include "base/table.h"
#include "net/peer.h"
#include "net/transport.h"

enum {
    ID_BUCKETS = 65536,
    BATCH_MAX = 512, /* datagrams in one call of the link */
    WITNESSES = 4,
    ZONE_TURNS = 16384,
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
    int64_t first_sent_us, sent_before_us, sent_us;
    uint64_t first_order, order; /* of those sends, among all over UDP */
    int64_t struck_us;           /* the first strike */
    enum reply_status verdict;   /* while it is held */
    uint16_t id, size;           /* of the message */
    uint16_t sockets;            /* a bit for each that it listens on; with any, it is in `by_id` */
    uint8_t socket;              /* of the last send */
    uint8_t sends;               /* since it was last started afresh */
    uint8_t refused_sends;       /* of those, by this machine */
    uint8_t restarts;            /* for trouble that was ours */
    uint8_t strikes;             /* TCP failures that were the server's */
    bool awaits_turn, has_turn;  /* among its zone's queries to an address that paces zones */
    bool rationed, reached_server, transfer_allowed; /* of a zone transfer */
    bool in_flight, gating, last_try;
    bool calm;        /* was first sent while its address was lightly loaded */
    bool overtaken;   /* a later query on its connection has been answered */
    bool port_worked; /* for others, between its first strike and this send */
    bool after_stall; /* a fresh connection stalled on it and others */
};

/* The budget of a /24 or /48. */
struct prefix_budget {
    struct budget budget;
    struct address start;
    size_t peers;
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
    uint32_t turn;           /* how often it has changed */
    int64_t current_us, opened_us[LINK_SOCKETS_MAX];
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
    struct table prefixes;
    struct table silences; /* peers by the number of their silence */
    uint32_t silence_count;
    struct list ready; /* peers that may have something to send */
    struct pacer pacer;
    int64_t blocked_until_us; /* our own buffers were full */
    struct loss loss, background;

    struct wheel timeouts; /* of queries */
    struct wheel wakes;    /* of peers */
    struct wheel connection_timers, budget_wakes, presence_timers;
    struct arena arena; /* of queries and of operators' budgets */
    struct list spare;

    uint16_t next_id;
    struct query *by_id[ID_BUCKETS];
    int64_t zone_turns_us[ZONE_TURNS]; /* by a hash of address and domain; a clash only delays */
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

static inline bool is_witness(const struct query *query)
{
    return query->request->role == REQUEST_WITNESS;
}

static inline bool is_transfer(const struct query *query)
{
    return question_of(query)->form.type == TYPE_AXFR;
}

/* query.c. transport.c calls udp.c and tcp.c, these call health.c, that calls
 * presence.c, and all call query.c. */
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
/* Takes it out of every queue, and off the wire. */
void query_detach(struct transport *t, struct query *query);

/* transfers.c */
enum ration {
    RATION_GRANTED,
    RATION_WAIT, /* for those under way, which may turn out to be allowed */
    RATION_NONE,
};
enum ration transfers_admit(struct transport *t, struct query *query);
void transfers_end(struct query *query);

/* presence.c */
/* Over UDP. `sent_us` is the earliest time at which the answered send can have left. */
void presence_note_reply(struct transport *t, struct query *query, int64_t sent_us,
                         const uint8_t *wire);
void presence_note_foreign(struct transport *t, struct peer *peer);
void presence_note_timeout(struct transport *t, const struct query *query);
/* Has the control question asked, unless a later send was answered. Returns whether it is open. */
bool presence_doubt(struct transport *t, const struct query *query);
/* After a wait in vain: true if the address may be gone, and the query is no longer the caller's.
 */
bool presence_takes(struct transport *t, struct query *query);
/* Ends a query that was given up, once it is known what its silence means. */
void presence_conclude(struct transport *t, struct query *query);
void presence_expire(struct transport *t, struct peer *peer);
/* Ends what an absent address must not be sent. False while only the control question may go. */
bool presence_allows(struct transport *t, struct peer *peer);
/* The domain's first questions have had every try, and the address has never said a word. */
bool presence_is_hopeless(const struct transport *t, const struct query *query);
unsigned presence_tries(const struct transport *t, const struct query *query);
void presence_forget(struct transport *t, struct peer *peer);
unsigned presence_failures_to_close(const struct transport *t, const struct peer *peer);
bool presence_port_may_return(const struct transport *t, const struct peer *peer);
bool presence_port_is_closed(const struct transport *t, const struct peer *peer);

/* udp.c and udp_replies.c */
unsigned udp_socket_of(const struct transport *t, struct peer *peer); /* for its new queries */
void udp_unreachable(void *self, unsigned socket, const struct address *to, const uint8_t *quoted,
                     size_t size);
void udp_serve(struct transport *t, struct peer *peer);
void udp_flush(struct transport *t, enum family family);
void udp_receive(void *self, unsigned socket, const struct address *from, const uint8_t *wire,
                 size_t size);
void udp_expect(void *self, const uint16_t *ids, size_t count);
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
void health_free(struct transport *t);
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
