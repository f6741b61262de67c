/* The real link's TCP connections. Each is registered with the loop once, edge-triggered. */
#include <errno.h>
#include <netinet/tcp.h>
#include <stdlib.h>
#include <unistd.h>

#include "base/buffer.h"
#include "net/sockets.h"

enum {
    READS_MAX = 8
}; /* in a row, before other sockets have their turn */

struct stream {
    struct socket_link *link;
    struct event *event;
    void *owner;
    struct buffer unsent;
    bool connected;
    bool in_callback, closed; /* closed during the callback, which then frees it */
};

static void send_some(struct stream *stream, const char *data, size_t size, size_t *sent)
{
    ssize_t done = send(event_get_fd(stream->event), data, size, MSG_NOSIGNAL);
    *sent = done > 0 ? (size_t)done : 0; /* an error shows when the socket is read */
}

static void free_stream(struct stream *stream)
{
    int fd = event_get_fd(stream->event);
    event_free(stream->event);
    /* The server reads an orderly end. The reset after it leaves no TIME_WAIT socket at either
     * end, and stops a zone transfer at once. */
    shutdown(fd, SHUT_WR);
    setsockopt(fd, SOL_SOCKET, SO_LINGER, &(struct linger){1, 0}, sizeof(struct linger));
    close(fd);
    buffer_free(&stream->unsent);
    free(stream);
}

static void finish_connecting(struct stream *stream, int fd)
{
    const struct link_user *user = &stream->link->link.user;
    int cause = 0;
    getsockopt(fd, SOL_SOCKET, SO_ERROR, &cause, &(socklen_t){sizeof cause});
    if (cause) {
        user->on_closed(stream->owner);
        return;
    }
    stream->connected = true;
    user->on_connected(stream->owner);
}

static void receive(struct stream *stream, int fd, bool hung_up)
{
    struct socket_link *link = stream->link;
    for (int reads = 0; !stream->closed; reads++) {
        if (reads == READS_MAX) {
            event_add(stream->event, &(struct timeval){0, 1000});
            return;
        }
        ssize_t size = recv(fd, link->stream_data, sizeof link->stream_data, 0);
        if (size < 0 && errno == EAGAIN)
            return;
        if (size > 0)
            link->link.user.on_data(stream->owner, link->stream_data, (size_t)size);
        else if (size == 0 || errno != EINTR)
            link->link.user.on_closed(stream->owner);
        if (size > 0 && size < STREAM_READ_SIZE && !hung_up)
            return;
    }
}

static void on_ready(evutil_socket_t fd, short what, void *self)
{
    struct stream *stream = self;
    if (what & EV_TIMEOUT)
        event_remove_timer(stream->event);
    socket_note_receipt(stream->link);
    stream->in_callback = true;
    if (!stream->connected)
        finish_connecting(stream, fd);
    if (!stream->closed && stream->unsent.size) {
        size_t sent;
        send_some(stream, stream->unsent.data, stream->unsent.size, &sent);
        buffer_consume(&stream->unsent, sent);
    }
    if (what != EV_WRITE && what != (EV_WRITE | EV_ET))
        receive(stream, fd, what & (EV_CLOSED | EV_TIMEOUT));
    stream->in_callback = false;
    if (stream->closed)
        free_stream(stream);
}

enum send_result stream_connect(struct link *base, const struct address *to, void *owner,
                                struct stream **result)
{
    struct socket_link *link = socket_link_of(base);
    int fd = socket_open(link, to->family, SOCK_STREAM);
    if (fd < 0)
        return socket_send_result(errno);
    setsockopt(fd, IPPROTO_TCP, TCP_NODELAY, &(int){1}, sizeof(int));
    union socket_address target;
    socklen_t size = socket_address_set(&target, to, link->limits->port);
    if (connect(fd, &target.any, size) != 0 && errno != EINPROGRESS) {
        enum send_result failure = socket_send_result(errno);
        close(fd);
        return failure;
    }
    struct stream *stream = xmalloc(sizeof *stream);
    *stream = (struct stream){.link = link, .owner = owner};
    stream->event = event_new(link->base, fd, EV_READ | EV_WRITE | EV_CLOSED | EV_ET | EV_PERSIST,
                              on_ready, stream);
    if (!stream->event) {
        close(fd);
        free(stream);
        return SEND_LATER;
    }
    if (event_add(stream->event, NULL) != 0) {
        free_stream(stream);
        return SEND_LATER;
    }
    *result = stream;
    return SEND_DONE;
}

void stream_write(struct link *link, struct stream *stream, const void *data, size_t size)
{
    (void)link;
    size_t sent = 0;
    if (stream->connected && !stream->unsent.size)
        send_some(stream, data, size, &sent);
    buffer_add(&stream->unsent, (const char *)data + sent, size - sent);
}

void stream_close(struct link *link, struct stream *stream)
{
    (void)link;
    stream->closed = true;
    if (!stream->in_callback)
        free_stream(stream);
}
