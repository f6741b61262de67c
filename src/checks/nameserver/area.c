/* The table of the nameserver test cases. */
#include "checks/nameserver/cases.h"

static const struct check_entry entries[] = {
    {TESTCASE_NAMESERVER01, nameserver01_recursion, NULL},
    {TESTCASE_NAMESERVER02, nameserver02_edns, NULL},
    {TESTCASE_NAMESERVER03, nameserver03_axfr, NULL},
    {TESTCASE_NAMESERVER04, nameserver04_source, NULL},
    {TESTCASE_NAMESERVER05, nameserver05_aaaa, NULL},
    {TESTCASE_NAMESERVER06, nameserver06_resolvable, NULL},
    {TESTCASE_NAMESERVER07, nameserver07_upward_referral, NULL},
    {TESTCASE_NAMESERVER08, nameserver08_case_kept, NULL},
    {TESTCASE_NAMESERVER09, nameserver09_case_ignored, NULL},
    {TESTCASE_NAMESERVER10, nameserver10_edns_version, NULL},
    {TESTCASE_NAMESERVER11, nameserver11_edns_option, NULL},
    {TESTCASE_NAMESERVER12, nameserver12_edns_flags, NULL},
    {TESTCASE_NAMESERVER13, nameserver13_edns_truncation, NULL},
    {TESTCASE_NAMESERVER15, nameserver15_version, NULL},
};

const struct check_area nameserver_area = {entries, COUNT_OF(entries), NULL,
                                           nameserver15_server_facts};
