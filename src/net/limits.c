/* Finds the limits of an address or an operator. */
#include "net/limits.h"

#include <string.h>

enum {
    IN_FLIGHT_MIN = 16,
    IN_FLIGHT_UNLIMITED = 4096,
    ADDRESS_CONNECTIONS = 4, /* BIND and NSD allow 100 to 150 for all their clients together */
    OPERATOR_CONNECTIONS = 128,
};

#define IN_FLIGHT_S 0.64 /* the cap on queries in flight is this much of the rate */

struct prefix_limit limits_of_address(const struct net_limits *limits,
                                      const struct address *address)
{
    struct prefix_limit limit = {.rate = limits->server_rate};
    for (size_t i = 0; i < limits->prefix_count; i++) {
        const struct prefix_limit *each = &limits->prefixes[i];
        if (each->prefix.bits >= limit.prefix.bits && prefix_contains(&each->prefix, address))
            limit = *each;
    }
    if (!limit.in_flight)
        limit.in_flight = limit.rate > 0 ? (unsigned)MAX_OF(IN_FLIGHT_MIN, limit.rate * IN_FLIGHT_S)
                                         : IN_FLIGHT_UNLIMITED;
    if (!limit.tcp)
        limit.tcp = ADDRESS_CONNECTIONS;
    return limit;
}

struct operator_limit limits_of_operator(const struct net_limits *limits, const char *name)
{
    struct operator_limit limit = {name, -1, 0};
    for (size_t i = 0; i < limits->operator_count; i++)
        if (!strcmp(limits->operators[i].name, name))
            limit = limits->operators[i];
    if (limit.rate < 0)
        limit.rate = limits->operator_rate < 0 ? OPERATOR_RATE_FACTOR * limits->server_rate
                                               : limits->operator_rate;
    if (!limit.tcp)
        limit.tcp = limit.rate > 0 ? OPERATOR_CONNECTIONS : UINT16_MAX;
    return limit;
}
