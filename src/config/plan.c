/* The default plan. */
#include "config/plan.h"

enum {
    HOUR_S = 3600,
};

void plan_init(struct plan *plan)
{
    *plan = (struct plan){
        .lowest_written = LEVEL_NOTICE,
        .thresholds = {.remaining_short_s = 12 * HOUR_S,
                       .remaining_long_s = 180 * DAY_S,
                       .duration_long_s = 180 * DAY_S,
                       .refresh_min_s = 4 * HOUR_S,
                       .retry_min_s = HOUR_S,
                       .expire_min_s = 7 * DAY_S,
                       .minimum_max_s = DAY_S,
                       .minimum_min_s = 300},
        .cds = cds_policy_default(),
        .asn_zone = (const dname *)"\11asnlookup\12zonemaster\3net",
    };
    for (int i = 0; i < TESTCASE_COUNT; i++)
        plan->selected[i] = true;
    for (int i = 0; i < CATALOGUE_ROWS; i++)
        plan->levels[i] = (uint8_t)catalogue[i].level;
}
