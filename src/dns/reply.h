/* A parsed reply. Everything in it lives in the arena that it was parsed into. */
#pragma once

#include "dns/address.h"
#include "dns/types.h"

/* Owner and RDATA are in the canonical form of RFC 4034 section 6.2: names are uncompressed and
 * in lower case, except the next name of an NSEC. For the types in types.h, but for those that
 * only the survey asks for, the RDATA has been checked: every fixed field and name is there, and
 * nothing follows the last one. */
struct rr {
    const dname *owner;
    const uint8_t *rdata;
    uint32_t ttl;
    uint16_t type, class, size;
};

struct section {
    const struct rr *at;
    size_t count;
};

enum reply_status {
    REPLY_PENDING,  /* asked, and not there yet */
    REPLY_ANSWERED, /* the only status with any content */
    REPLY_SILENT,   /* no valid response, confirmed */
    REPLY_WITHHELD, /* the address may not be contacted, or has no route */
    REPLY_FAILED,   /* the scanner's own trouble */
};

struct reply {
    enum reply_status status;
    uint16_t rcode; /* with the extended bits */
    bool aa, tc, ra;
    bool edns; /* has an OPT record, which is in no section */
    uint8_t edns_version;
    uint16_t edns_flags;
    uint16_t edns_options_size;
    uint16_t wire_size;
    const uint8_t *edns_options;
    const uint8_t *wire;
    const dname *qname; /* as the server spelt it; NULL with no question section */
    struct section answer, authority, additional;
    struct section malformed; /* answer records with bad RDATA, as received; not in `answer` */
};

/* NULL where the message is not a DNS message. Of a truncated one, what is whole is kept.
 * Owners may borrow `asked`, if it is given, so that comparing them with it costs nothing. */
const struct reply *reply_parse_about(struct arena *arena, const uint8_t *wire, size_t size,
                                      const dname *asked);

static inline const struct reply *reply_parse(struct arena *arena, const uint8_t *wire, size_t size)
{
    return reply_parse_about(arena, wire, size, NULL);
}

/* What parsing adds to an arena at most: 14 octets can be a record with two names of 255, and the
 * blocks of an arena are never less than half full. */
static inline size_t reply_parsed_size_max(size_t size)
{
    return size * 100;
}

/* What parsing takes, found by parsing it aside. 0 where it is no message. */
size_t reply_parsed_size(const uint8_t *wire, size_t size);

/* The constant, empty reply with this status. */
const struct reply *reply_without_content(enum reply_status status);

static inline bool reply_answered(const struct reply *reply)
{
    return reply->status == REPLY_ANSWERED;
}

static inline bool reply_noerror(const struct reply *reply)
{
    return reply_answered(reply) && reply->rcode == RCODE_NOERROR;
}

/* Answered with NOERROR and AA. */
static inline bool reply_authoritative(const struct reply *reply)
{
    return reply_noerror(reply) && reply->aa;
}

/* The zone that a referral points to, else NULL. A referral has NOERROR, no AA, NS records in
 * the authority section, and nothing but aliases in the answer section. */
const dname *reply_referral(const struct reply *reply);

/* The same, for finding the way: some servers set AA in a referral, and resolvers follow it. A
 * denial can look like that too, so compare the result with the zone that was asked. */
const dname *reply_delegation(const struct reply *reply);

/* The data of the first such option, or NULL. Of one that is cut short, what is there. */
const uint8_t *reply_edns_option(const struct reply *reply, uint16_t code, size_t *size);

static inline bool reply_has_edns_option(const struct reply *reply, uint16_t code)
{
    size_t size;
    return reply_edns_option(reply, code, &size) != NULL;
}

/* The first record after `after` (NULL: from the start) with this owner (NULL: any) and type. */
static inline const struct rr *section_next(struct section section, const struct rr *after,
                                            const dname *owner, uint16_t type)
{
    for (size_t i = after ? (size_t)(after - section.at) + 1 : 0; i < section.count; i++)
        if (section.at[i].type == type && (!owner || name_equal(section.at[i].owner, owner)))
            return &section.at[i];
    return NULL;
}

static inline const struct rr *section_first(struct section section, const dname *owner,
                                             uint16_t type)
{
    return section_next(section, NULL, owner, type);
}

#define RR_EACH(rr_, section, owner, type)                                                         \
    for (const struct rr *(rr_) = section_first(section, owner, type); (rr_);                      \
         (rr_) = section_next(section, rr_, owner, type))

size_t section_count(struct section section, const dname *owner, uint16_t type);

/* Orders by RDATA, as RFC 4034 section 6.3 does. */
int rr_compare_rdata(const struct rr *a, const struct rr *b);

/* The name that an NS, CNAME, DNAME, PTR or MX record points to. */
static inline const dname *rr_target(const struct rr *rr)
{
    return rr->type == TYPE_MX ? rr->rdata + 2 : rr->rdata;
}

/* Of an A or AAAA record. */
static inline struct address rr_address(const struct rr *rr)
{
    return address_from_octets(rr->rdata, rr->size);
}

struct soa {
    const dname *mname, *rname;
    uint32_t serial, refresh, retry, expire, minimum;
};

struct soa rr_soa(const struct rr *rr);

/* The strings of a TXT or SPF record joined, with a NUL after them; they may hold NULs too. */
const char *rr_text(struct arena *arena, const struct rr *rr, size_t *size);
