/* The table of the address test cases. */
#include "checks/address/address.h"

static const char *needs_reverse(struct check *c)
{
    if (check_ran(c, TESTCASE_ADDRESS02) &&
        !check_saw(c, TESTCASE_ADDRESS02, TAG_NAMESERVERS_IP_WITH_REVERSE))
        return "not every address has a PTR record";
    return NULL;
}

static const struct check_entry entries[] = {
    {TESTCASE_ADDRESS01, address01_run, NULL},
    {TESTCASE_ADDRESS02, address02_run, NULL},
    {TESTCASE_ADDRESS03, address03_run, needs_reverse},
};

const struct check_area address_area = {.entries = entries, .count = COUNT_OF(entries)};
