/* Totals of the transport since it started. */
#pragma once

#include <stdint.h>

struct net_counters {
    uint64_t queries_udp, queries_tcp; /* every send */
    uint64_t replies;
    uint64_t resends;
    uint64_t lost;      /* questions that were answered only when sent again */
    uint64_t silent;    /* questions that were given up */
    uint64_t rate_cuts; /* times that an address's rate was lowered */
    uint64_t tcp_connections;
    uint64_t in_flight; /* now */
};
