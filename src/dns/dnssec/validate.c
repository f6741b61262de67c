/* Looks for one good path from a DS set to a key, and from a key to an RRset. */
#include "dns/dnssec/validate.h"

#include "dns/dnssec/algorithms.h"

enum {
    /* Thirty addresses that each sign three sets on the fly need 90. */
    SIGNATURES_MAX = 256,
    HASHES_MAX = 16384,
};

struct validation validation_start(struct verifier *verifier, struct arena *scratch, int64_t now_s,
                                   int64_t slack_s)
{
    return (struct validation){verifier, scratch, now_s, slack_s, SIGNATURES_MAX, HASHES_MAX};
}

/* RFC 8624 section 3.1: validators must not use RSA with MD5, nor DSA. */
static bool algorithm_is_usable(const struct verifier *verifier, uint8_t number)
{
    return number != ALGORITHM_RSAMD5 && algorithm_of(number)->scheme != SCHEME_DSA &&
           verifier_supports(verifier, number);
}

static bool key_may_sign(const struct dnskey *key)
{
    return (key->flags & (DNSKEY_ZONE | DNSKEY_REVOKED)) == DNSKEY_ZONE &&
           key->protocol == DNSKEY_PROTOCOL;
}

static enum breach try_signature(struct validation *v, const struct rrset *set,
                                 const struct rrsig *sig, const struct dnskey *key)
{
    if (rrsig_expired(sig, v->now_s))
        return BREACH_SIGNATURE_EXPIRED;
    if (rrsig_premature(sig, v->now_s + v->slack_s))
        return BREACH_SIGNATURE_PREMATURE;
    unsigned cost = verify_signature_cost(set, key);
    if (cost > v->signatures_left)
        return BREACH_UNCHECKED;
    v->signatures_left -= cost;
    enum verdict verdict = verify_signature(v->verifier, set, sig, key);
    if (verdict == VERDICT_WRONG)
        return BREACH_SIGNATURE_WRONG;
    return verdict == VERDICT_RIGHT ? BREACH_NONE : BREACH_UNCHECKED;
}

static bool lasts_longer(const struct validation *v, const struct rrsig *a, const struct rrsig *b)
{
    return !b || rrsig_date_s(a->expiration, v->now_s) > rrsig_date_s(b->expiration, v->now_s);
}

/* Improves `best` with the key's signatures. */
static void try_key(struct validation *v, const struct rrset *set, const struct dnskey *key,
                    struct validated *best)
{
    if (!key_may_sign(key) || !algorithm_is_usable(v->verifier, key->algorithm))
        return;
    SIGS_EACH (sig, set) {
        if (sig->tag != key->tag || sig->algorithm != key->algorithm ||
            (!best->breach && !lasts_longer(v, sig, best->sig)))
            continue;
        enum breach breach = try_signature(v, set, sig, key);
        bool failed_so_far = best->breach > BREACH_UNCHECKED;
        if (!breach || (failed_so_far && (breach == BREACH_UNCHECKED || breach > best->breach)))
            *best = (struct validated){breach, sig};
    }
}

struct validated validate_set(struct validation *v, const struct rrset *set,
                              const struct rrset *keys)
{
    struct validated best = {BREACH_UNSIGNED, NULL};
    KEYS_EACH (key, keys)
        try_key(v, set, key, &best);
    if (best.breach == BREACH_UNSIGNED && set->sig_count) /* by keys that the zone lacks */
        best = (struct validated){BREACH_SIGNATURE_WRONG, set->sigs};
    return best;
}

/* The DS's hash, or HASH_NONE where resolvers disregard it. */
static enum hash usable_hash(const struct verifier *verifier, const struct ds *ds)
{
    return algorithm_is_usable(verifier, ds->algorithm) ? digest_type_of(ds->digest_type)->hash
                                                        : HASH_NONE;
}

static enum hash strongest_hash(const struct verifier *verifier, const struct rrset *set)
{
    enum hash strongest = HASH_NONE;
    RECORDS_EACH (rr, set) {
        struct ds ds = rr_ds(rr);
        strongest = MAX_OF(strongest, usable_hash(verifier, &ds));
    }
    return strongest;
}

bool ds_set_is_usable(const struct verifier *verifier, const struct rrset *ds)
{
    return strongest_hash(verifier, ds) != HASH_NONE;
}

static enum verdict match_key(struct validation *v, const struct dnskey *key,
                              const struct rrset *set, enum hash weakest)
{
    RECORDS_EACH (rr, set) {
        struct ds ds = rr_ds(rr);
        if (ds.tag != key->tag || usable_hash(v->verifier, &ds) < weakest)
            continue;
        if (!v->hashes_left)
            return VERDICT_UNCHECKED;
        v->hashes_left--;
        if (verify_ds(v->verifier, &ds, key) == VERDICT_RIGHT)
            return VERDICT_RIGHT;
    }
    return VERDICT_WRONG;
}

struct validated validate_keys(struct validation *v, const struct rrset *keys,
                               const struct rrset *ds)
{
    /* RFC 4509 section 3: SHA-1 counts only where there is nothing better. */
    enum hash weakest = strongest_hash(v->verifier, ds) > HASH_SHA1 ? HASH_SHA256 : HASH_SHA1;
    struct validated best = {keys->count ? BREACH_NO_KEY_FOR_DS : BREACH_NO_KEYS, NULL};
    KEYS_EACH (key, keys) {
        enum verdict match = key_may_sign(key) ? match_key(v, key, ds, weakest) : VERDICT_WRONG;
        if (match == VERDICT_UNCHECKED && best.breach)
            return (struct validated){BREACH_UNCHECKED, NULL};
        if (match != VERDICT_RIGHT)
            continue;
        if (best.breach == BREACH_NO_KEY_FOR_DS)
            best.breach = BREACH_UNSIGNED;
        try_key(v, keys, key, &best);
    }
    return best;
}

const char *breach_text(enum breach breach)
{
    static const char *const texts[BREACH_COUNT] = {
        [BREACH_NONE] = "nothing is wrong",
        [BREACH_UNCHECKED] = "it could not be checked",
        [BREACH_KEYS_UNAVAILABLE] = "the keys cannot be had",
        [BREACH_NO_KEYS] = "the zone has no keys",
        [BREACH_NO_KEY_FOR_DS] = "no key matches a DS record",
        [BREACH_UNSIGNED] = "a signature is missing",
        [BREACH_SIGNATURE_WRONG] = "no signature matches the data and the keys",
        [BREACH_SIGNATURE_PREMATURE] = "the signatures are not valid yet",
        [BREACH_SIGNATURE_EXPIRED] = "the signatures have expired",
        [BREACH_NO_PROOF] = "a denial has no proof",
    };
    return texts[breach];
}
