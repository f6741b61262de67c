/* Gives each connection a deadline, and makes room for new ones. */
#include "web/connections.h"

#include <event2/buffer.h>
#include <event2/bufferevent.h>
#include <event2/event.h>
#include <stdlib.h>

#include "web/guard.h"

enum {
    CONNECTIONS_MAX = 512,      /* half of the usual limit on descriptors; DNS needs the rest */
    PEER_CONNECTIONS_MAX = 256, /* so that one peer cannot push out all others */
    FIRST_REQUEST_S = 10,
    NEXT_REQUEST_S = HOLD_MAX_S + 45, /* to wait for the reply, read it, and send another request */
};

struct connection {
    struct list node;
    struct connections *owner;
    struct bufferevent *stream;
    struct evhttp_connection *handle; /* NULL until it is adopted */
    struct event *timer;
    struct address peer;
    bool cut;
};

/* libevent then sees the connection fail, and cleans up as it does for any other. */
static void cut(struct connection *connection)
{
    shutdown(bufferevent_getfd(connection->stream), SHUT_RDWR);
    connection->cut = true;
}

/* libevent's limits miss a chunk's size line, and what is sent while a reply is on its way. */
static void on_input(struct evbuffer *input, const struct evbuffer_cb_info *change, void *context)
{
    if (change->n_added && evbuffer_get_length(input) > HEADERS_SIZE_MAX + BODY_READ_MAX)
        cut(context);
}

static void forget(struct evhttp_connection *handle, void *context)
{
    struct connection *connection = context;
    if (handle) {
        table_remove(&connection->owner->by_handle, &connection->handle, sizeof(void *));
        evbuffer_remove_cb(bufferevent_get_input(connection->stream), on_input, connection);
    }
    list_remove(&connection->node);
    event_free(connection->timer);
    free(connection);
}

static void make_room(struct connections *connections, const struct address *peer)
{
    struct connection *oldest = NULL, *peers_oldest = NULL;
    size_t count = 0, peers_count = 0;
    LIST_EACH (node, &connections->open) {
        struct connection *connection = CONTAINER_OF(node, struct connection, node);
        if (connection->cut || !connection->handle)
            continue;
        if (!count++)
            oldest = connection;
        if (address_equal(&connection->peer, peer) && !peers_count++)
            peers_oldest = connection;
    }
    if (peers_count > PEER_CONNECTIONS_MAX)
        cut(peers_oldest);
    else if (count > CONNECTIONS_MAX)
        cut(oldest);
}

/* libevent 2.1 has no hook for a new connection, but makes it the argument of the stream's
 * callbacks. There is none if it has given the connection up. */
static void adopt(struct connection *connection)
{
    void *handle = NULL;
    bufferevent_getcb(connection->stream, NULL, NULL, NULL, &handle);
    bufferevent_decref(connection->stream);
    if (!handle) {
        forget(NULL, connection);
        return;
    }
    connection->handle = handle;
    connection->peer = guard_client(&(struct web_options){0},
                                    guard_peer(evhttp_connection_get_addr(handle)), NULL);
    table_put(&connection->owner->by_handle, &connection->handle, sizeof(void *), connection);
    evbuffer_add_cb(bufferevent_get_input(connection->stream), on_input, connection);
    evhttp_connection_set_closecb(handle, forget, connection);
    evtimer_add(connection->timer, &(struct timeval){.tv_sec = FIRST_REQUEST_S});
    make_room(connection->owner, &connection->peer);
}

static void on_timer(evutil_socket_t fd, short what, void *context)
{
    struct connection *connection = context;
    (void)fd;
    (void)what;
    if (connection->handle)
        cut(connection);
    else
        adopt(connection);
}

static struct bufferevent *new_stream(struct event_base *base, void *context)
{
    struct connections *connections = context;
    /* From libevent 2.2 on, nothing but the stream closes the socket. */
    struct bufferevent *stream = bufferevent_socket_new(base, -1, BEV_OPT_CLOSE_ON_FREE);
    if (!stream)
        return NULL;
    struct connection *connection = xmalloc(sizeof *connection);
    *connection = (struct connection){
        .owner = connections, .stream = stream, .timer = evtimer_new(base, on_timer, connection)};
    list_push_back(&connections->open, &connection->node);
    bufferevent_incref(stream);
    event_active(connection->timer, EV_TIMEOUT, 0);
    return stream;
}

void connections_watch(struct connections *connections, struct evhttp *http)
{
    list_init(&connections->open);
    evhttp_set_bevcb(http, new_stream, connections);
    evhttp_set_max_headers_size(http, HEADERS_SIZE_MAX);
    evhttp_set_max_body_size(http, BODY_READ_MAX);
    evhttp_set_timeout(http, NEXT_REQUEST_S);
}

void connections_renew(struct connections *connections, struct evhttp_request *request)
{
    struct evhttp_connection *handle = evhttp_request_get_connection(request);
    struct connection *connection = table_get(&connections->by_handle, &handle, sizeof(void *));
    if (!connection)
        return;
    list_remove(&connection->node);
    list_push_back(&connections->open, &connection->node);
    evtimer_add(connection->timer, &(struct timeval){.tv_sec = NEXT_REQUEST_S});
}

void connections_free(struct connections *connections)
{
    LIST_EACH (node, &connections->open) {
        struct connection *unadopted = CONTAINER_OF(node, struct connection, node);
        bufferevent_decref(unadopted->stream);
        forget(NULL, unadopted);
    }
    table_free(&connections->by_handle);
}
