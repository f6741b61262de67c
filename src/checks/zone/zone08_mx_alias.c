/* ZONE08: no MX record points to an alias, and the MX question is not answered with one. */
#include "checks/zone/cases.h"
#include "checks/zone/hosts.h"

void zone08_mx_alias(struct check *c)
{
    const struct reply *mx = apex_find_mx(c, check_ask);
    if (c->waiting || apex_out_of_reach(c))
        return;
    if (!mx || !mx->aa) {
        REPORT0(c, TAG_NO_RESPONSE_MX_QUERY);
        return;
    }
    bool some_alias = section_first(mx->answer, c->zone->name, TYPE_CNAME), some_host = false;
    struct names hosts = hosts_to_look_up(c, hosts_of_mx(c, mx->answer, c->zone->name));
    NAMES_EACH (host, hosts) {
        if (name_is_root(host))
            continue;
        if (host_came_with_address(c, mx, host)) {
            some_host = true;
            continue;
        }
        const struct lookup *lookup = check_lookup(c, host, TYPE_A);
        some_alias |= lookup->aliased;
        /* A name elsewhere that does not exist, such as a mistaken address, earns no praise. */
        bool known = name_is_within(host, c->zone->name) ? lookup->reply->aa
                                                         : reply_authoritative(lookup->reply);
        some_host |= known && !lookup->aliased;
    }
    if (some_alias)
        REPORT0(c, TAG_MX_RECORD_IS_CNAME);
    if (some_host)
        REPORT0(c, TAG_MX_RECORD_IS_NOT_CNAME);
}
