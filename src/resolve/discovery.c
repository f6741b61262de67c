/* The steps of MethodsV2. Each asks all that it needs, and builds its sets once nothing is pending.
 */
#include "resolve/discovery.h"

#include "resolve/referral.h"
#include "resolve/search.h"

enum {
    /* Servers of a name that a hostile zone has given thousands of addresses are not all tested. */
    SERVERS_MAX = 512,
    SERVER_BYTES_MAX = 1536, /* with its name, and that name's text when every octet is escaped */
};

static struct asker *asker_of(const struct discovery *d)
{
    return d->resolver.asker;
}

static struct arena *arena_of(const struct discovery *d)
{
    return &asker_of(d)->arena;
}

static const struct reply *ask(const struct discovery *d, const struct server *server,
                               const dname *name, uint16_t type, unsigned flags)
{
    return asker_ask(asker_of(d), &server->address, question_dns(name, type), flags);
}

static struct inquiry to_parent(const struct discovery *d, const struct server *server,
                                uint16_t type)
{
    return (struct inquiry){asker_of(d), &server->address, question_dns(d->zone.name, type),
                            ASK_GATING, false};
}

static bool is_inside(const struct discovery *d, const dname *name)
{
    return name_is_within(name, d->zone.name);
}

static void take_delegation(struct discovery *d, const struct delegation *delegation)
{
    d->zone.del_names = delegation->names;
    d->zone.glue = delegation->glue;
    d->zone.given_ds = delegation->ds;
}

