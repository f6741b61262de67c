/* The steps that CONNECTIVITY01 takes over UDP and CONNECTIVITY02 over TCP. */
#include "checks/connectivity/apex.h"

_Static_assert(sizeof(union apex) == sizeof(uint32_t), "the result of a probe is one number");

static const struct reply *ask(struct check *c, const struct server *server, uint16_t type,
                               bool tcp)
{
    const dname *zone = c->zone->name;
    return check_ask(c, server, tcp ? question_tcp(zone, type) : question_dns(zone, type));
}

static enum apex_fault fault_of(const struct reply *reply, const dname *zone, uint16_t type)
{
    if (!reply_answered(reply))
        return APEX_NO_RESPONSE;
    if (reply->rcode != RCODE_NOERROR)
        return APEX_RCODE;
    if (!section_first(reply->answer, zone, type))
        return section_first(reply->answer, NULL, type) ? APEX_WRONG_OWNER : APEX_MISSING;
    return reply->aa ? APEX_GOOD : APEX_NOT_AA;
}

static struct apex_answer judge(struct check *c, const struct server *server, uint16_t type,
                                bool tcp)
{
    const struct reply *reply = ask(c, server, type, tcp);
    return (struct apex_answer){fault_of(reply, c->zone->name, type), reply->aa, reply->rcode};
}

static union apex judge_both(struct check *c, const struct server *server, bool tcp)
{
    union apex apex;
    apex.soa = judge(c, server, TYPE_SOA, tcp);
    apex.ns = judge(c, server, TYPE_NS, tcp);
    return apex;
}

union apex apex_over_udp(struct check *c, const struct server *server)
{
    return judge_both(c, server, false);
}

static uint32_t probe_tcp(struct check *c, const struct server *server)
{
    return judge_both(c, server, true).number;
}

/* A fault over UDP belongs to the zone, so such a zone neither stands in for others nor takes
 * their result. A wrong owner is reported by name, which takes the zone's own reply. */
union apex apex_over_tcp(struct check *c, const struct server *server)
{
    union apex udp = apex_over_udp(c, server);
    if (udp.soa.fault == APEX_GOOD && udp.ns.fault == APEX_GOOD) {
        if (check_carried(c, server))
            return udp;
        union apex tcp = {.number = check_probe(c, server, 0, probe_tcp)};
        if (tcp.soa.fault == APEX_GOOD && tcp.ns.fault == APEX_GOOD)
            check_passed(c, server);
        if (tcp.soa.fault != APEX_WRONG_OWNER && tcp.ns.fault != APEX_WRONG_OWNER)
            return tcp;
    }
    return judge_both(c, server, true);
}

bool apex_skips(struct check *c, const struct server *server)
{
    return check_skips(c, server, TYPE_SOA) && check_skips(c, server, TYPE_NS);
}

/* The same one in whatever order the records come. */
static const dname *least_owner(const struct reply *reply, uint16_t type)
{
    const dname *least = NULL;
    RR_EACH (rr, reply->answer, NULL, type)
        if (!least || name_compare(rr->owner, least) < 0)
            least = rr->owner;
    return least;
}

static void report_answer(struct check *c, const struct server *server, struct apex_answer answer,
                          uint16_t type, const struct apex_tags *tags)
{
    enum tag tag = (type == TYPE_SOA ? tags->soa : tags->ns)[answer.fault];
    if (answer.fault == APEX_RCODE)
        REPORT(c, tag, arg_server("ns", server), arg_rcode("rcode", answer.rcode));
    else if (answer.fault == APEX_WRONG_OWNER)
        REPORT(c, tag, arg_name("domain_expected", c->zone->name),
               arg_name("domain_found", least_owner(ask(c, server, type, tags->tcp), type)),
               arg_server("ns", server));
    else if (answer.fault != APEX_GOOD)
        REPORT(c, tag, arg_server("ns", server));
}

void apex_report(struct check *c, const struct server *server, union apex apex,
                 const struct apex_tags *tags)
{
    if (c->waiting)
        return;
    if (apex.soa.fault == APEX_NO_RESPONSE && apex.ns.fault == APEX_NO_RESPONSE) {
        REPORT(c, tags->no_response, arg_server("ns", server));
        return;
    }
    report_answer(c, server, apex.soa, TYPE_SOA, tags);
    report_answer(c, server, apex.ns, TYPE_NS, tags);
}
