/* SYNTAX04: the names of the name servers are valid host names. */
#include "checks/syntax/cases.h"

void syntax04_ns_names(struct check *c)
{
    static const struct hostname_tags tags = {
        .characters = TAG_NAMESERVER_NON_ALLOWED_CHARS,
        .double_hyphen = TAG_NAMESERVER_DISCOURAGED_DOUBLE_DASH,
        .numeric_tld = TAG_NAMESERVER_NUMERIC_TLD,
        .ok = TAG_NAMESERVER_SYNTAX_OK,
    };
    NAMES_EACH (name, c->zone->all_names)
        hostname_judge(c, &tags, name);
}
