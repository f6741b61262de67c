/* Set-ups that the test plan blames, and that are sound. Each tells them from the real fault. */
#include "checks/nameserver/cases.h"
#include "checks/zone/apex.h"
#include "checks/zonesweep/verdicts.h"
#include "diagnosis/tag_rules.h"

/* A rollover shows signatures before their key (RFC 6781 section 4.1.4), and resolvers disregard
 * them while another holds (RFC 6840 section 5.12). */
bool allows_spare_signature(struct diagnosis *d, const struct server *server)
{
    const struct zone_verdict *zone = &verdicts_of(d->c)->zone;
    for (size_t i = 0; i < zone->count; i++)
        if (zone->at[i].breach > BREACH_UNCHECKED && (!server || zone->at[i].server == server))
            return false;
    return true;
}

bool allows_private_address(struct diagnosis *d, const struct server *server)
{
    (void)server;
    return d->allow_private;
}

/* A parking service with a root zone of its own denies foreign names, and does not recurse. */
bool allows_foreign_denials(struct diagnosis *d, const struct server *server)
{
    return server && !nameserver_offers_recursion(d->c, server);
}

/* Providers that each make the zone themselves (RFC 8901) count their own serials. They show by
 * their own primaries, or their own signing keys. */
bool allows_several_serials(struct diagnosis *d, const struct server *server)
{
    (void)server;
    const struct zone_verdict *zone = &verdicts_of(d->c)->zone;
    for (size_t i = 1; i < zone->count; i++) {
        const struct server_verdict *a = &zone->at[i - 1], *b = &zone->at[i];
        if (!a->breach && !b->breach && a->soa_sig && b->soa_sig &&
            a->soa_sig->tag != b->soa_sig->tag)
            return true;
    }
    return check_saw(d->c, TESTCASE_CONSISTENCY06, TAG_MULTIPLE_SOA_MNAMES);
}

/* Large providers make up mail hosts such as _dc-mx.ID.ZONE, and mail is delivered to them
 * (RFC 2181 section 11). */
bool allows_underscore_in_mx(struct diagnosis *d, const struct server *server)
{
    (void)server;
    const struct reply *mx = apex_find_mx(d->c, check_peek);
    if (!mx)
        return false;
    RR_EACH (rr, mx->answer, d->c->zone->name, TYPE_MX)
        for (const dname *name = rr_target(rr); *name; name = name_parent(name))
            for (size_t i = 1; i <= name[0]; i++)
                if (!name[i] || !strchr("abcdefghijklmnopqrstuvwxyz0123456789-_", name[i]))
                    return false;
    return true;
}
