/* The table of the syntax test cases, and their gates. */
#include "checks/syntax/cases.h"

static const char *name_gate(struct check *c)
{
    bool illegal = check_saw(c, TESTCASE_SYNTAX01, TAG_NON_ALLOWED_CHARS);
    return illegal ? "the domain name has characters that are not allowed" : NULL;
}

static const char *name_and_soa_gate(struct check *c)
{
    const char *reason = name_gate(c);
    return reason ? reason : apex_soa_gate(c);
}

static const struct check_entry entries[] = {
    {TESTCASE_SYNTAX01, syntax01_characters, NULL},
    {TESTCASE_SYNTAX02, syntax02_hyphens, NULL},
    {TESTCASE_SYNTAX03, syntax03_double_hyphen, NULL},
    {TESTCASE_SYNTAX04, syntax04_ns_names, name_gate},
    {TESTCASE_SYNTAX05, syntax05_rname_at_sign, name_gate},
    {TESTCASE_SYNTAX06, syntax06_rname_mailbox, name_and_soa_gate},
    {TESTCASE_SYNTAX07, syntax07_mname, name_and_soa_gate},
    {TESTCASE_SYNTAX08, syntax08_mx_names, name_gate},
};

const struct check_area syntax_area = {entries, COUNT_OF(entries), NULL, NULL};
