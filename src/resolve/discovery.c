/* The steps of MethodsV2. Each asks all that it needs, and builds its sets once nothing is pending.
 */
#include "resolve/discovery.h"

#include "resolve/discovery_parts.h"

enum {
    /* Servers of a name that a hostile zone has given thousands of addresses are not all tested. */
    SERVERS_MAX = 512,
};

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
    discovery_find_parent, discovery_find_delegation, find_delegation_addresses,
    find_zone_names,       find_zone_addresses,       make_first_contact,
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
