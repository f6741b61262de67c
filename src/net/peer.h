/* What the transport knows of one address. It does no I/O. */
#pragma once

#include "net/budget.h"
#include "net/limits.h"
#include "net/transport.h"

/* Whether the address is there. presence.c has the diagram. */
struct presence {
    enum presence_state {
        PRESENCE_UNHEARD,
        PRESENCE_DEAD,
        PRESENCE_THERE,
        PRESENCE_DOUBTED,
        PRESENCE_WATCHED, /* from here on, its silence is not settled */
        PRESENCE_AWAY,
        PRESENCE_LOST,
    } state;
    uint32_t silence;       /* the number of that silence, or 0 */
    int64_t since_us;       /* its start */
    int64_t back_us;        /* the end of the last one */
    int64_t proof_us;       /* the latest send over UDP that was answered */
    struct request control; /* a question that it is known to answer; the name is malloc's */
    bool control_is_good;   /* it is answered with no refusal, which a server might log */
    struct list held;       /* queries that wait for the control's fate */
    struct list node;       /* in its operator's `absent` */
    struct timer timer;

    /* Since the last reply. */
    unsigned timeouts;
    unsigned timeout_owners;              /* runs of those that belong to one domain */
    unsigned silent_domains;              /* that were asked everything and got nothing */
    uint64_t timeout_owner, silent_owner; /* numbers of domains */
    int64_t ignored_all_us;               /* when it was last seen to answer nobody */

    /* Of its TCP port. */
    unsigned connect_failures, mute_timeouts; /* in a row */
    int64_t tcp_answered_us;                  /* 0: never */
    int64_t tcp_failing_us;                   /* the first failure since then; 0: none */
    int64_t tcp_failed_us;                    /* the latest connection that was not accepted */
    int64_t tcp_closed_until_us;
};

struct peer {
    struct address address;
    struct list node;      /* in the transport's `ready` or `starved`, or a budget's `waiting` */
    struct list age_node;  /* in the order of last use */
    struct timer wake;     /* for the pacer, or the end of a TCP pause */
    size_t queries;        /* that point here */
    struct list udp_queue; /* not yet sent, resends first */
    unsigned in_flight, in_flight_max;

    struct budget *budgets[BUDGET_LEVELS]; /* the operator's is NULL until it is known */
    struct budget budget;
    bool raised; /* --limits allows it more than others */
    struct loss loss;
    struct presence presence;

    int64_t last_reply_us;   /* 0: never */
    int64_t timed_out_us;    /* when a wait for it last ended in vain */
    uint64_t answered_order; /* the latest send that it has answered */
    int64_t foreign_us;      /* when another address last replied in its place */
    bool answered_whole;     /* has sent a reply that was not truncated */
    uint32_t smooth_rtt_us, rtt_spread_us, least_rtt_us;
    uint64_t truncated_owners[4]; /* the latest */
    unsigned slips;               /* domains that a limiter has sent a truncated reply */
    bool zones_paced;             /* each zone's queries go slowly, and many zones at once */

    /* New queries avoid a source port whose path to this address seems to be bad. */
    uint32_t detour_turn;  /* of the pool, for which the next one holds */
    uint8_t detour;        /* sockets to go back from the pool's current one */
    int64_t path_reply_us; /* the last reply to that socket */

    struct {
        struct list queue;       /* may share a connection */
        struct list alone_queue; /* each needs a fresh one */
        struct list connections;
        unsigned depth;
        unsigned cap_excuses; /* connections in a row whose rejection was put down to a cap */
        int64_t paused_until_us, one_by_one_until_us;
        bool starved;
    } tcp;

    struct {
        struct list queue; /* not yet admitted */
        unsigned under_way;
        bool allowed; /* lately */
        bool first_window;
    } transfers;
};

void peer_init(struct peer *peer, const struct address *address, const struct net_limits *limits);

/* Makes the group, which may be NULL, one of its budgets. */
void peer_join(struct peer *peer, enum budget_level level, struct budget *group);

/* Whether it is so lightly loaded that a loss cannot be our doing. */
bool peer_is_calm(const struct peer *peer);

/* Returns whether the reply seems to have stood in a queue. */
bool peer_note_rtt(struct peer *peer, uint32_t rtt_us);

/* Tells its budgets of an answer, and returns how many of them lowered their rate. */
unsigned peer_note_answer(struct peer *peer, double lost, int64_t sent_us, double background,
                          int64_t now_us);

/* Tries that in place of lower rates. If the limit is not for each name, they soon fall again. */
void peer_pace_zones(struct peer *peer, int64_t now_us);

/* When one of its budgets last lowered its rate; 0 for never. */
int64_t peer_cut_us(const struct peer *peer);

/* Whether a truncated reply is this domain's first. One zone's may all be, at any rate. */
bool peer_note_truncated(struct peer *peer, uint64_t owner);

/* Sends for one question, if it answers at all. `loss` is that of the whole scan. */
unsigned peer_tries(const struct peer *peer, double loss);

/* How long to wait after send number `sends` of `tries`. */
int64_t peer_wait_us(const struct peer *peer, const struct net_limits *limits, unsigned sends,
                     unsigned tries, uint16_t jitter);
