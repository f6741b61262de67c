/* The real link's set-up, its clock, and the turns of the loop. */
#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <time.h>
#include <unistd.h>

#include "net/sockets.h"

enum {
    DESCRIPTORS_WANTED = 16384,
    DESCRIPTORS_SPARE = 6, /* for files that are opened later */
    STREAMS_MAX = 8192,    /* well within the range of local ports */
    /* Under load, turns are at least this far apart. Waking for every few packets would cost
     * more than the packets do, and would leave nothing to send in batches. */
    TURN_GAP_US = 2000,
};

static int64_t clock_us(clockid_t clock)
{
    struct timespec now;
    clock_gettime(clock, &now);
    return (int64_t)now.tv_sec * 1000000 + now.tv_nsec / 1000;
}

static int64_t now_us(struct link *link)
{
    (void)link;
    return clock_us(CLOCK_MONOTONIC);
}

static int64_t wall_ms(struct link *link)
{
    (void)link;
    return clock_us(CLOCK_REALTIME) / 1000;
}

static void wake_at(struct link *base, int64_t at_us)
{
    struct socket_link *link = socket_link_of(base);
    if (at_us >= link->turn_due_us)
        return;
    link->turn_due_us = at_us;
    /* Even with no delay, the loop polls the sockets and runs their callbacks first. */
    int64_t delay_us = MAX_OF(at_us - now_us(base), 0);
    event_base_update_cache_time(link->base);
    evtimer_add(link->turn, (&(struct timeval){delay_us / 1000000, delay_us % 1000000}));
}

void socket_note_receipt(struct socket_link *link)
{
    link->link.received_us = now_us(&link->link);
    if (!link->received)
        event_active(link->turn, EV_TIMEOUT, 0);
    link->received = true;
}

static void on_turn(evutil_socket_t fd, short what, void *self)
{
    (void)fd, (void)what;
    struct socket_link *link = self;
    bool received = link->received;
    evtimer_del(link->turn);
    link->turn_due_us = INT64_MAX;
    link->received = false;
    link->link.on_turn(link->link.turn_context);
    int64_t early_us = link->turned_us + TURN_GAP_US - now_us(&link->link);
    if (received && early_us > 0 && link->link.busy)
        nanosleep(&(struct timespec){0, 1000 * early_us}, NULL);
    link->turned_us = now_us(&link->link);
}

socklen_t socket_address_set(union socket_address *out, const struct address *address,
                             uint16_t port)
{
    if (address->family == FAMILY_IPV4) {
        out->ipv4 = (struct sockaddr_in){.sin_family = AF_INET, .sin_port = htons(port)};
        memcpy(&out->ipv4.sin_addr, address->octets, 4);
        return sizeof out->ipv4;
    }
    out->ipv6 = (struct sockaddr_in6){.sin6_family = AF_INET6, .sin6_port = htons(port)};
    memcpy(&out->ipv6.sin6_addr, address->octets, 16);
    return sizeof out->ipv6;
}

int socket_open(const struct socket_link *link, enum family family, int type)
{
    int on = 1;
    int fd =
        socket(family == FAMILY_IPV4 ? AF_INET : AF_INET6, type | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
    if (fd < 0)
        return -1;
    if (family == FAMILY_IPV6)
        setsockopt(fd, IPPROTO_IPV6, IPV6_V6ONLY, &on, sizeof on);
    if (!link->limits->has_source[family])
        return fd; /* the kernel picks a random port at the first send */
    if (type == SOCK_STREAM)
        setsockopt(fd, IPPROTO_IP, IP_BIND_ADDRESS_NO_PORT, &on, sizeof on);
    union socket_address source;
    socklen_t size = socket_address_set(&source, &link->limits->source[family], 0);
    if (bind(fd, &source.any, size) == 0)
        return fd;
    int cause = errno;
    close(fd);
    errno = cause;
    return -1;
}

enum send_result socket_send_result(int error_number)
{
    switch (error_number) {
    case EAGAIN:
    case EINTR:
    case ENOBUFS:
    case ENOMEM:
    case EMFILE:
    case ENFILE:
    case EADDRINUSE:
        return SEND_LATER;
    default:
        return SEND_NO_ROUTE;
    }
}

static void renew(struct link *link, enum family family, unsigned index)
{
    udp_socket_open(socket_link_of(link), family, index); /* on failure the old one stays */
}

static void link_free(struct link *base)
{
    struct socket_link *link = socket_link_of(base);
    for (int family = 0; family < FAMILY_COUNT; family++)
        for (unsigned i = 0; i < LINK_SOCKETS_MAX; i++)
            udp_socket_close(&link->sockets[family][i]);
    if (link->turn)
        event_free(link->turn);
    free(link);
}

/* Raises the limit as far as is useful and allowed. */
static size_t free_descriptors(void)
{
    struct rlimit limit = {0};
    getrlimit(RLIMIT_NOFILE, &limit);
    struct rlimit raised = {MIN_OF(limit.rlim_max, DESCRIPTORS_WANTED), limit.rlim_max};
    if (raised.rlim_cur > limit.rlim_cur && setrlimit(RLIMIT_NOFILE, &raised) == 0)
        limit = raised;
    size_t count = MIN_OF(limit.rlim_cur, DESCRIPTORS_WANTED), low = MIN_OF(count, 256);
    for (size_t fd = 0; fd < low; fd++)
        count -= fcntl((int)fd, F_GETFD) >= 0;
    return count;
}

static bool open_sockets(struct socket_link *link, struct error *error)
{
    size_t descriptors = free_descriptors();
    if (descriptors < FAMILY_COUNT + 2)
        return error_set(error, "the limit on open files is too low; raise it with ulimit -n");
    link->link.sockets = (unsigned)MIN_OF(MAX_OF(descriptors / 16, 1), LINK_SOCKETS_MAX);
    descriptors -= (size_t)FAMILY_COUNT * link->link.sockets;
    descriptors -= MIN_OF(descriptors - 1, MAX_OF(DESCRIPTORS_SPARE, descriptors / 4));
    link->link.streams_max = MIN_OF(descriptors, STREAMS_MAX);
    for (int family = 0; family < FAMILY_COUNT; family++) {
        for (unsigned i = 0; i < link->link.sockets; i++) {
            if (udp_socket_open(link, family, i) || errno == EAFNOSUPPORT)
                continue;
            if (!link->limits->has_source[family])
                return error_set(error, "cannot open a socket: %s", strerror(errno));
            char text[ADDRESS_TEXT_SIZE];
            address_to_text(&link->limits->source[family], text);
            return error_set(error, "cannot send from %s: %s", text, strerror(errno));
        }
    }
    return true;
}

struct link *socket_link_new(struct event_base *base, const struct net_limits *limits,
                             struct error *error)
{
    static const struct link_ops ops = {now_us,           wall_ms,      wake_at,
                                        udp_sockets_send, renew,        stream_connect,
                                        stream_write,     stream_close, link_free};
    struct socket_link *link = xcalloc(1, sizeof *link);
    link->link.ops = &ops;
    link->link.socket_room = 1;
    link->base = base;
    link->limits = limits;
    link->no_segmentation = limits->no_segmentation;
    link->turn = evtimer_new(base, on_turn, link);
    link->turn_due_us = INT64_MAX;
    if (link->turn ? open_sockets(link, error) : error_set(error, "out of memory"))
        return &link->link;
    link_free(&link->link);
    return NULL;
}
