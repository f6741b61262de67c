/* How fast and from where the transport may send. */
#pragma once

#include "dns/address.h"

/* The longest matching prefix holds for each address in it. */
struct prefix_limit {
    struct prefix prefix;
    double rate;        /* queries a second; 0: no limit */
    unsigned in_flight; /* 0: the default */
    unsigned tcp;       /* connections; 0: the default */
};

struct net_limits {
    double rate;        /* queries a second in all; 0: no limit */
    double server_rate; /* to one address; 0: no limit */
    uint32_t timeout_ms;
    unsigned tries;    /* sends per question; 0: as many as the measured loss calls for */
    unsigned shards;   /* scans that share each server's limits; at least 1 */
    uint32_t outage_s; /* how long to wait for our own network before giving up */
    uint16_t port;     /* of every name server */
    bool has_source[FAMILY_COUNT];
    struct address source[FAMILY_COUNT];
    const struct prefix_limit *prefixes;
    size_t prefix_count;
};

#define NET_LIMITS_DEFAULT                                                                         \
    ((struct net_limits){.rate = 10000,                                                            \
                         .server_rate = 200,                                                       \
                         .timeout_ms = 3000,                                                       \
                         .shards = 1,                                                              \
                         .outage_s = 120,                                                          \
                         .port = 53})
