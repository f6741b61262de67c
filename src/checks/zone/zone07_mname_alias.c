/* ZONE07: the SOA MNAME is no alias, and has an address. */
#include "checks/zone/cases.h"

void zone07_mname_alias(struct check *c)
{
    struct soa soa;
    if (!apex_soa(c, &soa))
        return;
    if (name_is_root(soa.mname)) { /* says on purpose that there is no host; see ZONE01 */
        REPORT(c, TAG_MNAME_IS_NOT_CNAME, arg_name("mname", soa.mname));
        return;
    }
    const struct lookup *a = check_lookup(c, soa.mname, TYPE_A);
    const struct lookup *aaaa = check_lookup(c, soa.mname, TYPE_AAAA);
    if (c->waiting)
        return;
    if (a->aliased || aaaa->aliased)
        REPORT(c, TAG_MNAME_IS_CNAME, arg_name("mname", soa.mname));
    else if (reply_answered(a->reply) || reply_answered(aaaa->reply))
        REPORT(c, TAG_MNAME_IS_NOT_CNAME, arg_name("mname", soa.mname));
    bool hidden = a->reply->status == REPLY_WITHHELD || aaaa->reply->status == REPLY_WITHHELD;
    if (!a->records.count && !aaaa->records.count && !hidden)
        REPORT(c, TAG_MNAME_HAS_NO_ADDRESS, arg_name("mname", soa.mname));
}
