/* Sets up and takes down the listener, the engine, the tests and the result files. */
#include "web/server.h"

#include <errno.h>
#include <event2/event.h>
#include <event2/listener.h>
#include <netinet/in.h>
#include <netinet/tcp.h>
#include <stdlib.h>

#include "web/connections.h"
#include "web/routes.h"

enum {
    ALL_METHODS = 0xffff, /* so that the routes refuse them, and say why */
    BACKLOG = 256,        /* a burst of that many connections need not be sent again */
};

struct web_server {
    struct evhttp *http;
    struct evconnlistener *listener;
    struct event *tick;
    struct connections connections;
    struct tests tests;
    struct result_files *results;
    struct searcher *searcher;
};

union endpoint {
    struct sockaddr any;
    struct sockaddr_in ipv4;
    struct sockaddr_in6 ipv6;
};

static void on_request(struct evhttp_request *request, void *context)
{
    struct web_server *server = context;
    connections_renew(&server->connections, request);
    routes_serve(&(struct call){.request = request,
                                .tests = &server->tests,
                                .results = server->results,
                                .searcher = server->searcher});
}

static void on_tick(evutil_socket_t fd, short what, void *context)
{
    struct web_server *server = context;
    (void)fd;
    (void)what;
    tests_tick(&server->tests);
    evconnlistener_enable(server->listener);
}

/* With no descriptor left the loop would spin, so the listener rests until the next tick. */
static void on_accept_failed(struct evconnlistener *listener, void *context)
{
    (void)context;
    say("cannot accept a connection: %s", strerror(errno));
    evconnlistener_disable(listener);
}

static bool listen_on(struct web_server *server, struct event_base *base,
                      const struct web_options *options, struct error *error)
{
    union endpoint at = {.ipv6 = {.sin6_family = AF_INET6, .sin6_port = htons(options->port)}};
    bool ipv4 = options->address.family == FAMILY_IPV4;
    if (ipv4)
        at.ipv4 = (struct sockaddr_in){.sin_family = AF_INET, .sin_port = htons(options->port)};
    memcpy(ipv4 ? (void *)&at.ipv4.sin_addr : (void *)&at.ipv6.sin6_addr, options->address.octets,
           address_size(&options->address));
    server->listener = evconnlistener_new_bind(
        base, NULL, NULL, LEV_OPT_REUSEABLE | LEV_OPT_CLOSE_ON_FREE | LEV_OPT_CLOSE_ON_EXEC,
        BACKLOG, &at.any, ipv4 ? sizeof at.ipv4 : sizeof at.ipv6);
    if (!server->listener) {
        const char *why = strerror(errno);
        char text[ADDRESS_TEXT_SIZE];
        address_to_text(&options->address, text);
        return error_set(error, "cannot listen on %s port %u: %s", text, options->port, why);
    }
    /* Connections inherit it. The tail of a long reply then does not wait for an ACK. */
    setsockopt(evconnlistener_get_fd(server->listener), IPPROTO_TCP, TCP_NODELAY, &(int){1},
               sizeof(int));
    evconnlistener_set_error_cb(server->listener, on_accept_failed);
    evhttp_bind_listener(server->http, server->listener);
    return true;
}

struct web_server *web_server_new(struct event_base *base, const struct settings *settings,
                                  const struct web_options *options, const char *const *results,
                                  size_t result_count, struct error *error)
{
    struct web_server *server = xcalloc(1, sizeof *server);
    server->http = evhttp_new(base);
    connections_watch(&server->connections, server->http);
    evhttp_set_allowed_methods(server->http, ALL_METHODS);
    evhttp_set_gencb(server->http, on_request, server);
    server->tick = event_new(base, -1, EV_PERSIST, on_tick, server);
    event_add(server->tick, &(struct timeval){.tv_sec = 1});

    bool good = tests_init(&server->tests, base, settings, options, error) &&
                listen_on(server, base, options, error);
    if (good && result_count) {
        server->results =
            result_files_open(results, result_count, settings->plan.now_s, options, error);
        server->searcher = server->results ? searcher_new(base, server->results, error) : NULL;
        good = server->searcher;
    }
    if (good)
        return server;
    web_server_free(server);
    return NULL;
}

uint16_t web_server_port(const struct web_server *server)
{
    union endpoint at = {0};
    getsockname(evconnlistener_get_fd(server->listener), &at.any, &(socklen_t){sizeof at});
    return ntohs(at.any.sa_family == AF_INET ? at.ipv4.sin_port : at.ipv6.sin6_port);
}

void web_server_free(struct web_server *server)
{
    if (!server)
        return;
    tests_free(&server->tests);
    searcher_free(server->searcher);
    evhttp_free(server->http);
    connections_free(&server->connections);
    result_files_close(server->results);
    event_free(server->tick);
    free(server);
}
