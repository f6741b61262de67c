/* CONSISTENCY03: all servers have the same SOA timers. */
#include "checks/consistency/consistency.h"

static bool same_timers(const struct soa *a, const struct soa *b)
{
    return a->refresh == b->refresh && a->retry == b->retry && a->expire == b->expire &&
           a->minimum == b->minimum;
}

static void report_group(struct check *c, const struct soa_group *group)
{
    const struct soa *soa = &group->soa;
    REPORT(c, TAG_SOA_TIME_PARAMETER_SET, arg_number("expire", soa->expire),
           arg_number("minimum", soa->minimum), arg_servers("ns_list", group->servers),
           arg_number("refresh", soa->refresh), arg_number("retry", soa->retry));
}

void consistency03_run(struct check *c)
{
    struct soa_groups groups = soa_groups(c, same_timers);
    if (groups.count == 1) {
        const struct soa *soa = &groups.at[0].soa;
        REPORT(c, TAG_ONE_SOA_TIME_PARAMETER_SET, arg_number("expire", soa->expire),
               arg_number("minimum", soa->minimum), arg_number("refresh", soa->refresh),
               arg_number("retry", soa->retry));
    } else if (groups.count) {
        REPORT(c, TAG_MULTIPLE_SOA_TIME_PARAMETER_SET, arg_number("count", groups.count));
        for (size_t i = 0; i < groups.count; i++)
            report_group(c, &groups.at[i]);
    }
}
