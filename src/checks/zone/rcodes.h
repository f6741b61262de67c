/* Reports a tally of servers by RCODE. */
#pragma once

#include "checks/tally.h"

/* One message with `ns_ip_list` and `rcode` for each group. */
static inline void report_rcodes(struct check *c, enum tag tag, struct tally by_rcode)
{
    TALLY_EACH (group, by_rcode)
        REPORT(c, tag, arg_server_ips("ns_ip_list", group->servers),
               arg_rcode("rcode", (uint16_t)group->key));
}
