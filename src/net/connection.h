/* A TCP connection, as tcp.c and tcp_failure.c share it. */
#pragma once

#include "net/internal.h"

enum {
    DEPTH_MAX = 128 /* unanswered queries on one connection */
};

struct connection {
    struct transport *transport;
    struct peer *peer;
    struct budget *budgets[BUDGET_LEVELS]; /* that it counts in */
    struct stream *stream;
    struct list node, idle_node;
    struct list queries; /* in the order in which they were written */
    struct timer timer;  /* for connecting, and for idleness */
    struct buffer incoming;
    unsigned pending, written, answered;
    int64_t progress_us;
    uint16_t next_id;
    bool connected;
    bool transfer_given_up; /* so a message that nobody waits for may start a whole zone */
    bool alone;             /* carries one query only */
    bool retired;           /* takes no more queries */
};

static inline struct connection *connection_of(struct list *node)
{
    return CONTAINER_OF(node, struct connection, node);
}

/* query.c */
void connection_take_off(struct transport *t, struct query *query);

/* tcp_failure.c */
/* Frees the connection, and moves its queries to `orphans`. */
void connection_close(struct transport *t, struct connection *c, struct list *orphans);
void connection_close_idle(struct transport *t, struct connection *c);
void tcp_retry(struct transport *t, struct query *query, bool alone);
/* Whether the port is taken as closed for now. */
bool tcp_is_dead(const struct transport *t, const struct peer *peer);
