/* DELEGATION04: every name server sets AA in its reply for the SOA record, over UDP and TCP. */
#include "checks/connectivity/apex.h"
#include "checks/delegation/delegation.h"
#include "checks/tally.h"

struct authority {
    struct servers claimed;
    bool denied;
};

static void judge(struct check *c, struct authority *authority, const struct server *server,
                  struct apex_answer soa, const char *proto)
{
    if (c->waiting || soa.fault == APEX_NO_RESPONSE)
        return;
    if (soa.aa) {
        set_add(c, &authority->claimed, server);
    } else {
        authority->denied = true;
        REPORT(c, TAG_IS_NOT_AUTHORITATIVE, arg_server("ns", server), arg_text("proto", proto));
    }
}

void delegation04_run(struct check *c)
{
    struct authority authority = {0};
    SERVERS_EACH (server, c->zone->all) {
        if (check_skips(c, server, TYPE_SOA))
            continue;
        judge(c, &authority, server, apex_over_udp(c, server).soa, "UDP");
        judge(c, &authority, server, apex_over_tcp(c, server).soa, "TCP");
    }
    if (!c->waiting && authority.claimed.count && !authority.denied)
        REPORT(c, TAG_ARE_AUTHORITATIVE, arg_server_names("nsname_list", authority.claimed));
}
