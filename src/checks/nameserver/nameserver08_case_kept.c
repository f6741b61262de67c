/* NAMESERVER08: replies spell the name of the question as the query did. */
#include "checks/nameserver/cases.h"

enum {
    CASE_CHANGED = VERDICT_OWN
};

/* Asks the first question of NAMESERVER09. */
static uint32_t probe(struct check *c, const struct server *server)
{
    const dname *spelt = probe_names(c)->spelt[0];
    const struct reply *reply = check_ask(c, server, question_dns(spelt, TYPE_SOA));
    if (!reply->qname)
        return VERDICT_NONE;
    return name_equal(reply->qname, spelt) ? VERDICT_FINE : CASE_CHANGED;
}

void nameserver08_case_kept(struct check *c)
{
    if (!probe_has_letters(c))
        return;
    SERVERS_EACH (server, c->zone->all) {
        uint32_t verdict = probe_server(c, server, 0, probe);
        if (verdict != VERDICT_NONE)
            REPORT(c,
                   verdict == VERDICT_FINE ? TAG_QNAME_CASE_SENSITIVE : TAG_QNAME_CASE_INSENSITIVE,
                   arg_name("domain", probe_names(c)->plain), arg_server("ns", server));
    }
}
