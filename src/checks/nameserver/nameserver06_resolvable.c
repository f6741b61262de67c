/* NAMESERVER06: the name of every name server has an address. */
#include "checks/nameserver/cases.h"
#include "checks/zone/hosts.h"

/* A name that only the parent lists, without glue, may still resolve. */
static bool has_no_address(struct check *c, const dname *name)
{
    return !servers_have_name(c->zone->all, name) && !check_addresses(c, name).count &&
           !host_is_hidden(c, name);
}

void nameserver06_resolvable(struct check *c)
{
    struct names unresolved = {0};
    NAMES_EACH (name, c->zone->all_names)
        if (has_no_address(c, name))
            names_add(c->scratch, &unresolved, name);
    if (c->waiting)
        return;
    if (unresolved.count == c->zone->all_names.count)
        REPORT(c, TAG_NO_RESOLUTION, arg_names("names", unresolved));
    else if (unresolved.count)
        REPORT(c, TAG_CAN_NOT_BE_RESOLVED, arg_names("nsname_list", unresolved));
    else
        REPORT0(c, TAG_CAN_BE_RESOLVED);
}
