/* The real link's datagrams, sent and received in batches. */
#include <errno.h>
#include <linux/sock_diag.h>
#include <netinet/udp.h>
#include <unistd.h>

#include "net/sockets.h"

enum {
    BUFFER_BYTES = 8 << 20,
    REPLY_BYTES = 2304,      /* of buffer that the kernel charges for a reply, at most */
    SOCKET_ROOM_MAX = 16384, /* keeps a socket's IDs sparse */
    SEND_BATCH = 256,
    SEND_TRIES = 3,
    SEGMENTS_MAX = 64, /* the kernel's limit */
    READS_MAX = 512,   /* batches in a row: more than a buffer holds, yet no flood can hold us */
};

static void note_drops(struct udp_socket *socket, int fd)
{
    uint32_t memory[SK_MEMINFO_VARS] = {0};
    socklen_t size = sizeof memory;
    if (getsockopt(fd, SOL_SOCKET, SO_MEMINFO, memory, &size) == 0 &&
        memory[SK_MEMINFO_DROPS] != socket->drops) {
        socket->drops = memory[SK_MEMINFO_DROPS];
        socket->link->link.overflowed_us = socket->link->link.received_us;
    }
}

static struct address address_of(const union socket_address *from)
{
    return from->any.sa_family == AF_INET
               ? address_from_octets((const uint8_t *)&from->ipv4.sin_addr, 4)
               : address_from_octets((const uint8_t *)&from->ipv6.sin6_addr, 16);
}

/* The kernel queues each ICMP error with the datagram that it quotes. */
static void read_errors(struct udp_socket *socket, int fd)
{
    struct socket_link *link = socket->link;
    for (int reads = 0; reads < READS_MAX; reads++) {
        union socket_address to = {0};
        struct msghdr header = {
            .msg_name = &to, .msg_namelen = sizeof to, .msg_iov = link->vectors, .msg_iovlen = 1};
        ssize_t size = recvmsg(fd, &header, MSG_ERRQUEUE | MSG_DONTWAIT);
        if (size < 0)
            return;
        struct address address = address_of(&to);
        socket_note_receipt(link);
        link->link.user.on_unreachable(link->link.user.self, socket->index, &address,
                                       link->datagrams[0], (size_t)size);
    }
}

static void deliver(struct udp_socket *socket, int count)
{
    struct socket_link *link = socket->link;
    socket_note_receipt(link);
    uint16_t ids[RECEIVE_BATCH];
    for (int i = 0; i < count; i++)
        ids[i] = read_u16(link->datagrams[i]);
    if (link->link.user.expect)
        link->link.user.expect(link->link.user.self, ids, (size_t)count);
    for (int i = 0; i < count; i++) {
        const union socket_address *sender = &link->senders[i];
        struct address from = address_of(sender);
        link->headers[i].msg_hdr.msg_namelen = sizeof *sender;
        if (ntohs(sender->ipv4.sin_port) == link->limits->port)
            link->link.user.on_datagram(link->link.user.self, socket->index, &from,
                                        link->datagrams[i], link->headers[i].msg_len);
    }
}

static void on_readable(evutil_socket_t fd, short what, void *self)
{
    (void)what;
    struct udp_socket *socket = self;
    size_t total = 0;
    for (int reads = 0, count = RECEIVE_BATCH; count == RECEIVE_BATCH && reads < READS_MAX;
         reads++) {
        count = recvmmsg(fd, socket->link->headers, RECEIVE_BATCH, MSG_DONTWAIT, NULL);
        if (count > 0) {
            deliver(socket, count);
            total += (size_t)count;
        } else if (errno != EAGAIN || !reads) {
            count = errno == EAGAIN ? 0 : RECEIVE_BATCH; /* replies may stand behind the error */
            read_errors(socket, fd);
        }
    }
    if (total >= socket->link->link.socket_room / 4)
        note_drops(socket, fd);
}

void udp_socket_close(struct udp_socket *socket)
{
    if (!socket->event)
        return;
    int fd = event_get_fd(socket->event);
    event_free(socket->event);
    close(fd);
    socket->event = NULL;
}

static void prepare_receiving(struct socket_link *link)
{
    for (size_t i = 0; i < RECEIVE_BATCH; i++) {
        link->vectors[i] = (struct iovec){link->datagrams[i], DATAGRAM_MAX};
        link->headers[i].msg_hdr = (struct msghdr){.msg_name = &link->senders[i],
                                                   .msg_namelen = sizeof link->senders[i],
                                                   .msg_iov = &link->vectors[i],
                                                   .msg_iovlen = 1};
    }
}

