/* What a validating resolver makes of one RRset (RFC 4035 section 5, RFC 6840 section 5): one good
 * path is enough, and what it cannot compute is disregarded. */
#pragma once

#include "dns/dnssec/verify.h"

/* Why validation fails. Of several failed signatures, the greatest is reported. */
enum breach {
    BREACH_NONE,
    BREACH_UNCHECKED, /* left undone at the cap on work, or no reply to judge: no verdict */
    BREACH_KEYS_UNAVAILABLE,
    BREACH_NO_KEYS,
    BREACH_NO_KEY_FOR_DS,
    BREACH_UNSIGNED,
    BREACH_SIGNATURE_WRONG,
    BREACH_SIGNATURE_PREMATURE,
    BREACH_SIGNATURE_EXPIRED,
    BREACH_NO_PROOF, /* of a denial */
    BREACH_COUNT,
};

/* One piece of validation, with its allowance of work against sets that are made to waste time
 * (CVE-2023-50387, CVE-2023-50868). */
struct validation {
    struct verifier *verifier;
    struct arena *scratch;
    int64_t now_s;
    int64_t slack_s; /* how far past `now_s` a signature may begin */
    unsigned signatures_left, hashes_left;
};

struct validation validation_start(struct verifier *verifier, struct arena *scratch, int64_t now_s,
                                   int64_t slack_s);

struct validated {
    enum breach breach;
    /* The good signature that lasts longest, or else the one that failed; NULL with neither. */
    const struct rrsig *sig;
};

/* Whether one of the zone's keys signs the set, which is not empty. */
struct validated validate_set(struct validation *v, const struct rrset *set,
                              const struct rrset *keys);

/* Whether any DS has an algorithm and a digest that resolvers know. If not, the zone is insecure.
 */
bool ds_set_is_usable(const struct verifier *verifier, const struct rrset *ds);

/* Whether a key that one of the DS records names signs the DNSKEY set. */
struct validated validate_keys(struct validation *v, const struct rrset *keys,
                               const struct rrset *ds);

/* A few words, such as "the signatures have expired". */
const char *breach_text(enum breach breach);
