/* ZONE06: the SOA minimum, which is how long denials are cached, is within bounds. */
#include "checks/zone/cases.h"

void zone06_minimum(struct check *c)
{
    struct soa soa;
    if (!apex_soa(c, &soa))
        return;
    uint32_t least = c->plan->thresholds.minimum_min_s, most = c->plan->thresholds.minimum_max_s;
    if (soa.minimum > most)
        REPORT(c, TAG_SOA_DEFAULT_TTL_MAXIMUM_VALUE_HIGHER, arg_number("highest_minimum", most),
               arg_number("minimum", soa.minimum));
    else if (soa.minimum < least)
        REPORT(c, TAG_SOA_DEFAULT_TTL_MAXIMUM_VALUE_LOWER, arg_number("lowest_minimum", least),
               arg_number("minimum", soa.minimum));
    else
        REPORT(c, TAG_SOA_DEFAULT_TTL_MAXIMUM_VALUE_OK, arg_number("highest_minimum", most),
               arg_number("lowest_minimum", least), arg_number("minimum", soa.minimum));
}
