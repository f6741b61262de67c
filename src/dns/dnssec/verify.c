/* Verifies signatures with OpenSSL, each once. */
#include <openssl/err.h>
#include <stdlib.h>

#include "dns/dnssec/verifier.h"

enum {
    RR_FIXED_SIZE = 10,
    ECDSA_DER_SIZE_MAX = 2 + 2 * (3 + 48), /* two numbers of P-384 */
    DER_INTEGER = 0x02,
    DER_SEQUENCE = 0x30,
    /* Each takes about as long as an ordinary signature. */
    HASHED_BYTES_PER_COST = 32768,
    EXPONENT_BYTES_PER_COST = 8,
};

struct verifier *verifier_new(void)
{
    static const char *const names[HASH_COUNT] = {NULL, "SHA1", "SHA256", "SHA384", "SHA512"};
    struct verifier *verifier = xcalloc(1, sizeof *verifier);
    verifier->keys = key_cache_new();
    verifier->hot_keys = hot_keys_new();
    verifier->rows = xcalloc(REMEMBERED_ROWS, sizeof *verifier->rows);
    verifier->hashing = EVP_MD_CTX_new();
    for (int hash = HASH_SHA1; hash < HASH_COUNT; hash++)
        verifier->hashes[hash] = EVP_MD_fetch(NULL, names[hash], NULL);
    return verifier;
}

void verifier_free(struct verifier *verifier)
{
    if (!verifier)
        return;
    for (int hash = 0; hash < HASH_COUNT; hash++)
        EVP_MD_free(verifier->hashes[hash]);
    EVP_MD_CTX_free(verifier->hashing);
    key_cache_free(verifier->keys);
    hot_keys_free(verifier->hot_keys);
    buffer_free(&verifier->signed_data);
    free(verifier->rows);
    free(verifier);
}

bool verifier_supports(const struct verifier *verifier, uint8_t algorithm)
{
    const struct algorithm *known = algorithm_of(algorithm);
    return known->scheme == SCHEME_EDDSA || verifier->hashes[known->hash];
}

/* RFC 4035 section 5.3.2. */
static void build_signed_data(struct buffer *data, const struct rrset *set, const struct rrsig *sig)
{
    const dname *owner = name_suffix(set->at->owner, sig->labels);
    bool wildcard = owner != set->at->owner;
    size_t owner_size = name_size(owner);
    data->size = 0;
    buffer_add(data, sig->rr->rdata, (size_t)(sig->signature - sig->rr->rdata));
    for (const struct rr *rr = set->at; rr < set->at + set->count; rr++) {
        uint8_t fixed[RR_FIXED_SIZE];
        write_u16(fixed, rr->type);
        write_u16(fixed + 2, rr->class);
        write_u32(fixed + 4, sig->original_ttl);
        write_u16(fixed + 8, rr->size);
        if (wildcard)
            buffer_add(data, "\1*", 2);
        buffer_add(data, owner, owner_size);
        buffer_add(data, fixed, sizeof fixed);
        buffer_add(data, rr->rdata, rr->size);
    }
}

/* Returns the end of what it wrote. */
static uint8_t *write_der_integer(uint8_t *out, const uint8_t *number, size_t size)
{
    for (; size > 1 && !number[0]; size--)
        number++;
    bool looks_negative = number[0] & 0x80;
    *out++ = DER_INTEGER;
    *out++ = (uint8_t)(size + looks_negative);
    if (looks_negative)
        *out++ = 0;
    return mempcpy(out, number, size);
}

/* DNSSEC has r and s side by side (RFC 6605), and OpenSSL wants them in DER. */
static bool ecdsa_holds(EVP_PKEY_CTX *context, const struct algorithm *algorithm,
                        const struct rrsig *sig, const struct digest *digest)
{
    size_t half = (size_t)algorithm->bits / 8;
    if (sig->signature_size != 2 * half)
        return false;
    uint8_t der[ECDSA_DER_SIZE_MAX] = {DER_SEQUENCE};
    uint8_t *end = write_der_integer(der + 2, sig->signature, half);
    size_t size = (size_t)(write_der_integer(end, sig->signature + half, half) - der);
    der[1] = (uint8_t)(size - 2);
    return EVP_PKEY_verify(context, der, size, digest->octets, digest->size) == 1;
}

