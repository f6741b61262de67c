/* ZONESWEEP02: the name servers and mail hosts depend on no unregistered domain, orphan glue or
 * cycle of delegations. */
#include "checks/zone/apex.h"
#include "checks/zone/hosts.h"
#include "checks/zonesweep/verdicts.h"

static void add_risk(struct check *c, struct risk **risks, struct risk risk)
{
    if (check_unrecorded(c)) {
        check_skip(c, SKIP_UNRECORDED);
        return;
    }
    if (c->waiting || !(risk.depends.unregistered || risk.depends.orphan || risk.depends.cycle))
        return;
    risk.next = *risks;
    *risks = arena_copy(c->kept, &risk, sizeof risk);
}

/* The TLD that RFC 6761 keeps for private use has no registry, and is often one flat zone of hosts.
 * That it delegates other names shows only where the tested domain is one of them. */
static bool is_flat_by_design(const struct check *c, const dname *registry)
{
    return name_equal(registry, (const dname *)"\4test") &&
           !name_is_within(c->zone->name, registry);
}

static void examine_servers(struct check *c, struct risk **risks)
{
    const struct zone_view *zone = c->zone;
    NAMES_EACH (name, zone->all_names) {
        /* A name within the zone can lead elsewhere only as an alias, and then without address. */
        bool inside = name_is_within(name, zone->name);
        if (inside && (servers_have_name(zone->child, name) || !zone->child_names.count))
            continue;
        if (zone->source == PARENT_GIVEN && servers_have_name(zone->glue, name))
            continue;
        struct dependencies depends = check_dependencies(c, name);
        if (depends.orphan && is_flat_by_design(c, depends.orphan))
            depends.orphan = NULL;
        add_risk(c, risks, (struct risk){.host = name, .depends = depends});
    }
}

/* With the questions of ZONE08. */
static void examine_mail_hosts(struct check *c, struct risk **risks)
{
    const struct reply *mx = check_ran(c, TESTCASE_ZONE08) ? apex_find_mx(c, check_ask) : NULL;
    if (!mx || !mx->aa)
        return;
    struct names hosts = hosts_to_look_up(c, hosts_of_mx(c, mx->answer, c->zone->name));
    NAMES_EACH (host, hosts)
        if (!name_is_root(host) && !host_came_with_address(c, mx, host))
            add_risk(c, risks,
                     (struct risk){.host = host,
                                   .mail = true,
                                   .depends.unregistered = check_unregistered_domain(c, host)});
}

static void report(struct check *c, const struct risk *risk)
{
    struct arg host = arg_name(risk->mail ? "mail_target" : "nsname", risk->host);
    if (risk->depends.unregistered)
        REPORT(c,
               risk->mail ? TAG_ZS02_MAIL_DOMAIN_UNREGISTERED : TAG_ZS02_SERVER_DOMAIN_UNREGISTERED,
               arg_name("domain", risk->depends.unregistered), host);
    if (risk->depends.orphan)
        REPORT(c, TAG_ZS02_ORPHAN_GLUE, host);
    if (risk->depends.cycle)
        REPORT(c, TAG_ZS02_CYCLE, host);
}

void zonesweep02_dependencies(struct check *c)
{
    struct risk *risks = NULL;
    check_ran(c, TESTCASE_ZONE08); /* after which its lookups are all there */
    if (c->waiting)
        return;
    examine_mail_hosts(c, &risks);
    examine_servers(c, &risks);
    if (c->waiting)
        return;
    for (const struct risk *risk = risks; risk; risk = risk->next)
        report(c, risk);
    if (!risks)
        REPORT0(c, TAG_ZS02_SOUND);
    verdicts_of(c)->risks = risks;
}
