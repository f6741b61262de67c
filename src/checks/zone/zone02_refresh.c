/* ZONE02: the SOA refresh interval is not too short. */
#include "checks/zone/cases.h"

void zone02_refresh(struct check *c)
{
    struct soa soa;
    if (!apex_soa(c, &soa))
        return;
    uint32_t least = c->plan->thresholds.refresh_min_s;
    REPORT(c, soa.refresh < least ? TAG_REFRESH_MINIMUM_VALUE_LOWER : TAG_REFRESH_MINIMUM_VALUE_OK,
           arg_number("refresh", soa.refresh), arg_number("required_refresh", least));
}
