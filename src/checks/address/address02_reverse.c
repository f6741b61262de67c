/* ADDRESS02: every address of a name server has a PTR record. */
#include "checks/address/address.h"

void address02_run(struct check *c)
{
    reverse_check(c, address_holders(c), NULL, TAG_NAMESERVERS_IP_WITH_REVERSE);
}
