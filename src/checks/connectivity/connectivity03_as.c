/* CONNECTIVITY03: in each address family, the name servers are in more than one AS. */
#include "checks/connectivity/connectivity.h"
#include "dns/origin.h"

static const struct {
    enum tag one, same, different;
} tags[FAMILY_COUNT] = {
    [FAMILY_IPV4] = {TAG_IPV4_ONE_ASN, TAG_IPV4_SAME_ASN, TAG_IPV4_DIFFERENT_ASN},
    [FAMILY_IPV6] = {TAG_IPV6_ONE_ASN, TAG_IPV6_SAME_ASN, TAG_IPV6_DIFFERENT_ASN},
};

/* The AS numbers of one family's addresses. */
struct spread {
    struct origin all;
    size_t fewest; /* of one address; the sets are the same where this is all of them */
};

static void add_address(struct check *c, struct spread *spread, const struct server *server,
                        const struct origin *origin)
{
    if (!origin->asn_count) {
        bool empty = origin->status == ORIGIN_EMPTY && !origin->raw;
        REPORT(c, empty ? TAG_EMPTY_ASN_SET : TAG_ERROR_ASN_DATABASE,
               arg_address("ns_ip", &server->address));
        return;
    }
    origins_report(c, server, origin);
    if (!spread->fewest || origin->asn_count < spread->fewest)
        spread->fewest = origin->asn_count;
    for (size_t i = 0; i < origin->asn_count; i++) {
        origin_add_asn(&spread->all, c->scratch, origin->asns[i]);
        REPORT(c, TAG_ASN_INFOS_ANNOUNCE_BY, arg_number("asn", origin->asns[i]),
               arg_address("ns_ip", &server->address));
    }
}

/* Steps 3 and 4. */
static void report_family(struct check *c, enum family family, const struct spread *spread)
{
    size_t count = spread->all.asn_count;
    if (count == 1)
        REPORT(c, tags[family].one, arg_number("asn", spread->all.asns[0]));
    else if (count)
        REPORT(c, spread->fewest == count ? tags[family].same : tags[family].different,
               arg_numbers("asn_list", spread->all.asns, count));
}

void connectivity03_run(struct check *c)
{
    struct servers servers = c->zone->all_ips;
    const struct origin **origins = origins_of(c, servers);
    if (!origins)
        return;
    struct spread spreads[FAMILY_COUNT] = {0};
    for (size_t i = 0; i < servers.count; i++)
        add_address(c, &spreads[servers.at[i]->address.family], servers.at[i], origins[i]);
    report_family(c, FAMILY_IPV4, &spreads[FAMILY_IPV4]);
    report_family(c, FAMILY_IPV6, &spreads[FAMILY_IPV6]);
}
