/* Packets, streams and the clock: all that the transport needs from the world. The real link is
 * sockets under libevent (socket_link.h); the tests have a fake one. */
#pragma once

#include "dns/address.h"

enum {
    LINK_SOCKETS_MAX = 16
}; /* UDP sockets of each family */

struct link;
struct stream; /* one TCP connection; the link's own type */

struct datagram {
    const struct address *to;
    const uint8_t *data;
    uint16_t size;
    enum send_result {
        SEND_DONE,
        SEND_LATER,    /* our buffers are full, or we lack a descriptor or a port */
        SEND_NO_ROUTE, /* this machine cannot send to the address */
    } result;
};

/* How the link calls its user. It never does so from within one of the link's own functions. */
struct link_user {
    void *self;
    void (*on_datagram)(void *self, unsigned socket, const struct address *from,
                        const uint8_t *data, size_t size);
    /* An ICMP error about a datagram to `to`, with as much of its content as it quotes. */
    void (*on_unreachable)(void *self, unsigned socket, const struct address *to,
                           const uint8_t *quoted, size_t size);
    void (*on_connected)(void *owner);
    void (*on_data)(void *owner, const uint8_t *data, size_t size);
    /* The stream has ended. The user must still close it. */
    void (*on_closed)(void *owner);
    /* Datagrams with these IDs are about to be delivered. It is only a hint, and may be NULL. */
    void (*expect)(void *self, const uint16_t *ids, size_t count);
};

struct link_ops {
    int64_t (*now_us)(struct link *link);  /* monotonic */
    int64_t (*wall_ms)(struct link *link); /* since 1970 */
    /* Has `on_turn` called by then. It is also called after anything was received. Before each
     * turn, the link delivers all that had arrived by the end of the turn before. */
    void (*wake_at)(struct link *link, int64_t at_us);
    /* Sends to one family from one socket, and sets each `result`. */
    void (*send)(struct link *link, unsigned socket, struct datagram *datagrams, size_t count);
    /* Gives an idle socket a new random port. */
    void (*renew)(struct link *link, enum family family, unsigned socket);
    enum send_result (*connect)(struct link *link, const struct address *to, void *owner,
                                struct stream **stream);
    void (*write)(struct link *link, struct stream *stream, const void *data, size_t size);
    void (*close)(struct link *link, struct stream *stream);
    void (*free)(struct link *link);
};

struct link {
    const struct link_ops *ops;
    unsigned sockets;      /* of each family */
    unsigned socket_room;  /* replies that one socket's buffer holds */
    int64_t received_us;   /* when what is being delivered was read */
    int64_t overflowed_us; /* when we last dropped datagrams for lack of room */
    size_t streams_max;    /* what the limit on descriptors allows */
    bool busy; /* set by the user: so much is under way that batches matter more than delay */
    struct link_user user;
    void (*on_turn)(void *context);
    void *turn_context;
};
