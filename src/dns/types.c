/* Mnemonics of types and response codes. */
#include "dns/types.h"

#include <ldns/ldns.h>
#include <stdio.h>

const char *type_text(uint16_t type, char spare[MNEMONIC_SIZE])
{
    if (type == TYPE_AXFR)
        return "AXFR";
    const ldns_rr_descriptor *known = ldns_rr_descript(type);
    if (known && known->_type == type && known->_name)
        return known->_name;
    snprintf(spare, MNEMONIC_SIZE, "TYPE%u", type);
    return spare;
}

const char *rcode_text(uint16_t rcode, char spare[MNEMONIC_SIZE])
{
    static const char *const names[] = {
        "NOERROR", "FORMERR",   "SERVFAIL",       "NXDOMAIN",         "NOTIMPL",
        "REFUSED", "YXDOMAIN",  "YXRRSET",        "NXRRSET",          "NOTAUTH",
        "NOTZONE", "DSOTYPENI", [16] = "BADVERS", [23] = "BADCOOKIE",
    };
    if (rcode < COUNT_OF(names) && names[rcode])
        return names[rcode];
    snprintf(spare, MNEMONIC_SIZE, "RCODE%u", rcode);
    return spare;
}
