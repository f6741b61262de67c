/* The AS data that CONNECTIVITY03 and CONNECTIVITY04 have in common. */
#include "checks/connectivity/connectivity.h"

const struct origin **origins_of(struct check *c, struct servers servers)
{
    const struct origin **origins = arena_alloc(c->scratch, servers.count * sizeof(void *));
    bool available = true;
    for (size_t i = 0; i < servers.count; i++) {
        origins[i] = check_origin(c, &servers.at[i]->address);
        available &= origins[i]->status != ORIGIN_UNAVAILABLE;
    }
    if (c->waiting)
        return NULL;
    if (!available)
        check_skip(c, "no source of AS data");
    return available ? origins : NULL;
}

void origins_report(struct check *c, const struct server *server, const struct origin *origin)
{
    if (origin->raw)
        REPORT(c, TAG_ASN_INFOS_RAW, arg_text("data", origin->raw),
               arg_address("ns_ip", &server->address));
    REPORT(c, TAG_ASN_INFOS_ANNOUNCE_IN, arg_address("ns_ip", &server->address),
           arg_text("prefix", origin->prefix_text));
}
