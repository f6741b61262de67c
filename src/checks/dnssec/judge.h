/* Signatures and digests for the test cases: each is verified once for a domain, within a cap.
 *
 * Every test case has an allowance of its own, and pays also for a verdict that another has left.
 * So what it finds does not depend on which ran first. Past the cap a verdict is VERDICT_UNCHECKED,
 * which is never a finding, and the record's `limits` say so. */
#pragma once

#include "checks/dnssec/apex.h"
#include "dns/dnssec/verify.h"

struct judge {
    struct check *c;
    unsigned id;
    unsigned signatures_left, hashes_left;
    const struct rr *last_nsec3;
    enum verdict last_nsec3_verdict;
};

/* Whether the signature is not in force yet. One made while the test ran is in force. */
bool judge_premature(const struct check *c, const struct rrsig *sig);

static inline bool judge_in_force(const struct check *c, const struct rrsig *sig)
{
    return !rrsig_expired(sig, c->now_s) && !judge_premature(c, sig);
}

/* For one run, which must not be waiting. */
struct judge judge_start(struct check *c);

/* Tries every key with the signature's tag; VERDICT_ABSENT if there is none. Dates do not count.
 * The records of the sets must last as long as the domain's test. */
enum verdict judge_signature(struct judge *judge, const struct rrset *set, const struct rrsig *sig,
                             const struct rrset *keys);

/* Whether the key has a signature over the set that is right and in force now.
 * VERDICT_ABSENT if no signature has its tag. */
enum verdict judge_signed_by(struct judge *judge, const struct rrset *set,
                             const struct dnskey *key);

enum verdict judge_ds(struct judge *judge, const struct ds *ds, const struct dnskey *key);

/* The key that a DS means, or NULL if none has its tag. Among several it is the one with the right
 * digest, or else one that signs the DNSKEY set. `match` gets the verdict on the digest. */
const struct dnskey *judge_key_of_ds(struct judge *judge, const struct ds *ds,
                                     const struct rrset *keys, enum verdict *match);

enum verdict judge_nsec3_of_apex(struct judge *judge, const struct rr *nsec3);
