/* A link with no sockets and a clock that jumps to the next event. Runs repeat exactly. */
#pragma once

#include "base/buffer.h"
#include "net/link.h"

enum fake_tcp {
    FAKE_TCP_WORKS,
    FAKE_TCP_REFUSED,
    FAKE_TCP_FILTERED,       /* connections are never accepted */
    FAKE_TCP_MUTE,           /* accepts, and reads nothing */
    FAKE_TCP_HANGS_UP,       /* accepts, and closes at the first query */
    FAKE_TCP_ONE_QUERY,      /* hangs up after the first reply */
    FAKE_TCP_NO_PIPELINING,  /* ignores all but the first query of a write */
    FAKE_TCP_ONE_CONNECTION, /* refuses a second one */
};

/* One address: how it is reached, and what it has seen. */
struct fake_host {
    struct address address;
    uint32_t rtt_us;
    double limit;         /* UDP queries a second, with a burst of as many; the rest is dropped */
    bool limit_each_name; /* the limit holds for each name that is asked about */
    bool slip;            /* or answered with an empty, truncated reply */
    enum fake_tcp tcp;
    int64_t deaf_until_us;               /* it ignores UDP until then; since the start */
    int64_t away_from_us, away_until_us; /* it ignores everything */
    unsigned loss_percent;               /* of its path alone */
    bool port_closed;                    /* UDP queries earn an ICMP error */
    size_t ban_above;       /* queries in ten seconds, after which it is away for a minute */
    size_t connections_max; /* further ones are reset */
    /* Its queries and connections count there too, and that one's defences hold for it. */
    struct fake_host *group;

    size_t bans, resets, transfers;
    int64_t ban_window;
    size_t in_ban_window;
    size_t udp_queries, tcp_queries, limited;
    size_t connections, open, most_open;
    size_t most_per_second; /* in any one second of the clock */
    double tokens;
    int64_t tokens_us, second;
    size_t this_second;
};

struct fake_conditions {
    unsigned loss_percent;               /* of UDP queries */
    uint32_t rtt_min_us, rtt_max_us;     /* each address gets a round trip between these */
    uint32_t jitter_us;                  /* reorders replies */
    uint32_t cpu_per_packet_us;          /* the clock advances by this for each send and receipt */
    int64_t down_from_us, down_until_us; /* nothing gets through; since the start */
    bool down_without_route;
    enum fake_tcp firewall; /* how every TCP port seems to us, between these times */
    int64_t firewall_from_us, firewall_until_us;
    bool no_route[FAMILY_COUNT], black_hole[FAMILY_COUNT];
    unsigned dead_flow_percent; /* of the pairs of socket and address, which lose everything */
    unsigned refused_percent;   /* of our sends, as by a firewall on this machine */
    unsigned full_buffer_every; /* that many sends, one finds our buffer full */
};

struct fake_reply {
    struct buffer wire; /* empty: none */
    uint32_t delay_us;
    struct address source;
};

typedef void fake_server(void *context, const struct address *address, bool tcp,
                         const uint8_t *query, size_t size, struct fake_reply *reply);

struct link *fake_link_new(int64_t start_ms, fake_server *server, void *context);
struct fake_conditions *fake_link_conditions(struct link *link);
struct fake_host *fake_link_host(struct link *link, const char *text);

/* Moves to the next event and handles it. False if there is none. */
bool fake_link_step(struct link *link);

/* Since the start. */
int64_t fake_link_elapsed_us(struct link *link);
int64_t fake_link_cpu_us(struct link *link);
