/* CONNECTIVITY04: in each address family, the name servers are in more than one prefix. */
#include "checks/address/address.h"
#include "checks/connectivity/connectivity.h"
#include "checks/tally.h"

static const struct {
    enum tag same, different, single;
} tags[FAMILY_COUNT] = {
    [FAMILY_IPV4] = {TAG_CN04_IPV4_SAME_PREFIX, TAG_CN04_IPV4_DIFFERENT_PREFIX,
                     TAG_CN04_IPV4_SINGLE_PREFIX},
    [FAMILY_IPV6] = {TAG_CN04_IPV6_SAME_PREFIX, TAG_CN04_IPV6_DIFFERENT_PREFIX,
                     TAG_CN04_IPV6_SINGLE_PREFIX},
};

/* The servers of one family. */
struct spread {
    struct tally by_prefix; /* the key is the index of the prefix's first origin */
    size_t count;
};

static size_t first_with_prefix(const struct origin **origins, const struct prefix *prefix)
{
    size_t i = 0;
    while (origins[i]->status != ORIGIN_FOUND || origins[i]->prefix.bits != prefix->bits ||
           !address_equal(&origins[i]->prefix.address, &prefix->address))
        i++;
    return i;
}

/* Steps 4 and 5. */
static void report_family(struct check *c, enum family family, const struct spread *spread,
                          const struct origin **origins)
{
    struct servers alone = {0};
    TALLY_EACH (group, spread->by_prefix) {
        if (group->servers.count == 1)
            set_add(c, &alone, group->servers.at[0]);
        else
            REPORT(c, tags[family].same, arg_text("ip_prefix", origins[group->key]->prefix_text),
                   arg_servers("ns_list", group->servers));
    }
    report_ns_list(c, tags[family].different, alone);
    if (spread->by_prefix.count == 1 && spread->by_prefix.at[0].servers.count == spread->count)
        REPORT0(c, tags[family].single);
}

void connectivity04_run(struct check *c)
{
    struct servers servers = address_holders(c);
    const struct origin **origins = origins_of(c, servers);
    if (!origins)
        return;
    struct spread spreads[FAMILY_COUNT] = {0};
    for (size_t i = 0; i < servers.count; i++) {
        const struct server *server = servers.at[i];
        const struct origin *origin = origins[i];
        struct spread *spread = &spreads[server->address.family];
        spread->count++;
        if (origin->status == ORIGIN_FOUND) {
            origins_report(c, server, origin);
            tally_add(c, &spread->by_prefix, first_with_prefix(origins, &origin->prefix), server);
        } else {
            bool empty = origin->status == ORIGIN_EMPTY;
            REPORT(c, empty ? TAG_CN04_EMPTY_PREFIX_SET : TAG_CN04_ERROR_PREFIX_DATABASE,
                   arg_address("ns_ip", &server->address));
        }
    }
    report_family(c, FAMILY_IPV4, &spreads[FAMILY_IPV4], origins);
    report_family(c, FAMILY_IPV6, &spreads[FAMILY_IPV6], origins);
}
