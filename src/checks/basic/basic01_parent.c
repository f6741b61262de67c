/* BASIC01: the zone and its parent exist. Discovery has done the walk of step 6. */
#include "checks/basic/basic.h"
#include "checks/tally.h"

/* The specification's sets, as masks of what a server says. */
enum {
    CHILD_FOUND = 1 << PARENT_DELEGATES | 1 << PARENT_AA_SOA,
    DNAME_FOUND = 1 << PARENT_AA_DNAME,
    CHILD_DENIED = 1 << PARENT_AA_NXDOMAIN | 1 << PARENT_AA_CNAME | 1 << PARENT_CNAME_REFERRAL |
                   DNAME_FOUND | 1 << PARENT_AA_NODATA,
    PARENT_FOUND = CHILD_FOUND | CHILD_DENIED,
};

/* The name under which a finding is reported: its DNAME target, or else its parent zone. */
static const dname *key_of(const struct parent_finding *finding, unsigned set)
{
    return set == DNAME_FOUND ? finding->dname_target : finding->zone;
}

static struct names keys_in(struct check *c, unsigned set)
{
    struct names keys = {0};
    for (size_t i = 0; i < c->zone->parent_finding_count; i++) {
        const struct parent_finding *finding = &c->zone->parent_findings[i];
        if (set >> finding->says & 1)
            names_add(c->scratch, &keys, key_of(finding, set));
    }
    return keys;
}

/* NULL stands for every key. */
static struct servers servers_in(struct check *c, unsigned set, const dname *key)
{
    struct servers servers = {0};
    for (size_t i = 0; i < c->zone->parent_finding_count; i++) {
        const struct parent_finding *finding = &c->zone->parent_findings[i];
        if (set >> finding->says & 1 && (!key || name_equal(key, key_of(finding, set))))
            set_add(c, &servers, finding->server);
    }
    return servers;
}

/* Steps 7 and 8. */
static void report_parent(struct check *c)
{
    struct names parents = keys_in(c, PARENT_FOUND);
    NAMES_EACH (parent, parents)
        REPORT(c, TAG_B01_PARENT_FOUND, arg_name("domain", parent),
               arg_servers("ns_list", servers_in(c, PARENT_FOUND, parent)));
    if (parents.count > 1)
        report_ns_list(c, TAG_B01_PARENT_UNDETERMINED, servers_in(c, PARENT_FOUND, NULL));
    if (!parents.count)
        REPORT0(c, TAG_B01_PARENT_NOT_FOUND);
}

/* Steps 9 and 10. */
static void report_child(struct check *c, bool found)
{
    const dname *child = c->zone->name;
    if (!found) {
        REPORT(c, TAG_B01_NO_CHILD, arg_name("domain_child", child),
               arg_name("domain_super", name_parent(child)));
        return;
    }
    REPORT(c, TAG_B01_CHILD_FOUND, arg_name("domain", child));
    struct names parents = keys_in(c, CHILD_DENIED);
    NAMES_EACH (parent, parents)
        REPORT(c, TAG_B01_INCONSISTENT_DELEGATION, arg_name("domain_child", child),
               arg_name("domain_parent", parent),
               arg_servers("ns_list", servers_in(c, CHILD_DENIED, parent)));
}

/* Step 11. */
static void report_aliases(struct check *c)
{
    struct names targets = keys_in(c, DNAME_FOUND);
    NAMES_EACH (target, targets)
        REPORT(c, TAG_B01_CHILD_IS_ALIAS, arg_name("domain_child", c->zone->name),
               arg_name("domain_target", target),
               arg_servers("ns_list", servers_in(c, DNAME_FOUND, target)));
    if (targets.count > 1)
        REPORT(c, TAG_B01_INCONSISTENT_ALIAS, arg_name("domain", c->zone->name));
}

void basic01_run(struct check *c)
{
    const struct zone_view *zone = c->zone;
    bool root = name_is_root(zone->name);
    if (root || zone->source != PARENT_ASKED) {
        REPORT(c, TAG_B01_CHILD_FOUND, arg_name("domain", zone->name));
        REPORT0(c, root ? TAG_B01_ROOT_HAS_NO_PARENT : TAG_B01_PARENT_DISREGARDED);
        return;
    }
    unsigned said = 0;
    for (size_t i = 0; i < zone->parent_finding_count; i++) {
        const struct parent_finding *finding = &zone->parent_findings[i];
        said |= 1U << finding->says;
        if (finding->says == PARENT_SERVER_ERROR)
            REPORT(c, TAG_B01_SERVER_ZONE_ERROR, arg_server("ns", finding->server),
                   arg_name("query_name", finding->zone), arg_type("rrtype", finding->type));
    }
    report_parent(c);
    report_child(c, said & CHILD_FOUND);
    if (said & DNAME_FOUND)
        report_aliases(c);
}