bool udp_socket_open(struct socket_link *link, enum family family, unsigned index)
{
    int fd = socket_open(link, family, SOCK_DGRAM);
    if (fd < 0)
        return false;
    int bytes = BUFFER_BYTES;
    socklen_t size = sizeof bytes;
    setsockopt(fd, family == FAMILY_IPV4 ? IPPROTO_IP : IPPROTO_IPV6,
               family == FAMILY_IPV4 ? IP_RECVERR : IPV6_RECVERR, &(int){1}, size);
    setsockopt(fd, SOL_SOCKET, SO_SNDBUF, &bytes, size);
    if (setsockopt(fd, SOL_SOCKET, SO_RCVBUFFORCE, &bytes, size) != 0)
        setsockopt(fd, SOL_SOCKET, SO_RCVBUF, &bytes, size);
    getsockopt(fd, SOL_SOCKET, SO_RCVBUF, &bytes, &size);
    link->link.socket_room = (unsigned)MIN_OF(MAX_OF(bytes / REPLY_BYTES, 1), SOCKET_ROOM_MAX);

    struct udp_socket *socket = &link->sockets[family][index];
    struct event *event = event_new(link->base, fd, EV_READ | EV_PERSIST, on_readable, socket);
    if (!event || event_add(event, NULL) != 0) {
        if (event)
            event_free(event);
        close(fd);
        errno = ENOMEM;
        return false;
    }
    udp_socket_close(socket);
    *socket = (struct udp_socket){link, event, index, 0};
    prepare_receiving(link);
    return true;
}

/* One call of sendmmsg. A message holds one datagram, or several that the kernel cuts apart. */
struct sending {
    struct mmsghdr headers[SEND_BATCH];
    union socket_address targets[SEND_BATCH];
    union {
        char bytes[CMSG_SPACE(sizeof(uint16_t))];
        size_t alignment;
    } controls[SEND_BATCH];
    struct iovec vectors[SEND_BATCH];
    uint8_t runs[SEND_BATCH]; /* datagrams in each message */
    unsigned count;
};

/* How many datagrams from the first can go as segments: equal sizes, and then one shorter, all
 * end to end in memory. */
static size_t run_length(const struct datagram *datagrams, size_t count)
{
    size_t run = 1;
    while (run < MIN_OF(count, SEGMENTS_MAX) && datagrams[run].to == datagrams->to &&
           datagrams[run - 1].size == datagrams->size && datagrams[run].size <= datagrams->size &&
           datagrams[run].data == datagrams[run - 1].data + datagrams->size)
        run++;
    return run;
}

static void pack(const struct socket_link *link, struct sending *out,
                 const struct datagram *datagrams, size_t count, bool segments)
{
    out->count = 0;
    for (size_t at = 0, run; at < count && out->count < SEND_BATCH; at += run, out->count++) {
        run = segments ? run_length(datagrams + at, count - at) : 1;
        out->runs[out->count] = (uint8_t)run;
        out->vectors[out->count] =
            (struct iovec){(void *)datagrams[at].data,
                           (run - 1) * datagrams[at].size + datagrams[at + run - 1].size};
        union socket_address *target = &out->targets[out->count];
        struct msghdr *header = &out->headers[out->count].msg_hdr;
        *header = (struct msghdr){
            .msg_name = target,
            .msg_namelen = socket_address_set(target, datagrams[at].to, link->limits->port),
            .msg_iov = &out->vectors[out->count],
            .msg_iovlen = 1,
        };
        if (run == 1)
            continue;
        header->msg_control = memset(&out->controls[out->count], 0, sizeof out->controls[0]);
        header->msg_controllen = sizeof out->controls[0];
        struct cmsghdr *control = header->msg_control;
        control->cmsg_level = SOL_UDP;
        control->cmsg_type = UDP_SEGMENT;
        control->cmsg_len = CMSG_LEN(sizeof(uint16_t));
        memcpy(CMSG_DATA(control), &datagrams[at].size, sizeof(uint16_t));
    }
}

void udp_sockets_send(struct link *base, unsigned index, struct datagram *datagrams, size_t count)
{
    struct socket_link *link = socket_link_of(base);
    const struct udp_socket *socket = &link->sockets[datagrams->to->family][index];
    struct sending out;
    bool singly = false; /* segments have just failed: is it the address, or the offload? */
    while (count) {
        pack(link, &out, datagrams, singly ? 1 : count, !link->no_segmentation);
        errno = EAFNOSUPPORT;
        int sent = -1;
        /* An ICMP error about some earlier datagram fails one call, whatever that sends. */
        for (int tries = 0; socket->event && sent < 0 && tries < SEND_TRIES; tries++)
            sent = sendmmsg(event_get_fd(socket->event), out.headers, out.count, 0);
        size_t done = 0;
        for (int i = 0; i < sent; i++)
            done += out.runs[i];
        link->no_segmentation |= singly && sent > 0;
        enum send_result result = sent > 0 ? SEND_DONE : socket_send_result(errno);
        size_t first_run = out.runs[0];
        singly =
            sent <= 0 && first_run > 1 && (errno == EIO || errno == EINVAL || errno == EOPNOTSUPP);
        if (sent <= 0 && !singly)
            done = result == SEND_LATER ? count : first_run;
        for (size_t i = 0; i < done; i++)
            datagrams[i].result = result;
        datagrams += done;
        count -= done;
    }
}
