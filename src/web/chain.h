/* The DS records, keys and signatures that a test comes across, for the picture of the chain of
 * trust. It judges nothing: the findings do that. A zeroed chain is empty. */
#pragma once

#include "base/buffer.h"
#include "dns/reply.h"

enum {
    CHAIN_LINKS_MAX = 48 /* a zone amid two roll-overs has about 20; more would make no picture */
};

struct chain_link {
    uint32_t inception, expiration; /* of a signature */
    uint16_t type;                  /* TYPE_DS, TYPE_DNSKEY or TYPE_RRSIG */
    uint16_t detail;                /* the digest type, the flags, or the type covered */
    uint16_t keytag;
    uint8_t algorithm;
};

struct chain {
    struct chain_link links[CHAIN_LINKS_MAX];
    size_t count;
    bool truncated;
};

/* Takes the records of `type` at the apex, and their signatures. */
void chain_add(struct chain *chain, const dname *zone, uint16_t type, struct section records);

/* Signatures' dates are read as the nearest to `now_s`. */
void chain_write(struct buffer *out, const struct chain *chain, int64_t now_s);