static enum verdict verify_eddsa(EVP_PKEY *key, const struct rrsig *sig, const struct buffer *data)
{
    enum verdict verdict = VERDICT_UNSUPPORTED;
    EVP_MD_CTX *context = EVP_MD_CTX_new();
    if (context && EVP_DigestVerifyInit_ex(context, NULL, NULL, NULL, NULL, key, NULL) == 1) {
        int result = EVP_DigestVerify(context, sig->signature, sig->signature_size,
                                      (const uint8_t *)data->data, data->size);
        verdict = result == 1 ? VERDICT_RIGHT : VERDICT_WRONG;
    }
    EVP_MD_CTX_free(context);
    return verdict;
}

/* A wrong signature is rare and is reported, so OpenSSL's own routine has the last word on it. */
static bool holds_by_hot_key(struct verifier *verifier, const struct rrsig *sig,
                             const struct dnskey *key)
{
    const struct hot_key *hot = hot_keys_use(verifier->hot_keys, key);
    const struct buffer *data = &verifier->signed_data;
    struct digest digest;
    return hot && hash_pair(verifier, HASH_SHA256, data->data, data->size, NULL, 0, &digest) &&
           hot_key_verify(verifier->hot_keys, hot, digest.octets, sig->signature,
                          sig->signature_size) == 1;
}

/* Of the verifier's `signed_data`. */
static enum verdict compute_verdict(struct verifier *verifier, const struct rrsig *sig,
                                    const struct dnskey *key)
{
    verifier->computed++;
    if (holds_by_hot_key(verifier, sig, key))
        return VERDICT_RIGHT;
    const struct algorithm *algorithm = algorithm_of(key->algorithm);
    struct prepared_key prepared;
    enum key_status status =
        key_cache_get(verifier->keys, key, verifier->hashes[algorithm->hash], &prepared);
    if (status != KEY_READY)
        return status == KEY_MALFORMED ? VERDICT_WRONG : VERDICT_UNSUPPORTED;

    const struct buffer *data = &verifier->signed_data;
    if (algorithm->scheme == SCHEME_EDDSA)
        return verify_eddsa(prepared.key, sig, data);
    struct digest digest;
    if (!hash_pair(verifier, algorithm->hash, data->data, data->size, NULL, 0, &digest))
        return VERDICT_UNSUPPORTED;
    bool holds = algorithm->scheme == SCHEME_RSA
                     ? EVP_PKEY_verify(prepared.context, sig->signature, sig->signature_size,
                                       digest.octets, digest.size) == 1
                     : ecdsa_holds(prepared.context, algorithm, sig, &digest);
    return holds ? VERDICT_RIGHT : VERDICT_WRONG;
}

static bool fingerprint(struct verifier *verifier, const struct rrsig *sig,
                        const struct dnskey *key, struct digest *digest)
{
    struct buffer *data = &verifier->signed_data;
    size_t size = data->size;
    uint8_t sizes[4];
    write_u16(sizes, sig->signature_size);
    write_u16(sizes + 2, key->rr->size);
    buffer_add(data, sig->signature, sig->signature_size);
    buffer_add(data, key->rr->rdata, key->rr->size);
    bool hashed =
        hash_pair(verifier, HASH_SHA256, sizes, sizeof sizes, data->data, data->size, digest);
    data->size = size;
    return hashed;
}

static enum verdict recall_or_compute(struct verifier *verifier, const struct rrsig *sig,
                                      const struct dnskey *key, const struct digest *digest)
{
    struct remembered *row = verifier->rows[read_u32(digest->octets + 16) % REMEMBERED_ROWS];
    size_t way = 0;
    while (way < REMEMBERED_WAYS - 1 &&
           memcmp(row[way].digest, digest->octets, sizeof row->digest) != 0)
        way++;
    struct remembered found = row[way];
    if (!found.verdict || memcmp(found.digest, digest->octets, sizeof found.digest) != 0) {
        memcpy(found.digest, digest->octets, sizeof found.digest);
        found.verdict = (uint8_t)compute_verdict(verifier, sig, key);
    }
    memmove(row + 1, row, way * sizeof *row);
    row[0] = found;
    return found.verdict;
}

