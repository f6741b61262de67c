/* What the files of the real link share. */
#pragma once

#include <event2/event.h>
#include <netinet/in.h>

#include "net/socket_link.h"

enum {
    RECEIVE_BATCH = 64,
    DATAGRAM_MAX = 4096 + 512, /* more than any size that we offer with EDNS */
    STREAM_READ_SIZE = 32768,
};

union socket_address {
    struct sockaddr any;
    struct sockaddr_in ipv4;
    struct sockaddr_in6 ipv6;
};

struct udp_socket {
    struct socket_link *link;
    struct event *event; /* NULL: not open */
    unsigned index;
    uint32_t drops;
};

struct socket_link {
    struct link link;
    struct event_base *base;
    const struct net_limits *limits;
    struct event *turn;
    int64_t turn_due_us; /* INT64_MAX: not set */
    int64_t turned_us;
    bool received; /* since the last turn */
    bool no_segmentation;
    struct udp_socket sockets[FAMILY_COUNT][LINK_SOCKETS_MAX];

    struct mmsghdr headers[RECEIVE_BATCH];
    struct iovec vectors[RECEIVE_BATCH];
    union socket_address senders[RECEIVE_BATCH];
    uint8_t datagrams[RECEIVE_BATCH][DATAGRAM_MAX];
    uint8_t stream_data[STREAM_READ_SIZE];
};

static inline struct socket_link *socket_link_of(struct link *link)
{
    return CONTAINER_OF(link, struct socket_link, link);
}

/* socket_link.c */
socklen_t socket_address_set(union socket_address *out, const struct address *address,
                             uint16_t port);
/* A non-blocking socket, bound to the source address if there is one; else -1 with errno set. */
int socket_open(const struct socket_link *link, enum family family, int type);
/* Call it before anything is delivered to the user. */
void socket_note_receipt(struct socket_link *link);
/* What a failed send or connect means. */
enum send_result socket_send_result(int error_number);

/* socket_udp.c */
bool udp_socket_open(struct socket_link *link, enum family family, unsigned index);
void udp_socket_close(struct udp_socket *socket);
void udp_sockets_send(struct link *base, unsigned index, struct datagram *datagrams, size_t count);

/* socket_tcp.c */
enum send_result stream_connect(struct link *base, const struct address *to, void *owner,
                                struct stream **result);
void stream_write(struct link *link, struct stream *stream, const void *data, size_t size);
void stream_close(struct link *link, struct stream *stream);