void discovery_init(struct discovery *d, struct asker *asker, const dname *name,
                    const struct delegation *given)
{
    *d = (struct discovery){.resolver.asker = asker, .zone.name = name};
    asker->apex = name;
    const struct delegation_source *parent = asker->network->parent;
    struct delegation known = {0};
    if (given)
        take_delegation(d, given);
    if (given && given->names.count) {
        d->zone.source = PARENT_GIVEN;
        d->resolver.given = given;
    } else if (name && parent && parent->find(parent->self, name, &asker->arena, &known) == name) {
        d->zone.source = PARENT_INPUT;
        take_delegation(d, &known);
    }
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

/* A survey without the test plan needs one server of each zone. The name says which to try first.
 */
static bool is_brief(const struct discovery *d)
{
    return plan_only_surveys(asker_of(d)->plan);
}

static size_t in_turn(const struct discovery *d, size_t tried, size_t count)
{
    return is_brief(d) ? (poll_first_place(d->zone.name) + tried) % count : tried;
}

static bool find_parent(struct discovery *d)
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

/* Like resolver_add_addresses, while the domain's memory lasts. */
static void add_addresses(struct discovery *d, struct servers *set, const dname *name,
                          struct section section, const dname *owner)
{
    if (asker_has_room(asker_of(d), section.count * SERVER_BYTES_MAX))
        resolver_add_addresses(arena_of(d), set, name, section, owner);
}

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
static bool find_delegation(struct discovery *d)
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

static void add_servers(struct discovery *d, struct servers *set, struct servers more)
{
    SERVERS_EACH (server, more) {
        if (set->count < SERVERS_MAX) {
            servers_add(arena_of(d), set, server);
        } else {
            asker_of(d)->limit = "name servers";
            asker_of(d)->failure = "the domain has too many name server addresses";
        }
    }
}

static void add_looked_up(struct discovery *d, struct servers *set, const dname *name)
{
    const struct host *host = resolver_host(&d->resolver, name);
    if (host->withheld && !host->servers.count)
        d->hindrance = "a name server's name is in a zone whose servers may not be contacted";
    add_servers(d, set, host->servers);
}

/* Each name takes two questions at least. Where that is too many, none need be sent. */
static void check_cost(struct discovery *d, struct names names)
{
    size_t outside = 0;
    NAMES_EACH (name, names)
        outside += !is_inside(d, name);
    if (2 * outside > BUDGET_QUESTIONS && !asker_of(d)->network->settings->replays_first_release)
        asker_of(d)->budget.caps |= 1U << CAP_BUDGET;
}

/* Get-Del-NS-Names-and-IPs */
static bool find_delegation_addresses(struct discovery *d)
{
    struct zone_view *zone = &d->zone;
    struct cut *home = &d->resolver.home;
    uint64_t misses = asker_of(d)->misses;
    bool parent_has_zone = zone->source == PARENT_ASKED && home->zone;
    if (zone->source == PARENT_GIVEN)
        *home = (struct cut){zone->name, zone->del_names, zone->glue};
    else
        check_cost(d, zone->del_names);
    SERVERS_EACH (server, zone->glue)
        if (is_inside(d, server->name))
            add_servers(d, &zone->del, (struct servers){&server, 1});
    NAMES_EACH (name, zone->del_names)
        if (!is_inside(d, name) || (parent_has_zone && !servers_have_name(zone->glue, name)))
            add_looked_up(d, &zone->del, name);
    return asker_of(d)->misses == misses;
}

/* The zone's own servers */

static void ask_for_addresses(struct discovery *d, const struct server *server, struct names names)
{
    NAMES_EACH (name, names) {
        if (is_inside(d, name)) {
            ask(d, server, name, TYPE_A, 0);
            ask(d, server, name, TYPE_AAAA, 0);
        }
    }
}

/* Get-Zone-NS-Names. What the next steps will most likely ask goes in the same round. */
static bool find_zone_names(struct discovery *d)
{
    struct zone_view *zone = &d->zone;
    uint64_t misses = asker_of(d)->misses;
    const struct reply *last = NULL;
    SERVERS_EACH (server, zone->del) {
        const struct reply *reply = ask(d, server, zone->name, TYPE_NS, 0);
        ask(d, server, zone->name, TYPE_SOA, 0);
        ask_for_addresses(d, server, zone->del_names);
        if (reply != last && reply->aa)
            RR_EACH (ns, reply->answer, zone->name, TYPE_NS)
                names_add(arena_of(d), &zone->child_names, rr_target(ns));
        last = reply;
    }
    if (asker_of(d)->misses != misses)
        return false;

    struct servers working = {0};
    SERVERS_EACH (server, zone->del)
        if (reply_authoritative(ask(d, server, zone->name, TYPE_SOA, 0)))
            servers_add(arena_of(d), &working, server);
    if (zone->del_names.count)
        d->resolver.home =
            (struct cut){.zone = zone->name, .servers = working.count ? working : zone->del};
    return true;
}

/* Get-IB-Addr-in-Zone, for one name and type. */
static void add_inside_addresses(struct discovery *d, const dname *name, uint16_t type)
{
    struct zone_view *zone = &d->zone;
    const struct reply *last = NULL;
    SERVERS_EACH (server, zone->del) {
        const struct reply *reply = ask(d, server, name, type, 0);
        if (reply == last)
            continue;
        last = reply;
        const dname *referred = reply_referral(reply);
        const dname *end =
            reply_authoritative(reply) ? resolver_follow_aliases(reply, name, zone->name) : NULL;
        if (end && is_inside(d, end) && section_first(reply->answer, end, type)) {
            add_addresses(d, &zone->child, name, reply->answer, end);
        } else if ((end && end != name) || (referred && is_inside(d, referred))) {
            const struct lookup *found = resolver_lookup(&d->resolver, end ? end : name, type);
            add_addresses(d, &zone->child, name, found->records, found->name);
        }
    }
}

/* Get-Zone-NS-Names-and-IPs */
static bool find_zone_addresses(struct discovery *d)
{
    struct zone_view *zone = &d->zone;
    uint64_t misses = asker_of(d)->misses;
    check_cost(d, zone->child_names);
    NAMES_EACH (name, zone->child_names) {
        if (!is_inside(d, name)) {
            add_looked_up(d, &zone->child, name);
        } else if (zone->child.count <= SERVERS_MAX) {
            add_inside_addresses(d, name, TYPE_A);
            add_inside_addresses(d, name, TYPE_AAAA);
        }
    }
    if (asker_of(d)->misses != misses)
        return false;
    names_add_all(arena_of(d), &zone->all_names, zone->del_names);
    names_add_all(arena_of(d), &zone->all_names, zone->child_names);
    add_servers(d, &zone->all, zone->del);
    add_servers(d, &zone->all, zone->child);
    zone->all_ips = servers_by_address(arena_of(d), zone->all);
    return true;
}

/* Every address gets these two first. So one without a route is known before any check runs,
 * and a dead one costs no more than this. */
static bool make_first_contact(struct discovery *d)
{
    uint64_t misses = asker_of(d)->misses;
    SERVERS_EACH (server, d->zone.all_ips) {
        ask(d, server, d->zone.name, TYPE_SOA, 0);
        ask(d, server, d->zone.name, TYPE_NS, 0);
    }
    return asker_of(d)->misses == misses;
}

/* In place of the three steps above: the first address that serves the zone speaks for it. */
static bool find_one_server(struct discovery *d)
{
    struct zone_view *zone = &d->zone;
    for (size_t i = 0; i < zone->del.count; i++) {
        const struct server **server = &zone->del.at[in_turn(d, i, zone->del.count)];
        const struct reply *reply = ask(d, *server, zone->name, TYPE_SOA, 0);
        if (reply->status == REPLY_PENDING)
            return false;
        if (reply_authoritative(reply)) {
            d->resolver.home = (struct cut){.zone = zone->name, .servers = {server, 1}};
            break;
        }
    }
    zone->all_names = zone->del_names;
    zone->all = zone->del;
    zone->all_ips = servers_by_address(arena_of(d), zone->all);
    return true;
}

static bool (*const steps[])(struct discovery *) = {
    find_parent,     find_delegation,     find_delegation_addresses,
    find_zone_names, find_zone_addresses, make_first_contact,
};

enum {
    DELEGATION_STEPS = 3
};

/* Which names were looked up in time depends on other domains, so none of the servers is kept. */
static void give_up(struct discovery *d)
{
    struct zone_view *zone = &d->zone;
    zone->del = zone->child = zone->all = zone->all_ips = (struct servers){0};
    zone->all_names = (struct names){0};
    asker_of(d)->limit = lookup_cap_name(CAP_BUDGET);
    asker_of(d)->failure = "finding the domain's name servers needs too many queries";
}

static bool run_until(struct discovery *d, unsigned end)
{
    for (; d->step < end; d->step++) {
        bool done = steps[d->step](d);
        if (budget_is_spent(&asker_of(d)->budget)) {
            give_up(d);
            return false;
        }
        if (!done)
            return false;
    }
    return true;
}

bool discover_delegation(struct discovery *d)
{
    return run_until(d, DELEGATION_STEPS);
}

bool discover_zone(struct discovery *d)
{
    return is_brief(d) ? find_one_server(d) : run_until(d, COUNT_OF(steps));
}