uint64_t verifier_computed(const struct verifier *verifier)
{
    return verifier->computed;
}

/* RFC 4035 section 5.3.1. A wildcard above the signer's apex would not be the signer's to sign. */
static bool fields_agree(const dname *owner, const struct rrsig *sig, const struct dnskey *key)
{
    return sig->tag == key->tag && sig->algorithm == key->algorithm &&
           name_equal(sig->signer, key->rr->owner) && name_is_within(owner, sig->signer) &&
           sig->labels <= name_labels(owner) && sig->labels >= name_labels(sig->signer);
}

void verifier_use_log(struct verifier *verifier, struct signature_log *log)
{
    verifier->log = log;
}

/* The place that the digest has, or would have among sorted ones. */
static size_t place_among(const struct signature_digests *digests, uint64_t digest)
{
    size_t place = 0;
    while (place < digests->count && digests->at[place] < digest)
        place++;
    return place;
}

static bool is_among(const struct signature_digests *digests, uint64_t digest)
{
    size_t place = place_among(digests, digest);
    return place < digests->count && digests->at[place] == digest;
}

static enum verdict verify_with_log(struct verifier *verifier, const struct rrsig *sig,
                                    const struct dnskey *key, const struct digest *sha256)
{
    struct signature_log *log = verifier->log;
    uint64_t digest = (uint64_t)read_u32(sha256->octets) << 32 | read_u32(sha256->octets + 4);
    struct signature_digests *proven = &log->proven;
    if (is_among(proven, digest))
        return VERDICT_RIGHT;
    enum verdict verdict = is_among(&log->known, digest)
                               ? VERDICT_RIGHT
                               : recall_or_compute(verifier, sig, key, sha256);
    log->some_wrong |= verdict == VERDICT_WRONG;
    size_t place = place_among(proven, digest);
    if (verdict == VERDICT_RIGHT && place < SIGNATURE_LOG_MAX) {
        proven->count = MIN_OF(proven->count + 1, SIGNATURE_LOG_MAX);
        memmove(proven->at + place + 1, proven->at + place,
                (proven->count - 1 - place) * sizeof digest);
        proven->at[place] = digest;
    }
    return verdict;
}

enum verdict verify_signature(struct verifier *verifier, const struct rrset *set,
                              const struct rrsig *sig, const struct dnskey *key)
{
    if (!verifier_supports(verifier, sig->algorithm))
        return VERDICT_UNSUPPORTED;
    if (!fields_agree(set->at->owner, sig, key))
        return VERDICT_WRONG;
    build_signed_data(&verifier->signed_data, set, sig);
    struct digest digest;
    const dname *logged = verifier->log ? verifier->log->zone : NULL;
    enum verdict verdict;
    if (!fingerprint(verifier, sig, key, &digest))
        verdict = compute_verdict(verifier, sig, key);
    else if (logged && name_is_within(set->at->owner, logged))
        verdict = verify_with_log(verifier, sig, key, &digest);
    else
        verdict = recall_or_compute(verifier, sig, key, &digest);
    if (verdict != VERDICT_RIGHT)
        ERR_clear_error();
    return verdict;
}

unsigned verify_signature_cost(const struct rrset *set, const struct dnskey *key)
{
    size_t bytes = set->count * (name_size(set->at->owner) + RR_FIXED_SIZE);
    for (size_t i = 0; i < set->count; i++)
        bytes += set->at[i].size;
    size_t cost = 1 + bytes / HASHED_BYTES_PER_COST;
    struct rsa_parts rsa;
    if (algorithm_of(key->algorithm)->scheme == SCHEME_RSA && dnskey_rsa_parts(key, &rsa))
        cost += MIN_OF(rsa.exponent_size, rsa.modulus_size) / EXPONENT_BYTES_PER_COST;
    return (unsigned)cost;
}
