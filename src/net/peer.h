/* What the transport knows of one address, and how fast it may be asked. It does no I/O. */
#pragma once

#include "base/wheel.h"
#include "net/limits.h"

enum {
    US_PER_S = 1000000
};

/* Spaces events evenly, so that no second holds more than the rate. */
struct pacer {
    double next_us;
};

/* The share of questions that were answered only when sent again. */
struct loss {
    double lost, answered;
};

struct peer {
    struct address address;
    struct list node;      /* in the transport's `ready` or `starved` list */
    struct list age_node;  /* in the order of last use */
    struct timer wake;     /* for the pacer, or the end of a TCP pause */
    size_t queries;        /* that point here */
    struct list udp_queue; /* not yet sent, resends first */
    unsigned in_flight, in_flight_max;

    double ceiling; /* queries a second; 0: no limit */
    struct pacer pacer;
    double cut_rate; /* what the rate was last lowered to; 0: it is at the ceiling */
    int64_t cut_us;
    int64_t second_us; /* start of the second that `sent` counts */
    unsigned sent, sent_before;
    struct loss epoch; /* since the last cut */
    struct loss loss;

    int64_t last_reply_us;   /* 0: never */
    uint64_t answered_order; /* the latest send that it has answered */
    int64_t foreign_us;      /* when another address last replied in its place */
    int64_t away_us;         /* when it was last seen to have stopped answering everyone */
    bool answered_whole;     /* has sent a reply that was not truncated */
    uint32_t smooth_rtt_us, rtt_spread_us, least_rtt_us;
    unsigned timeouts;       /* since the last reply */
    unsigned timeout_owners; /* runs of those that belong to one domain */
    unsigned silent_domains; /* that were asked everything and got nothing, since the last reply */
    uint64_t timeout_owner, silent_owner; /* numbers of domains */
    uint64_t truncated_owners[4];         /* the latest */

    struct {
        struct list queue;       /* may share a connection */
        struct list alone_queue; /* each needs a fresh one */
        struct list connections;
        unsigned count, count_max, depth;
        unsigned connect_failures, mute_timeouts; /* in a row */
        int64_t answered_us;                      /* 0: never */
        int64_t failing_us;                       /* the first failure since then; 0: none */
        int64_t failed_us;                        /* the latest connection that was not accepted */
        int64_t closed_until_us, paused_until_us, one_by_one_until_us;
        bool starved;
    } tcp;
};

/* When the pacer next allows an event; at or before `now_us` means now. */
int64_t pacer_ready_us(const struct pacer *pacer, double rate, int64_t now_us);
void pacer_take(struct pacer *pacer, double rate, int64_t now_us);

void loss_add(struct loss *loss, bool lost, double memory);

/* With no evidence it is pessimistic. */
double loss_share(const struct loss *loss);

void peer_init(struct peer *peer, const struct address *address, const struct net_limits *limits);

/* Queries a second for now; 0: no limit. */
double peer_rate(struct peer *peer, int64_t now_us);

/* Counts a send. True if the address is so lightly loaded that a loss cannot be our doing. */
bool peer_note_send(struct peer *peer, double rate, int64_t now_us);

/* Returns whether the reply seems to have stood in a queue. */
bool peer_note_rtt(struct peer *peer, uint32_t rtt_us);
void peer_note_reply(struct peer *peer, int64_t now_us);

/* These two return whether they lowered the rate. `background` is the loss that every path has. */
bool peer_note_outcome(struct peer *peer, bool lost, int64_t sent_us, double background,
                       int64_t now_us);
bool peer_note_timeout(struct peer *peer, uint64_t owner, int64_t sent_us, int64_t now_us);

/* Whether a truncated reply is this domain's first. One zone's may all be, at any rate. */
bool peer_note_truncated(struct peer *peer, uint64_t owner);

/* A domain was asked everything, and nothing has come from the address since. */
void peer_note_silent_domain(struct peer *peer, uint64_t owner);
bool peer_is_dead(const struct peer *peer);

/* Sends for one question. `loss` is that of the whole scan. */
unsigned peer_tries(const struct peer *peer, const struct net_limits *limits, double loss);

/* How long to wait after send number `sends` of `tries`. */
int64_t peer_wait_us(const struct peer *peer, const struct net_limits *limits, unsigned sends,
                     unsigned tries, uint16_t jitter);
