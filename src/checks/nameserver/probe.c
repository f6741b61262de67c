/* Runs probes, and spells the names that they ask for. */
#include "checks/nameserver/probe.h"

#include "checks/zone/apex.h"

uint32_t probe_server(struct check *c, const struct server *server, unsigned variant, prober *probe)
{
    const struct reply *soa = apex_ask(c, server, TYPE_SOA);
    if (soa->status == REPLY_PENDING || soa->status == REPLY_WITHHELD)
        return VERDICT_NONE;
    if (check_carried(c, server))
        return VERDICT_FINE;
    uint32_t verdict =
        apex_serves(c, soa) ? check_probe(c, server, variant, probe) : probe(c, server);
    if (verdict == VERDICT_FINE)
        check_passed(c, server);
    return c->waiting ? VERDICT_NONE : verdict;
}

bool probe_goes_on(struct check *c, const struct server *server, bool good)
{
    return good || apex_serves(c, apex_ask(c, server, TYPE_SOA));
}

static bool ignores_both(const struct check *c, const struct reply *reply)
{
    return apex_serves(c, reply) && reply->edns && reply->edns_version == 0 &&
           !(reply->edns_flags & ~EDNS_DO) && !reply_has_edns_option(reply, UNASSIGNED_OPTION);
}

const struct reply *probe_ask_unassigned(struct check *c, const struct server *server,
                                         struct question question)
{
    if (!apex_serves(c, apex_ask(c, server, TYPE_SOA)))
        return check_ask(c, server, question);
    struct question both = question;
    both.form.edns_option = UNASSIGNED_OPTION;
    both.form.edns_flags = UNASSIGNED_FLAG;
    bool waited = c->waiting;
    const struct reply *reply = check_ask(c, server, both);
    bool recorded = waited || !check_unrecorded(c);
    return recorded && (reply->status == REPLY_PENDING || ignores_both(c, reply))
               ? reply
               : check_ask(c, server, question);
}

static const dname *spell(struct arena *arena, const dname *name, unsigned which)
{
    size_t size = name_size(name);
    dname *spelt = arena_copy(arena, name, size);
    /* A length octet is at most 63, so it is never taken for a letter. */
    for (size_t i = 0, letters = 0; i < size; i++)
        if (spelt[i] >= 'a' && spelt[i] <= 'z' && letters++ % 2 == which)
            spelt[i] -= 'a' - 'A';
    return spelt;
}

const struct probe_names *probe_names(struct check *c)
{
    void **memo = check_memo(c, MEMO_NAMESERVER);
    if (!*memo) {
        const dname *www = name_prepend(c->kept, "www", c->zone->name);
        const dname *name = www ? www : c->zone->name;
        struct probe_names names = {name, {spell(c->kept, name, 0), spell(c->kept, name, 1)}};
        *memo = arena_copy(c->kept, &names, sizeof names);
    }
    return *memo;
}

bool probe_has_letters(struct check *c)
{
    const struct probe_names *names = probe_names(c);
    if (!name_equal(names->plain, names->spelt[0]))
        return true;
    check_skip(c, "the name has no letters, and no room for one");
    return false;
}

void probe_report_edns(struct check *c, const struct server *server, uint32_t verdict,
                       enum tag own_fault)
{
    struct arg ns = arg_server("ns", server);
    if (verdict == EDNS_SILENT)
        REPORT(c, TAG_NO_RESPONSE, arg_name("domain", c->zone->name), ns);
    else if (verdict == EDNS_UNSUPPORTED)
        REPORT(c, TAG_NO_EDNS_SUPPORT, ns);
    else if (verdict == EDNS_OTHER_ERROR)
        REPORT(c, TAG_NS_ERROR, ns);
    else if (verdict == EDNS_OWN_FAULT)
        REPORT(c, own_fault, ns);
}
