/* How fast and from where the transport may send, and how long it waits. */
#pragma once

#include "dns/address.h"

enum {
    SCAN_PATIENCE_S = 900,
    SCAN_TRANSFERS = 3,
    OPERATOR_RATE_FACTOR = 10, /* times the rate of an address, unless it is given */
};

/* The longest matching prefix holds for each address in it. */
struct prefix_limit {
    struct prefix prefix;
    double rate;        /* queries a second; 0: no limit */
    unsigned in_flight; /* 0: the default */
    unsigned tcp;       /* connections; 0: the default */
};

/* It holds for all of the operator's addresses together. */
struct operator_limit {
    const char *name;
    double rate;  /* 0: no limit; negative: the default */
    unsigned tcp; /* 0: the default */
};

struct net_limits {
    double rate;          /* queries a second in all; 0: no limit */
    double server_rate;   /* to one address; 0: no limit */
    double operator_rate; /* to one operator; 0: no limit; negative: the default */
    uint32_t timeout_ms;
    unsigned tries;       /* sends per question; 0: as many as the measured loss calls for */
    unsigned tries_least; /* of those */
    unsigned transfers;   /* refused ones, of one address in ten minutes; 0: no limit */
    unsigned shards;      /* scans that share all limits but `rate`; at least 1 */
    unsigned shard;       /* this one's number among them */
    uint32_t night;       /* a number that changes daily, and turns who is asked for transfers */
    uint32_t outage_s;    /* how long to wait for our own network before giving up */
    uint32_t patience_s;  /* the same for a server; 0: its silence is a finding at once */
    bool puts_aside;      /* domains wait for a silent server; else their questions do */
    bool no_segmentation;
    uint16_t port; /* of every name server */
    bool has_source[FAMILY_COUNT];
    struct address source[FAMILY_COUNT];
    const struct prefix_limit *prefixes;
    size_t prefix_count;
    const struct operator_limit *operators;
    size_t operator_count;
};

#define NET_LIMITS_DEFAULT                                                                         \
    ((struct net_limits){.rate = 10000,                                                            \
                         .server_rate = 200,                                                       \
                         .operator_rate = -1,                                                      \
                         .timeout_ms = 3000,                                                       \
                         .shards = 1,                                                              \
                         .outage_s = 120,                                                          \
                         .port = 53})

/* What holds for the address, and for the operator, before shards divide it. */
struct prefix_limit limits_of_address(const struct net_limits *limits,
                                      const struct address *address);
struct operator_limit limits_of_operator(const struct net_limits *limits, const char *name);
