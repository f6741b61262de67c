/* The table of the zone test cases. */
#include "checks/zone/cases.h"

static const struct check_entry entries[] = {
    {TESTCASE_ZONE01, zone01_primary, NULL},
    {TESTCASE_ZONE02, zone02_refresh, NULL},
    {TESTCASE_ZONE03, zone03_retry_below_refresh, NULL},
    {TESTCASE_ZONE04, zone04_retry, NULL},
    {TESTCASE_ZONE05, zone05_expire, NULL},
    {TESTCASE_ZONE06, zone06_minimum, NULL},
    {TESTCASE_ZONE07, zone07_mname_alias, NULL},
    {TESTCASE_ZONE08, zone08_mx_alias, NULL},
    {TESTCASE_ZONE09, zone09_mx, zone09_gate},
    {TESTCASE_ZONE10, zone10_one_soa, apex_soa_gate},
    {TESTCASE_ZONE11, zone11_spf, apex_soa_gate},
    {TESTCASE_ZONE12, zone12_spf_type, apex_soa_gate},
};

const struct check_area zone_area = {entries, COUNT_OF(entries), zone_facts, NULL};
