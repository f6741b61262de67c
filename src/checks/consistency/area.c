/* The table of the consistency test cases. */
#include "checks/consistency/consistency.h"

static const struct check_entry entries[] = {
    {TESTCASE_CONSISTENCY01, consistency01_run, NULL},
    {TESTCASE_CONSISTENCY02, consistency02_run, NULL},
    {TESTCASE_CONSISTENCY03, consistency03_run, NULL},
    {TESTCASE_CONSISTENCY04, consistency04_run, NULL},
    {TESTCASE_CONSISTENCY05, consistency05_run, NULL},
    {TESTCASE_CONSISTENCY06, consistency06_run, NULL},
};

const struct check_area consistency_area = {.entries = entries, .count = COUNT_OF(entries)};
