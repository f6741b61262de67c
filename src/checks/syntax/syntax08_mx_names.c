/* SYNTAX08: the MX records point to valid host names. */
#include "checks/syntax/cases.h"
#include "checks/zone/hosts.h"

void syntax08_mx_names(struct check *c)
{
    static const struct hostname_tags tags = {
        .characters = TAG_MX_NON_ALLOWED_CHARS,
        .double_hyphen = TAG_MX_DISCOURAGED_DOUBLE_DASH,
        .numeric_tld = TAG_MX_NUMERIC_TLD,
        .ok = TAG_MX_SYNTAX_OK,
    };
    const struct reply *mx = apex_find_mx(c, check_ask);
    if (c->waiting || apex_out_of_reach(c))
        return;
    if (!mx) {
        REPORT0(c, TAG_NO_RESPONSE_MX_QUERY);
        return;
    }
    struct names hosts = hosts_of_mx(c, mx->answer, c->zone->name);
    NAMES_EACH (host, hosts)
        hostname_judge(c, &tags, host);
}
