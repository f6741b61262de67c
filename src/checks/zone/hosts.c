/* Helpers for the hosts that a zone names. */
#include "checks/zone/hosts.h"

enum {
    /* Large mail providers list about ten; each one costs up to two lookups. */
    MAIL_HOSTS_MAX = 32
};

struct names hosts_of_mx(struct check *c, struct section section, const dname *owner)
{
    struct names hosts = {0};
    RR_EACH (rr, section, owner, TYPE_MX)
        names_add(c->scratch, &hosts, rr_target(rr));
    return hosts;
}

struct names hosts_to_look_up(struct check *c, struct names hosts)
{
    if (hosts.count > MAIL_HOSTS_MAX) {
        check_reached_limit(c, "mail hosts");
        hosts.count = MAIL_HOSTS_MAX;
    }
    return hosts;
}

bool host_came_with_address(const struct check *c, const struct reply *mx, const dname *host)
{
    return name_is_within(host, c->zone->name) && (section_first(mx->additional, host, TYPE_A) ||
                                                   section_first(mx->additional, host, TYPE_AAAA));
}

bool host_is_hidden(struct check *c, const dname *name)
{
    return check_lookup(c, name, TYPE_A)->reply->status == REPLY_WITHHELD;
}

bool host_is_localhost(const struct address *address)
{
    static const struct address ipv4 = {{127, 0, 0, 1}, FAMILY_IPV4},
                                ipv6 = {{[15] = 1}, FAMILY_IPV6};
    return address_equal(address, &ipv4) || address_equal(address, &ipv6);
}
