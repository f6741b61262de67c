/* SYNTAX07: the SOA MNAME is a valid host name. */
#include "checks/syntax/cases.h"

void syntax07_mname(struct check *c)
{
    static const struct hostname_tags tags = {
        .characters = TAG_MNAME_NON_ALLOWED_CHARS,
        .double_hyphen = TAG_MNAME_DISCOURAGED_DOUBLE_DASH,
        .numeric_tld = TAG_MNAME_NUMERIC_TLD,
        .ok = TAG_MNAME_SYNTAX_OK,
    };
    struct soa soa;
    if (apex_soa(c, &soa))
        hostname_judge(c, &tags, soa.mname);
}
