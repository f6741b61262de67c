/* How a server answers for the zone's SOA and NS records over one transport. */
#pragma once

#include "checks/check.h"

/* In the order in which the specifications look for them. */
enum apex_fault {
    APEX_GOOD,
    APEX_NO_RESPONSE,
    APEX_RCODE,
    APEX_MISSING,
    APEX_WRONG_OWNER,
    APEX_NOT_AA,
    APEX_FAULT_COUNT,
};

struct apex_answer {
    uint16_t fault : 3; /* enum apex_fault */
    uint16_t aa : 1;
    uint16_t rcode : 12;
};

/* Small enough to be the result of check_probe. It means nothing while the run is waiting. */
union apex {
    struct {
        struct apex_answer soa, ns;
    };
    uint32_t number;
};

/* The messages of one transport. */
struct apex_tags {
    bool tcp;
    enum tag no_response;
    enum tag soa[APEX_FAULT_COUNT], ns[APEX_FAULT_COUNT];
};

union apex apex_over_udp(struct check *c, const struct server *server);

/* With --share-probes, other zones may stand in for one that is served well over UDP. */
union apex apex_over_tcp(struct check *c, const struct server *server);

/* check_skips for both questions. */
bool apex_skips(struct check *c, const struct server *server);

void apex_report(struct check *c, const struct server *server, union apex apex,
                 const struct apex_tags *tags);
