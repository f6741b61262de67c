/* CONSISTENCY06: all servers have the same SOA MNAME. */
#include "checks/consistency/consistency.h"

static bool same_mname(const struct soa *a, const struct soa *b)
{
    return name_equal(a->mname, b->mname);
}

void consistency06_run(struct check *c)
{
    struct soa_groups groups = soa_groups(c, same_mname);
    if (groups.count == 1)
        REPORT(c, TAG_ONE_SOA_MNAME, arg_name("mname", groups.at[0].soa.mname));
    else if (groups.count)
        REPORT(c, TAG_MULTIPLE_SOA_MNAMES, arg_number("count", groups.count));
}
