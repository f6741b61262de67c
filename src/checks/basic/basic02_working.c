/* BASIC02: at least one server of the delegation answers for the zone. */
#include "checks/basic/basic.h"
#include "checks/basic/withheld.h"
#include "checks/tally.h"

static const struct reply *ask_soa(struct check *c, const struct server *server)
{
    return check_ask(c, server, question_dns(c->zone->name, TYPE_SOA));
}

static void report_server_fault(struct check *c, const struct server *server)
{
    const struct reply *reply = ask_soa(c, server);
    if (!reply_answered(reply))
        REPORT(c, TAG_B02_NS_NO_RESPONSE, arg_server("ns", server));
    else if (reply->rcode != RCODE_NOERROR)
        REPORT(c, TAG_B02_UNEXPECTED_RCODE, arg_server("ns", server),
               arg_rcode("rcode", reply->rcode));
    else
        REPORT(c, reply->aa ? TAG_B02_NS_BROKEN : TAG_B02_NS_NOT_AUTH, arg_server("ns", server));
}

/* Step 7. */
static void report_faults(struct check *c)
{
    const struct zone_view *zone = c->zone;
    REPORT(c, TAG_B02_NO_WORKING_NS, arg_name("domain", zone->name));
    NAMES_EACH (name, zone->del_names)
        if (!servers_have_name(zone->del, name))
            REPORT(c, TAG_B02_NS_NO_IP_ADDR, arg_name("nsname", name));
    SERVERS_EACH (server, zone->del)
        if (!check_withheld(c, server))
            report_server_fault(c, server);
}

void basic02_run(struct check *c)
{
    const struct zone_view *zone = c->zone;
    if (!zone->del_names.count) {
        REPORT(c, TAG_B02_NO_DELEGATION, arg_name("domain", zone->name));
        return;
    }
    if (withheld_delegation(c)) {
        check_skip(c, SKIP_SERVERS_WITHHELD);
        return;
    }
    struct servers working = {0};
    SERVERS_EACH (server, zone->del) {
        if (basic_skips(c, server, TYPE_SOA))
            continue;
        const struct reply *reply = ask_soa(c, server);
        if (reply_authoritative(reply) && section_first(reply->answer, zone->name, TYPE_SOA))
            set_add(c, &working, server);
    }
    if (c->waiting)
        return;
    if (working.count)
        REPORT(c, TAG_B02_AUTH_RESPONSE_SOA, arg_name("domain", zone->name),
               arg_servers("ns_list", working));
    else
        report_faults(c);
}
