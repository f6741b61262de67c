/* SYNTAX03: only A-labels of the domain name have hyphens in places 3 and 4. */
#include "checks/syntax/cases.h"

void syntax03_double_hyphen(struct check *c)
{
    const dname *name = c->zone->name;
    if (!hostname_report_double_hyphens(c, TAG_DISCOURAGED_DOUBLE_DASH, name) &&
        !name_is_root(name))
        REPORT(c, TAG_NO_DOUBLE_DASH, arg_name("domain", name));
}
