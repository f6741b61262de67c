/* Referrals with all their glue. To fit 512 octets, servers leave address records out and do not
 * set TC (RFC 2181 section 9). A resolver never notices, as it asks with EDNS. */
#pragma once

#include "resolve/asker.h"

/* One question to one server. */
struct inquiry {
    struct asker *asker;
    const struct address *address;
    struct question question;
    unsigned flags;
    bool charged; /* to the budget of lookups; where that is spent, the reply is REPLY_WITHHELD */
};

/* As asker_ask. Where the reply is truncated and TCP does not work, it also tries EDNS. */
const struct reply *inquiry_ask(struct inquiry inquiry);

/* `reply` has the NS records of `zone`, and is from a server of `parent`. Where it may have lost
 * glue, the result is the reply to the same question with more room, which may be pending.
 * Otherwise, and where no such reply can be had, it is `reply`. */
const struct reply *referral_complete(struct inquiry inquiry, const struct reply *reply,
                                      const dname *parent, const dname *zone);
