/* ZONE03: the SOA retry interval is shorter than the refresh interval. */
#include "checks/zone/cases.h"

void zone03_retry_below_refresh(struct check *c)
{
    struct soa soa;
    if (!apex_soa(c, &soa))
        return;
    REPORT(c,
           soa.retry < soa.refresh ? TAG_REFRESH_HIGHER_THAN_RETRY : TAG_REFRESH_LOWER_THAN_RETRY,
           arg_number("refresh", soa.refresh), arg_number("retry", soa.retry));
}
