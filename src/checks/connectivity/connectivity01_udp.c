/* CONNECTIVITY01: every name server answers for the zone over UDP. */
#include "checks/connectivity/apex.h"
#include "checks/connectivity/connectivity.h"
#include "checks/tally.h"

static const struct apex_tags tags = {
    .no_response = TAG_CN01_NO_RESPONSE_UDP,
    .soa = {[APEX_NO_RESPONSE] = TAG_CN01_NO_RESPONSE_SOA_QUERY_UDP,
            [APEX_RCODE] = TAG_CN01_UNEXPECTED_RCODE_SOA_QUERY_UDP,
            [APEX_MISSING] = TAG_CN01_MISSING_SOA_RECORD_UDP,
            [APEX_WRONG_OWNER] = TAG_CN01_WRONG_SOA_RECORD_UDP,
            [APEX_NOT_AA] = TAG_CN01_SOA_RECORD_NOT_AA_UDP},
    .ns = {[APEX_NO_RESPONSE] = TAG_CN01_NO_RESPONSE_NS_QUERY_UDP,
           [APEX_RCODE] = TAG_CN01_UNEXPECTED_RCODE_NS_QUERY_UDP,
           [APEX_MISSING] = TAG_CN01_MISSING_NS_RECORD_UDP,
           [APEX_WRONG_OWNER] = TAG_CN01_WRONG_NS_RECORD_UDP,
           [APEX_NOT_AA] = TAG_CN01_NS_RECORD_NOT_AA_UDP},
};

void connectivity01_run(struct check *c)
{
    struct servers off[FAMILY_COUNT] = {0};
    SERVERS_EACH (server, c->zone->all)
        if (c->plan->family_off[server->address.family])
            set_add(c, &off[server->address.family], server);
    report_ns_list(c, TAG_CN01_IPV4_DISABLED, off[FAMILY_IPV4]);
    report_ns_list(c, TAG_CN01_IPV6_DISABLED, off[FAMILY_IPV6]);

    SERVERS_EACH (server, c->zone->all)
        if (!apex_skips(c, server))
            apex_report(c, server, apex_over_udp(c, server), &tags);
}
