/* Computes and compares DS digests and NSEC3 hashes. */
#include "dns/dnssec/verifier.h"

enum {
    DS_DIGEST_AT = 4
};

enum verdict verify_ds(struct verifier *verifier, const struct ds *ds, const struct dnskey *key)
{
    const struct rr *rr = key->rr;
    struct digest digest;
    if (!hash_pair(verifier, digest_type_of(ds->digest_type)->hash, rr->owner, name_size(rr->owner),
                   rr->rdata, rr->size, &digest))
        return VERDICT_UNSUPPORTED;
    bool same = ds->tag == key->tag && ds->algorithm == key->algorithm &&
                ds->digest_size == digest.size && !memcmp(ds->digest, digest.octets, digest.size);
    return same ? VERDICT_RIGHT : VERDICT_WRONG;
}

bool verifier_make_ds(struct verifier *verifier, struct arena *arena, const struct dnskey *key,
                      uint8_t digest_type, struct rr *ds)
{
    const struct rr *rr = key->rr;
    struct digest digest;
    if (!hash_pair(verifier, digest_type_of(digest_type)->hash, rr->owner, name_size(rr->owner),
                   rr->rdata, rr->size, &digest))
        return false;
    uint8_t *rdata = arena_alloc(arena, DS_DIGEST_AT + digest.size);
    write_u16(rdata, key->tag);
    rdata[2] = key->algorithm;
    rdata[3] = digest_type;
    memcpy(rdata + DS_DIGEST_AT, digest.octets, digest.size);
    *ds = (struct rr){rr->owner, rdata,    rr->ttl,
                      TYPE_DS,   CLASS_IN, (uint16_t)(DS_DIGEST_AT + digest.size)};
    return true;
}

bool nsec3_hash(struct verifier *verifier, const struct nsec3 *how, const dname *name,
                uint8_t hash[NSEC3_HASH_SIZE])
{
    struct digest digest;
    bool hashed =
        hash_pair(verifier, HASH_SHA1, name, name_size(name), how->salt, how->salt_size, &digest);
    for (unsigned i = 0; hashed && i < how->iterations; i++)
        hashed = hash_pair(verifier, HASH_SHA1, digest.octets, digest.size, how->salt,
                           how->salt_size, &digest);
    if (hashed)
        memcpy(hash, digest.octets, NSEC3_HASH_SIZE);
    return hashed;
}

enum verdict verify_nsec3_of_apex(struct verifier *verifier, const struct rr *nsec3,
                                  const dname *zone)
{
    struct nsec3 how = rr_nsec3(nsec3);
    uint8_t owner[NSEC3_HASH_SIZE], apex[NSEC3_HASH_SIZE];
    if (how.algorithm != NSEC3_HASH_SHA1)
        return VERDICT_UNSUPPORTED;
    if (!nsec3_owner_hash(nsec3, owner) || !name_equal(name_parent(nsec3->owner), zone))
        return VERDICT_WRONG;
    if (how.iterations > NSEC3_ITERATIONS_MAX)
        return VERDICT_UNCHECKED;
    if (!nsec3_hash(verifier, &how, zone, apex))
        return VERDICT_UNSUPPORTED;
    return memcmp(owner, apex, sizeof apex) ? VERDICT_WRONG : VERDICT_RIGHT;
}
