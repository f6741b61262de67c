/* The real link: UDP and TCP sockets on a libevent loop. */
#pragma once

#include "net/limits.h"
#include "net/link.h"

struct event_base;

/* Free it through its `ops`. The base and the limits must outlive it. A family that this machine
 * lacks is no error: sending to it gives SEND_NO_ROUTE. */
struct link *socket_link_new(struct event_base *base, const struct net_limits *limits,
                             struct error *error);
