/* The table of the basic test cases, and the gates between them. */
#include "checks/basic/basic.h"

bool basic_skips(struct check *c, const struct server *server, uint16_t type)
{
    if (check_skips(c, server, type))
        return true;
    REPORT(c, server->address.family == FAMILY_IPV4 ? TAG_IPV4_ENABLED : TAG_IPV6_ENABLED,
           arg_server("ns", server), arg_type("rrtype", type));
    return false;
}

static const char *needs_zone(struct check *c)
{
    if (check_ran(c, TESTCASE_BASIC01) && !check_saw(c, TESTCASE_BASIC01, TAG_B01_CHILD_FOUND))
        return "zone does not exist";
    return NULL;
}

static const char *needs_broken_zone(struct check *c)
{
    if (check_saw(c, TESTCASE_BASIC02, TAG_B02_AUTH_RESPONSE_SOA))
        return "zone has a working name server";
    return needs_zone(c);
}

static const struct check_entry entries[] = {
    {TESTCASE_BASIC00, basic00_run, NULL},
    {TESTCASE_BASIC01, basic01_run, NULL},
    {TESTCASE_BASIC02, basic02_run, needs_zone},
    {TESTCASE_BASIC03, basic03_run, needs_broken_zone},
};

const struct check_area basic_area = {.entries = entries, .count = COUNT_OF(entries)};
