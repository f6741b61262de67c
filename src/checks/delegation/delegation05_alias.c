/* DELEGATION05: no name of a name server is an alias. */
#include "checks/consistency/referral.h"
#include "checks/delegation/delegation.h"

static bool alias_by_lookup(struct check *c, const dname *name)
{
    return check_lookup(c, name, TYPE_A)->aliased;
}

/* Step 3.2 for one server. */
static bool alias_at_server(struct check *c, const struct server *server, const dname *name)
{
    const struct reply *reply = check_ask(c, server, question_dns(name, TYPE_A));
    if (reply_noerror(reply))
        return section_first(reply->answer, NULL, TYPE_CNAME) ||
               (refers_to_subzone(c, reply) && alias_by_lookup(c, name));
    if (reply_answered(reply))
        REPORT(c, TAG_UNEXPECTED_RCODE, arg_server("ns", server), arg_name("query_name", name),
               arg_rcode("rcode", reply->rcode), arg_type("rrtype", TYPE_A));
    else if (!c->waiting)
        REPORT(c, TAG_NO_RESPONSE, arg_server("ns", server), arg_name("query_name", name),
               arg_type("rrtype", TYPE_A));
    return false;
}

static bool is_alias(struct check *c, const dname *name)
{
    if (!name_is_within(name, c->zone->name))
        return alias_by_lookup(c, name);
    bool alias = false;
    SERVERS_EACH (server, c->zone->all)
        if (!check_skips(c, server, TYPE_A))
            alias |= alias_at_server(c, server, name);
    return alias;
}

void delegation05_run(struct check *c)
{
    bool any = false;
    NAMES_EACH (name, c->zone->all_names) {
        if (is_alias(c, name)) {
            any = true;
            REPORT(c, TAG_NS_IS_CNAME, arg_name("nsname", name));
        }
    }
    if (!any)
        REPORT0(c, TAG_NO_NS_CNAME);
}
