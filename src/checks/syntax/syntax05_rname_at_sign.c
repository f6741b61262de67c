/* SYNTAX05: the SOA RNAME has a dot where the mail address has "@". */
#include "checks/syntax/cases.h"

void syntax05_rname_at_sign(struct check *c)
{
    struct soa soa;
    if (!apex_soa(c, &soa))
        return;
    bool found = false;
    for (const dname *label = soa.rname; label[0]; label = name_parent(label))
        found |= memchr(label + 1, '@', label[0]) != NULL;
    REPORT(c, found ? TAG_RNAME_MISUSED_AT_SIGN : TAG_RNAME_NO_AT_SIGN,
           arg_name("rname", soa.rname));
}
