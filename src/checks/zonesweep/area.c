/* The table of the test cases that are our own, under a name that Zonemaster will not use. */
#include "checks/zonesweep/verdicts.h"

static const char *needs_delegation(struct check *c)
{
    return c->zone->del_names.count ? NULL : "zone does not exist";
}

static const struct check_entry entries[] = {
    {TESTCASE_ZONESWEEP01, zonesweep01_validation, NULL},
    {TESTCASE_ZONESWEEP02, zonesweep02_dependencies, needs_delegation},
};

const struct check_area zonesweep_area = {.entries = entries, .count = COUNT_OF(entries)};
