/* The NSEC3 record that stands for a reply, for DNSSEC03 and the facts. */
#pragma once

#include "dns/reply.h"

/* Of several in the authority section, the first by owner and RDATA; NULL if there is none. */
static inline const struct rr *reply_first_nsec3(const struct reply *reply)
{
    const struct rr *first = NULL;
    RR_EACH (rr, reply->authority, NULL, TYPE_NSEC3) {
        int order = first ? name_compare(rr->owner, first->owner) : -1;
        if (order < 0 || (!order && rr_compare_rdata(rr, first) < 0))
            first = rr;
    }
    return first;
}
