/* The table of the delegation test cases. */
#include "checks/delegation/delegation.h"

static const struct check_entry entries[] = {
    {TESTCASE_DELEGATION01, delegation01_run, NULL},
    {TESTCASE_DELEGATION02, delegation02_run, NULL},
    {TESTCASE_DELEGATION03, delegation03_run, NULL},
    {TESTCASE_DELEGATION04, delegation04_run, NULL},
    {TESTCASE_DELEGATION05, delegation05_run, NULL},
    {TESTCASE_DELEGATION06, delegation06_run, NULL},
    {TESTCASE_DELEGATION07, delegation07_run, NULL},
};

const struct check_area delegation_area = {.entries = entries, .count = COUNT_OF(entries)};
