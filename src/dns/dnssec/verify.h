/* The cryptography of DNSSEC: signatures, DS digests and NSEC3 hashes.
 * A verifier holds OpenSSL's algorithms, and bounded caches of prepared keys and of verdicts, so
 * that a signature is computed once. It serves one thread, and keeps no pointer to what it is
 * given, but for a log. */
#pragma once

#include "dns/dnssec/rrset.h"

struct verifier;

/* From worst to best, so that the best of several tries is the largest. */
enum verdict {
    VERDICT_ABSENT, /* there was nothing to try */
    VERDICT_WRONG,
    VERDICT_UNSUPPORTED, /* an algorithm, or a size of key, that we cannot compute */
    VERDICT_UNCHECKED,   /* left undone at a cap on work */
    VERDICT_RIGHT,
};

enum {
    NSEC3_ITERATIONS_MAX = 2500, /* the most that RFC 5155 section 10.3 allows with any key */
};

enum {
    SIGNATURE_LOG_MAX = 8 /* a zone shows a handful; any more are verified anew each night */
};

/* Each is 64 bits of a SHA-256 over a signature, the data that it signs, and the key. */
struct signature_digests {
    uint64_t at[SIGNATURE_LOG_MAX];
    size_t count;
};

/* What has come of the signatures on one zone's records. */
struct signature_log {
    const dname *zone;
    struct signature_digests known;  /* found right before, and taken as right without the sums */
    struct signature_digests proven; /* those that were right, in rising order */
    bool some_wrong;
};

/* Never NULL. */
struct verifier *verifier_new(void);
void verifier_free(struct verifier *verifier);

/* verify_signature consults the log and adds to it, until it is given another or NULL. */
void verifier_use_log(struct verifier *verifier, struct signature_log *log);

bool verifier_supports(const struct verifier *verifier, uint8_t algorithm);

/* Whether `key` made `sig` over `set`, which is not empty (RFC 4035 section 5.3). The signature's
 * dates and the key's flags are left to the caller. */
enum verdict verify_signature(struct verifier *verifier, const struct rrset *set,
                              const struct rrsig *sig, const struct dnskey *key);

/* How many signatures it has had to compute. */
uint64_t verifier_computed(const struct verifier *verifier);

/* What verify_signature may cost, where an ordinary signature costs 1. */
unsigned verify_signature_cost(const struct rrset *set, const struct dnskey *key);

/* Whether the DS has the key's tag, algorithm and digest. */
enum verdict verify_ds(struct verifier *verifier, const struct ds *ds, const struct dnskey *key);

/* Makes the key's DS record, with its RDATA in `arena`. False for a digest that we lack. */
bool verifier_make_ds(struct verifier *verifier, struct arena *arena, const struct dnskey *key,
                      uint8_t digest_type, struct rr *ds);

/* RFC 5155 section 5, with SHA-1. The caller bounds the iterations. False if OpenSSL lacks it. */
bool nsec3_hash(struct verifier *verifier, const struct nsec3 *how, const dname *name,
                uint8_t hash[NSEC3_HASH_SIZE]);

/* Whether the owner of the NSEC3 record is the hash of the zone's apex. */
enum verdict verify_nsec3_of_apex(struct verifier *verifier, const struct rr *nsec3,
                                  const dname *zone);
