/* Bounds the number and the life of HTTP connections. libevent limits neither: its time-out starts
 * anew with each byte, so a slow client could keep a connection for ever. */
#pragma once

#include <event2/http.h>

#include "base/list.h"
#include "base/table.h"

enum {
    HEADERS_SIZE_MAX = 16 * 1024, /* leaves room for the cookies of other sites on the same host */
    BODY_READ_MAX = 64 * 1024,    /* libevent itself refuses a larger body */
    HOLD_MAX_S = 30,              /* a reply may be held back this long; proxies wait 60 s */
};

struct connections {
    struct list open; /* the one that has gone longest without a request comes first */
    struct table by_handle;
};

/* Call it before `http` accepts anything. */
void connections_watch(struct connections *connections, struct evhttp *http);

/* A whole request has come, which earns its connection more time. */
void connections_renew(struct connections *connections, struct evhttp_request *request);

/* Call it after evhttp_free. */
void connections_free(struct connections *connections);
