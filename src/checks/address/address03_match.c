/* ADDRESS03: a PTR record of each address in the zone's own NS set names its server. */
#include "checks/address/address.h"

static struct names targets(struct check *c, struct section ptr)
{
    struct names names = {0};
    RR_EACH (rr, ptr, NULL, TYPE_PTR)
        names_add(c->scratch, &names, rr_target(rr));
    return names;
}

static bool names_server(struct check *c, const struct server *server, struct section ptr)
{
    RR_EACH (rr, ptr, NULL, TYPE_PTR)
        if (name_equal(rr_target(rr), server->name))
            return true;
    REPORT(c, TAG_NAMESERVER_IP_PTR_MISMATCH, arg_names("names", targets(c, ptr)),
           arg_address("ns_ip", &server->address), arg_name("nsname", server->name));
    return false;
}

void address03_run(struct check *c)
{
    reverse_check(c, servers_by_address(c->scratch, c->zone->child), names_server,
                  TAG_NAMESERVER_IP_PTR_MATCH);
}
