/* The fields of DNSSEC records. The records come from reply_parse, which has checked their sizes.
 * Pointers in the results point into the record. */
#pragma once

#include "dns/reply.h"

enum {
    DNSKEY_FIXED_SIZE = 4,
    DNSKEY_ZONE = 0x0100,
    DNSKEY_REVOKED = 0x0080,
    DNSKEY_SEP = 0x0001,
    DNSKEY_PROTOCOL = 3,
    NSEC3_OPT_OUT = 0x01,
    NSEC3_HASH_SHA1 = 1,
    NSEC3_HASH_SIZE = 20,
};

/* A DNSKEY or a CDNSKEY. */
struct dnskey {
    const struct rr *rr;
    uint16_t flags, tag;
    uint8_t protocol, algorithm;
};

/* A DS or a CDS. */
struct ds {
    const uint8_t *digest;
    uint16_t digest_size, tag;
    uint8_t algorithm, digest_type;
};

struct rrsig {
    const struct rr *rr;
    const dname *signer;
    const uint8_t *signature;
    uint32_t original_ttl, expiration, inception;
    uint16_t signature_size, covered, tag;
    uint8_t algorithm, labels;
};

struct nsec3 {
    const uint8_t *salt;
    uint16_t iterations;
    uint8_t algorithm, flags, salt_size;
};

/* The two numbers of an RSA key (RFC 3110), without leading zeros. */
struct rsa_parts {
    const uint8_t *exponent, *modulus;
    size_t exponent_size, modulus_size;
};

struct dnskey rr_dnskey(const struct rr *rr);
struct ds rr_ds(const struct rr *rr);
struct rrsig rr_rrsig(const struct rr *rr);
struct nsec3 rr_nsec3(const struct rr *rr);

/* Reads the first label of an NSEC3 record's owner. False if it is no SHA-1 hash in base 32. */
bool nsec3_owner_hash(const struct rr *rr, uint8_t hash[NSEC3_HASH_SIZE]);

/* The next hashed owner, or NULL if it has another size. */
const uint8_t *nsec3_next_hash(const struct rr *rr);

/* False where the key is too short for both numbers, or one of them is zero. */
bool dnskey_rsa_parts(const struct dnskey *key, struct rsa_parts *parts);

/* The size of the modulus, prime or curve; 0 for a malformed key, -1 for an unknown algorithm. */
int dnskey_bits(const struct dnskey *key);

/* Whether the type bitmap of an NSEC or NSEC3 record has the type. */
bool denial_has_type(const struct rr *rr, uint16_t type);

/* A signature's 32-bit date as the nearest such second to `now_s` (RFC 4034 section 3.1.5). */
static inline int64_t rrsig_date_s(uint32_t date, int64_t now_s)
{
    return now_s + (int32_t)(date - (uint32_t)now_s);
}

static inline bool rrsig_expired(const struct rrsig *sig, int64_t now_s)
{
    return rrsig_date_s(sig->expiration, now_s) < now_s;
}

static inline bool rrsig_premature(const struct rrsig *sig, int64_t now_s)
{
    return rrsig_date_s(sig->inception, now_s) > now_s;
}
