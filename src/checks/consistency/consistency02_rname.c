/* CONSISTENCY02: all servers have the same SOA RNAME. */
#include "checks/consistency/consistency.h"

static bool same_rname(const struct soa *a, const struct soa *b)
{
    return name_equal(a->rname, b->rname);
}

void consistency02_run(struct check *c)
{
    struct soa_groups groups = soa_groups(c, same_rname);
    if (groups.count == 1) {
        REPORT(c, TAG_ONE_SOA_RNAME, arg_name("rname", groups.at[0].soa.rname));
    } else if (groups.count) {
        REPORT(c, TAG_MULTIPLE_SOA_RNAMES, arg_number("count", groups.count));
        for (size_t i = 0; i < groups.count; i++)
            REPORT(c, TAG_SOA_RNAME, arg_servers("ns_list", groups.at[i].servers),
                   arg_name("rname", groups.at[i].soa.rname));
    }
}
