/* CONNECTIVITY02: every name server answers for the zone over TCP. */
#include "checks/connectivity/apex.h"
#include "checks/connectivity/connectivity.h"

static const struct apex_tags tags = {
    .tcp = true,
    .no_response = TAG_CN02_NO_RESPONSE_TCP,
    .soa = {[APEX_NO_RESPONSE] = TAG_CN02_NO_RESPONSE_SOA_QUERY_TCP,
            [APEX_RCODE] = TAG_CN02_UNEXPECTED_RCODE_SOA_QUERY_TCP,
            [APEX_MISSING] = TAG_CN02_MISSING_SOA_RECORD_TCP,
            [APEX_WRONG_OWNER] = TAG_CN02_WRONG_SOA_RECORD_TCP,
            [APEX_NOT_AA] = TAG_CN02_SOA_RECORD_NOT_AA_TCP},
    .ns = {[APEX_NO_RESPONSE] = TAG_CN02_NO_RESPONSE_NS_QUERY_TCP,
           [APEX_RCODE] = TAG_CN02_UNEXPECTED_RCODE_NS_QUERY_TCP,
           [APEX_MISSING] = TAG_CN02_MISSING_NS_RECORD_TCP,
           [APEX_WRONG_OWNER] = TAG_CN02_WRONG_NS_RECORD_TCP,
           [APEX_NOT_AA] = TAG_CN02_NS_RECORD_NOT_AA_TCP},
};

void connectivity02_run(struct check *c)
{
    SERVERS_EACH (server, c->zone->all)
        if (!apex_skips(c, server))
            apex_report(c, server, apex_over_tcp(c, server), &tags);
}
