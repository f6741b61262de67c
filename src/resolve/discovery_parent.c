/* The steps that find the parent, and what it says of the domain. */
#include "resolve/discovery_parts.h"
#include "resolve/referral.h"

static struct inquiry to_parent(const struct discovery *d, const struct server *server,
                                uint16_t type)
{
    return (struct inquiry){asker_of(d), &server->address, question_dns(d->zone.name, type),
                            ASK_GATING, false};
}

/* The parent */

static struct parent_finding hear_parent(struct discovery *d, const struct stop *stop)
{
    const dname *name = d->zone.name;
    const struct reply *reply = inquiry_ask(to_parent(d, stop->server, TYPE_SOA));
    const dname *referred = reply_delegation(reply);
    bool alias = section_first(reply->answer, name, TYPE_CNAME);
    struct parent_finding finding = {PARENT_SERVER_ERROR, stop->server, stop->zone, NULL, 0};
    if (referred && name_equal(referred, name)) {
        finding.says = PARENT_DELEGATES;
    } else if (reply_has_soa_of(reply, name)) {
        finding.says = PARENT_AA_SOA;
    } else if (reply->aa && reply->rcode == RCODE_NXDOMAIN) {
        finding.says = PARENT_AA_NXDOMAIN;
    } else if (reply_authoritative(reply) && alias) {
        finding.says = PARENT_AA_CNAME;
    } else if (reply_authoritative(reply)) {
        reply = ask(d, stop->server, name, TYPE_DNAME, 0);
        const struct rr *rr = section_first(reply->answer, name, TYPE_DNAME);
        finding.dname_target = rr && reply_authoritative(reply) ? rr_target(rr) : NULL;
        finding.says = finding.dname_target ? PARENT_AA_DNAME : PARENT_AA_NODATA;
    } else if (referred && alias) {
        finding.says = PARENT_CNAME_REFERRAL;
    } else {
        finding.zone = name;
        finding.type = TYPE_SOA;
    }
    return finding;
}

bool discovery_find_parent(struct discovery *d)
{
    struct zone_view *zone = &d->zone;
    if (zone->source != PARENT_ASKED || name_is_root(zone->name))
        return true;
    const struct walk *walk = d->walk = walk_to(&d->resolver, name_parent(zone->name));
    if (!walk)
        return false;
    if (walk->withheld)
        d->hindrance = "no server on the way from the root may be contacted";
    if (walk->rootless) {
        d->hindrance =
            "no root server has the root zone: our network intercepts DNS, or the hints are wrong";
        if (asker_of(d)->network->transport)
            transport_fail(asker_of(d)->network->transport, d->hindrance);
    }
    uint64_t misses = asker_of(d)->misses;
    size_t count = 0;
    struct parent_finding *findings =
        arena_alloc(&asker_of(d)->network->scratch,
                    (walk->findings.count + walk->arrival_count) * sizeof *findings);
    for (size_t i = 0; i < walk->findings.count; i++)
        findings[count++] = walk->findings.at[i];
    for (size_t i = 0; i < walk->arrival_count; i++) {
        const struct stop *stop = &walk->arrivals[in_turn(d, i, walk->arrival_count)];
        if (asker_contact(asker_of(d), &stop->server->address)->withheld)
            continue;
        findings[count++] = hear_parent(d, stop);
        if (is_brief(d) &&
            (asker_of(d)->misses != misses || findings[count - 1].says != PARENT_SERVER_ERROR))
            break;
    }
    if (asker_of(d)->misses != misses)
        return false;
    if (walk->arrival_count && count == walk->findings.count)
        d->hindrance = "no server of the parent may be contacted";
    zone->parent_findings = arena_copy(arena_of(d), findings, count * sizeof *findings);
    zone->parent_finding_count = count;
    for (size_t i = 0; i < count; i++)
        if (findings[i].says == PARENT_DELEGATES || findings[i].says == PARENT_AA_SOA)
            servers_add(arena_of(d), &zone->parent, findings[i].server);
    zone->parent_ips = servers_by_address(arena_of(d), zone->parent);
    return true;
}

/* The delegation */

static void read_delegation(struct discovery *d, const struct reply *reply, struct section section)
{
    RR_EACH (ns, section, d->zone.name, TYPE_NS) {
        const dname *name = rr_target(ns);
        names_add(arena_of(d), &d->zone.del_names, name);
        add_addresses(d, &d->zone.glue, name, reply->additional, name);
    }
}

/* What each of `parent_ips` says of the NS records, with all its glue. NULL while one is pending.
 */
static const struct reply **ask_for_delegation(struct discovery *d)
{
    const struct zone_view *zone = &d->zone;
    uint64_t misses = asker_of(d)->misses;
    const struct reply **replies =
        arena_alloc(&asker_of(d)->network->scratch, zone->parent_ips.count * sizeof(void *));
    const struct reply *whole = NULL; /* most servers send the same */
    for (size_t i = 0; i < zone->parent_ips.count; i++) {
        struct inquiry inquiry = to_parent(d, zone->parent_ips.at[i], TYPE_SOA);
        /* A referral is the same whatever the type, so the one for the SOA serves here too. */
        if (asker_of(d)->network->settings->replays_first_release ||
            !reply_delegation(inquiry_ask(inquiry)))
            inquiry.question.form.type = TYPE_NS;
        const struct reply *reply = replies[i] = inquiry_ask(inquiry);
        if (reply == whole || !reply_noerror(reply))
            continue;
        const struct parent_finding *finding = zone->parent_findings;
        while (finding->server != zone->parent_ips.at[i] || finding->says > PARENT_AA_SOA)
            finding++;
        replies[i] = referral_complete(inquiry, reply, finding->zone, zone->name);
        whole = replies[i] == reply ? reply : NULL;
    }
    return asker_of(d)->misses == misses ? replies : NULL;
}

/* Get-Delegation. Servers that have both zones are believed only where none gives a referral. */
bool discovery_find_delegation(struct discovery *d)
{
    struct zone_view *zone = &d->zone;
    if (zone->source == PARENT_ASKED && name_is_root(zone->name)) {
        zone->glue = asker_of(d)->network->settings->roots;
        SERVERS_EACH (root, zone->glue)
            names_add(arena_of(d), &zone->del_names, root->name);
    }
    const struct reply **replies = ask_for_delegation(d);
    if (!replies)
        return false;
    for (size_t i = 0; i < zone->parent_ips.count; i++)
        if ((!i || replies[i] != replies[i - 1]) && reply_delegation(replies[i]))
            read_delegation(d, replies[i], replies[i]->authority);
    if (zone->del_names.count)
        return true;
    for (size_t i = 0; i < zone->parent_ips.count; i++) {
        const struct reply *reply = replies[i];
        if (reply_authoritative(reply) && section_first(reply->answer, zone->name, TYPE_NS)) {
            read_delegation(d, reply, reply->answer);
            d->resolver.home.zone = zone->name;
            servers_add(arena_of(d), &d->resolver.home.servers, zone->parent_ips.at[i]);
        }
    }
    return true;
}
