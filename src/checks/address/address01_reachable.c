/* ADDRESS01: the name servers have globally reachable addresses. */
#include "checks/address/address.h"
#include "checks/tally.h"
#include "dns/special.h"

void address01_run(struct check *c)
{
    if (!c->zone->all.count) {
        REPORT0(c, TAG_A01_NO_NAME_SERVERS_FOUND);
        return;
    }
    struct servers sets[ADDRESS_USE_COUNT] = {0};
    SERVERS_EACH (server, c->zone->all)
        set_add(c, &sets[address_use(&server->address)], server);
    report_ns_list(c, TAG_A01_DOCUMENTATION_ADDR, sets[ADDRESS_DOCUMENTATION]);
    report_ns_list(c, TAG_A01_LOCAL_USE_ADDR, sets[ADDRESS_LOCAL_USE]);
    report_ns_list(c, TAG_A01_ADDR_NOT_GLOBALLY_REACHABLE, sets[ADDRESS_NOT_GLOBAL]);
    report_ns_list(c, TAG_A01_GLOBALLY_REACHABLE_ADDR, sets[ADDRESS_GLOBAL]);
    if (!sets[ADDRESS_GLOBAL].count)
        REPORT0(c, TAG_A01_NO_GLOBALLY_REACHABLE_ADDR);
}
