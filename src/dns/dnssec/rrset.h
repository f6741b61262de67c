/* An RRset and the signatures that cover it, each in canonical order and without repeats, so that
 * nothing depends on the order in a reply. A zeroed set is empty. */
#pragma once

#include "dns/dnssec/records.h"

struct rrset {
    const struct rr *at;
    size_t count;
    const struct dnskey *keys; /* `count` of them, for DNSKEY and CDNSKEY */
    const struct rrsig *sigs;  /* none if the set has no records */
    size_t sig_count;
};

#define ITEMS_EACH(type, item, first, count)                                                       \
    for (const type *(item) = (first); (item) && (item) < (first) + (count); (item)++)

/* Loops over a `const struct rrset *`. */
#define RECORDS_EACH(item, set) ITEMS_EACH(struct rr, item, (set)->at, (set)->count)
#define KEYS_EACH(item, set) ITEMS_EACH(struct dnskey, item, (set)->keys, (set)->count)
#define SIGS_EACH(item, set) ITEMS_EACH(struct rrsig, item, (set)->sigs, (set)->sig_count)

/* Picks the set out of a section. It lives in `arena`, and borrows owners and RDATA. */
struct rrset rrset_from(struct arena *arena, struct section section, const dname *owner,
                        uint16_t type);

/* Whether the records are the same. TTLs and signatures do not count. */
bool rrset_equal(const struct rrset *a, const struct rrset *b);

/* The first key with this tag, or NULL. */
const struct dnskey *rrset_key_with_tag(const struct rrset *keys, uint16_t tag);

bool rrset_has_signature_with_tag(const struct rrset *set, uint16_t tag);

/* The records of two DS sets of one owner, without signatures. */
struct rrset rrset_union(struct arena *arena, const struct rrset *a, const struct rrset *b);
