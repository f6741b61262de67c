/* DELEGATION07: the zone lists the name servers that its parent lists. */
#include "checks/basic/withheld.h"
#include "checks/delegation/delegation.h"

static struct names not_in(struct check *c, struct names names, struct names other)
{
    struct names rest = {0};
    NAMES_EACH (name, names)
        if (!names_have(other, name))
            names_add(c->scratch, &rest, name);
    return rest;
}

void delegation07_run(struct check *c)
{
    if (withheld_delegation(c)) {
        check_skip(c, SKIP_SERVERS_WITHHELD);
        return;
    }
    struct names parent = c->zone->del_names, child = c->zone->child_names;
    struct names parent_only = not_in(c, parent, child), child_only = not_in(c, child, parent);
    if (parent_only.count)
        REPORT(c, TAG_EXTRA_NAME_PARENT, arg_names("extra", parent_only));
    if (child_only.count)
        REPORT(c, TAG_EXTRA_NAME_CHILD, arg_names("extra", child_only));
    if (!parent_only.count && !child_only.count)
        REPORT(c, TAG_NAMES_MATCH, arg_names("names", parent));
    if (parent_only.count == parent.count)
        REPORT(c, TAG_TOTAL_NAME_MISMATCH, arg_names("child", child), arg_names("glue", parent));
}
