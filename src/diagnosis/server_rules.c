/* Whether the domain resolves, and the causes that lie in its delegation and its servers. It all
 * rests on the plain SOA and NS questions, which every address is asked first. */
#include "checks/zonesweep/verdicts.h"
#include "diagnosis/rules.h"
#include "dns/special.h"

/* Of the addresses that the delegation leads to. */
struct census {
    size_t serving, failing;
};

static bool is_private(const struct diagnosis *d, const struct server *server)
{
    return !d->allow_private && !address_is_global(&server->address);
}

/* server_silent, server_lame, server_address_private */
static struct census examine_addresses(struct diagnosis *d)
{
    const struct zone_view *zone = d->c->zone;
    struct census census = {0};
    SERVERS_EACH (server, zone->all) {
        const struct reply *reply = check_peek(d->c, server, question_dns(zone->name, TYPE_SOA));
        bool serves =
            reply_authoritative(reply) && section_first(reply->answer, zone->name, TYPE_SOA);
        if (is_private(d, server))
            diagnosis_add_one(d, PROBLEM_SERVER_ADDRESS_PRIVATE, server);
        else if (reply->status == REPLY_SILENT)
            diagnosis_add_one(d, PROBLEM_SERVER_SILENT, server);
        else if (reply_answered(reply) && !serves)
            diagnosis_add_one(d, PROBLEM_SERVER_LAME, server);
        if (reply->status != REPLY_WITHHELD && servers_have(zone->del, server))
            ++*(serves ? &census.serving : &census.failing);
    }
    return census;
}

static struct problem *add_host(struct diagnosis *d, enum problem_kind kind, const dname *name)
{
    struct problem *problem = diagnosis_add(d, kind, (struct servers){0});
    if (!servers_have_name(d->c->zone->all, name))
        names_add(d->c->scratch, &problem->hosts, name);
    SERVERS_EACH (server, d->c->zone->all)
        if (name_equal(server->name, name))
            diagnosis_add_one(d, kind, server);
    return problem;
}

/* server_domain_unregistered, mail_domain_unregistered, orphan_glue, delegation_cycle. Returns the
 * name servers whose lack of an address these explain. */
static struct names examine_dependencies(struct diagnosis *d)
{
    struct arena *scratch = d->c->scratch;
    struct names explained = {0};
    for (const struct risk *risk = verdicts_of(d->c)->risks; risk; risk = risk->next) {
        const struct dependencies *depends = &risk->depends;
        if (depends->unregistered) {
            struct problem *problem =
                risk->mail ? diagnosis_add(d, PROBLEM_MAIL_DOMAIN_UNREGISTERED, (struct servers){0})
                           : add_host(d, PROBLEM_SERVER_DOMAIN_UNREGISTERED, risk->host);
            names_add(scratch, &problem->names, depends->unregistered);
        }
        if (depends->orphan)
            add_host(d, PROBLEM_ORPHAN_GLUE, risk->host);
        if (depends->cycle)
            add_host(d, PROBLEM_DELEGATION_CYCLE, risk->host);
        if (!risk->mail && (depends->unregistered || depends->cycle))
            names_add(scratch, &explained, risk->host);
    }
    return explained;
}

/* server_name_unresolvable, and glue_differs for glue that is missing */
static void examine_names(struct diagnosis *d, struct names explained)
{
    const struct zone_view *zone = d->c->zone;
    NAMES_EACH (name, zone->all_names) {
        if (!servers_have_name(zone->all, name)) {
            if (!names_have(explained, name))
                add_host(d, PROBLEM_SERVER_NAME_UNRESOLVABLE, name);
        } else if (names_have(zone->del_names, name) && !servers_have_name(zone->del, name)) {
            add_host(d, PROBLEM_GLUE_DIFFERS, name);
        }
    }
}

/* ns_sets_differ, with the servers that only one side lists */
static void compare_ns_sets(struct diagnosis *d)
{
    const struct zone_view *zone = d->c->zone;
    if (!zone->child_names.count || names_equal(zone->del_names, zone->child_names))
        return;
    NAMES_EACH (name, zone->all_names)
        if (names_have(zone->del_names, name) != names_have(zone->child_names, name))
            add_host(d, PROBLEM_NS_SETS_DIFFER, name);
}

/* single_server: one name has all the addresses, and at most one of each family. Where another
 * name has none, that is the cause. */
static void count_machines(struct diagnosis *d)
{
    const struct zone_view *zone = d->c->zone;
    const struct server *only[FAMILY_COUNT] = {0};
    SERVERS_EACH (server, zone->del) {
        const struct server **known = &only[server->address.family];
        if (*known && !address_equal(&(*known)->address, &server->address))
            return;
        *known = server;
    }
    bool one_has_all = false;
    NAMES_EACH (name, zone->del_names) {
        size_t addresses = 0;
        SERVERS_EACH (server, zone->del)
            addresses += name_equal(server->name, name);
        if (!addresses)
            return;
        one_has_all |= addresses == (only[FAMILY_IPV4] && only[FAMILY_IPV6] ? 2U : 1U);
    }
    if (one_has_all)
        diagnosis_add(d, PROBLEM_SINGLE_SERVER, zone->del);
}

/* not_delegated, parent_unreachable */
static void explain_no_delegation(struct diagnosis *d)
{
    const struct zone_view *zone = d->c->zone;
    struct servers failed = {0};
    for (size_t i = 0; i < zone->parent_finding_count; i++) {
        if (zone->parent_findings[i].says != PARENT_SERVER_ERROR) {
            diagnosis_add(d, PROBLEM_NOT_DELEGATED, (struct servers){0});
            return;
        }
        servers_add(d->c->scratch, &failed, zone->parent_findings[i].server);
    }
    diagnosis_add(d,
                  zone->source == PARENT_ASKED ? PROBLEM_PARENT_UNREACHABLE : PROBLEM_NOT_DELEGATED,
                  failed);
}

/* With no server left, each reason why one is lost is a reason why the domain is down. */
static void raise_to_down(struct diagnosis *d)
{
    static const enum problem_kind kinds[] = {PROBLEM_SERVER_SILENT, PROBLEM_SERVER_LAME,
                                              PROBLEM_SERVER_ADDRESS_PRIVATE};
    static const enum problem_kind kinds_without_address[] = {PROBLEM_SERVER_NAME_UNRESOLVABLE,
                                                              PROBLEM_DELEGATION_CYCLE,
                                                              PROBLEM_SERVER_DOMAIN_UNREGISTERED};
    for (size_t i = 0; i < COUNT_OF(kinds); i++)
        if (d->problems[kinds[i]])
            d->problems[kinds[i]]->harm = HARM_DOWN;
    for (size_t i = 0; i < COUNT_OF(kinds_without_address); i++) {
        struct problem *problem = d->problems[kinds_without_address[i]];
        if (problem && problem->hosts.count)
            problem->harm = HARM_DOWN;
    }
}

void diagnose_servers(struct diagnosis *d)
{
    d->resolves = RESOLVES_NO;
    if (!d->c->zone->del_names.count) {
        explain_no_delegation(d);
        return;
    }
    struct census census = examine_addresses(d);
    examine_names(d, examine_dependencies(d));
    compare_ns_sets(d);
    if (!census.serving) {
        raise_to_down(d);
        return;
    }
    d->resolves = census.failing ? RESOLVES_PARTLY : RESOLVES_YES;
    count_machines(d);
}
