/* SYNTAX01: the domain name has only letters, digits and hyphens. */
#include "checks/syntax/cases.h"

void syntax01_characters(struct check *c)
{
    bool allowed = hostname_has_allowed_characters(c->zone->name);
    REPORT(c, allowed ? TAG_ONLY_ALLOWED_CHARS : TAG_NON_ALLOWED_CHARS,
           arg_name("domain", c->zone->name));
}
