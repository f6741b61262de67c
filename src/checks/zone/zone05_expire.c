/* ZONE05: the SOA expire time is long enough, and no shorter than the refresh interval. */
#include "checks/zone/cases.h"

void zone05_expire(struct check *c)
{
    struct soa soa;
    if (!apex_soa(c, &soa))
        return;
    uint32_t least = c->plan->thresholds.expire_min_s;
    if (soa.expire < least)
        REPORT(c, TAG_EXPIRE_MINIMUM_VALUE_LOWER, arg_number("expire", soa.expire),
               arg_number("required_expire", least));
    if (soa.expire < soa.refresh)
        REPORT(c, TAG_EXPIRE_LOWER_THAN_REFRESH, arg_number("expire", soa.expire),
               arg_number("refresh", soa.refresh));
    if (soa.expire >= least && soa.expire >= soa.refresh)
        REPORT(c, TAG_EXPIRE_MINIMUM_VALUE_OK, arg_number("expire", soa.expire),
               arg_number("refresh", soa.refresh), arg_number("required_expire", least));
}
