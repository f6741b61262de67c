/* ZONE04: the SOA retry interval is not too short. */
#include "checks/zone/cases.h"

void zone04_retry(struct check *c)
{
    struct soa soa;
    if (!apex_soa(c, &soa))
        return;
    uint32_t least = c->plan->thresholds.retry_min_s;
    REPORT(c, soa.retry < least ? TAG_RETRY_MINIMUM_VALUE_LOWER : TAG_RETRY_MINIMUM_VALUE_OK,
           arg_number("required_retry", least), arg_number("retry", soa.retry));
}
