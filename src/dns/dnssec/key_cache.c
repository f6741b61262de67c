/* Prepares public keys. Building a curve costs a good part of a verification, and most zones have
 * keys of their own, so a slot keeps its curve and only the point is replaced. */
#include "dns/dnssec/key_cache.h"

#include <openssl/core_names.h>
#include <openssl/param_build.h>
#include <openssl/rsa.h>
#include <stdlib.h>

#include "base/buffer.h"
#include "base/hash.h"
#include "dns/dnssec/algorithms.h"

enum {
    SLOTS = 256, /* a zone's key is needed for moments; those of large hosters come back often */
    POINT_SIZE_MAX = 96,
    POINT_UNCOMPRESSED = 4,
};

struct slot {
    struct buffer rdata; /* of the key that is ready here; empty if there is none */
    const struct algorithm *algorithm;
    struct prepared_key prepared;
};

struct key_cache {
    struct slot slots[SLOTS];
};

struct key_cache *key_cache_new(void)
{
    return xcalloc(1, sizeof(struct key_cache));
}

static void release(struct prepared_key *prepared)
{
    EVP_PKEY_CTX_free(prepared->context);
    EVP_PKEY_free(prepared->key);
    *prepared = (struct prepared_key){0};
}

void key_cache_free(struct key_cache *cache)
{
    for (size_t i = 0; i < SLOTS; i++) {
        release(&cache->slots[i].prepared);
        buffer_free(&cache->slots[i].rdata);
    }
    free(cache);
}

static EVP_PKEY *key_from_params(const char *type, int selection, OSSL_PARAM *params)
{
    EVP_PKEY *key = NULL;
    EVP_PKEY_CTX *context = EVP_PKEY_CTX_new_from_name(NULL, type, NULL);
    if (context && EVP_PKEY_fromdata_init(context) == 1)
        EVP_PKEY_fromdata(context, &key, selection, params);
    EVP_PKEY_CTX_free(context);
    return key;
}

/* OpenSSL refuses larger numbers, although a signature made with them may be right. */
static bool rsa_within_limits(const struct rsa_parts *rsa)
{
    return 8 * rsa->modulus_size <= OPENSSL_RSA_SMALL_MODULUS_BITS ||
           (8 * rsa->modulus_size <= OPENSSL_RSA_MAX_MODULUS_BITS &&
            8 * rsa->exponent_size <= OPENSSL_RSA_MAX_PUBEXP_BITS);
}

static enum key_status load_rsa(struct prepared_key *prepared, const struct dnskey *key)
{
    struct rsa_parts rsa;
    if (!dnskey_rsa_parts(key, &rsa) || rsa.exponent_size > rsa.modulus_size)
        return KEY_MALFORMED;
    if (!rsa_within_limits(&rsa))
        return KEY_UNSUPPORTED;
    BIGNUM *modulus = BN_bin2bn(rsa.modulus, (int)rsa.modulus_size, NULL);
    BIGNUM *exponent = BN_bin2bn(rsa.exponent, (int)rsa.exponent_size, NULL);
    OSSL_PARAM_BLD *builder = OSSL_PARAM_BLD_new();
    OSSL_PARAM *params = NULL;
    if (modulus && exponent && builder &&
        OSSL_PARAM_BLD_push_BN(builder, OSSL_PKEY_PARAM_RSA_N, modulus) &&
        OSSL_PARAM_BLD_push_BN(builder, OSSL_PKEY_PARAM_RSA_E, exponent))
        params = OSSL_PARAM_BLD_to_param(builder);
    if (params)
        prepared->key = key_from_params("RSA", EVP_PKEY_PUBLIC_KEY, params);
    OSSL_PARAM_free(params);
    OSSL_PARAM_BLD_free(builder);
    BN_free(exponent);
    BN_free(modulus);
    return prepared->key ? KEY_READY : KEY_UNSUPPORTED;
}

/* A key that `prepared` already holds is on the same curve. */
static enum key_status load_ecdsa(struct prepared_key *prepared, const struct algorithm *algorithm,
                                  const uint8_t *point, size_t size)
{
    if (size != 2 * (size_t)algorithm->bits / 8)
        return KEY_MALFORMED;
    if (!prepared->key) {
        OSSL_PARAM curve[] = {
            OSSL_PARAM_construct_utf8_string(OSSL_PKEY_PARAM_GROUP_NAME, (char *)algorithm->curve,
                                             0),
            OSSL_PARAM_END,
        };
        prepared->key = key_from_params("EC", EVP_PKEY_KEY_PARAMETERS, curve);
        if (!prepared->key)
            return KEY_UNSUPPORTED;
    }
    uint8_t encoded[1 + POINT_SIZE_MAX] = {POINT_UNCOMPRESSED};
    memcpy(encoded + 1, point, size);
    bool on_curve = EVP_PKEY_set1_encoded_public_key(prepared->key, encoded, 1 + size) == 1;
    return on_curve ? KEY_READY : KEY_MALFORMED;
}

static enum key_status load_eddsa(struct prepared_key *prepared, const struct algorithm *algorithm,
                                  const uint8_t *point, size_t size)
{
    if (size != (size_t)algorithm->bits / 8)
        return KEY_MALFORMED;
    prepared->key = EVP_PKEY_new_raw_public_key_ex(NULL, algorithm->curve, NULL, point, size);
    return prepared->key ? KEY_READY : KEY_UNSUPPORTED;
}

/* It fails where the system's policy forbids the algorithm, as some do RSA with SHA-1. */
static bool start_verifying(struct slot *slot, const EVP_MD *hash)
{
    struct prepared_key *prepared = &slot->prepared;
    if (!prepared->context)
        prepared->context = EVP_PKEY_CTX_new_from_pkey(NULL, prepared->key, NULL);
    if (!prepared->context || EVP_PKEY_verify_init(prepared->context) != 1)
        return false;
    return slot->algorithm->scheme != SCHEME_RSA ||
           EVP_PKEY_CTX_set_signature_md(prepared->context, hash) == 1;
}

static enum key_status fill(struct slot *slot, const struct dnskey *key, const EVP_MD *hash)
{
    const struct algorithm *algorithm = algorithm_of(key->algorithm);
    if (algorithm != slot->algorithm || algorithm->scheme != SCHEME_ECDSA)
        release(&slot->prepared);
    slot->algorithm = algorithm;

    const uint8_t *material = key->rr->rdata + DNSKEY_FIXED_SIZE;
    size_t size = key->rr->size - (size_t)DNSKEY_FIXED_SIZE;
    if (algorithm->scheme == SCHEME_EDDSA)
        return load_eddsa(&slot->prepared, algorithm, material, size);
    enum key_status status = algorithm->scheme == SCHEME_RSA
                                 ? load_rsa(&slot->prepared, key)
                                 : load_ecdsa(&slot->prepared, algorithm, material, size);
    return status == KEY_READY && !start_verifying(slot, hash) ? KEY_UNSUPPORTED : status;
}

/* P-256 has half of the slots to itself, so that other keys do not evict its curves. */
static struct slot *slot_of(struct key_cache *cache, const struct dnskey *key)
{
    size_t place = hash_bytes(key->rr->rdata, key->rr->size, 0) % (SLOTS / 2);
    return &cache->slots[key->algorithm == ALGORITHM_P256 ? place : SLOTS / 2 + place];
}

enum key_status key_cache_get(struct key_cache *cache, const struct dnskey *key, const EVP_MD *hash,
                              struct prepared_key *prepared)
{
    const struct rr *rr = key->rr;
    struct slot *slot = slot_of(cache, key);
    if (slot->rdata.size != rr->size || memcmp(slot->rdata.data, rr->rdata, rr->size) != 0) {
        slot->rdata.size = 0;
        enum key_status status = fill(slot, key, hash);
        if (status != KEY_READY)
            return status;
        buffer_add(&slot->rdata, rr->rdata, rr->size);
    }
    *prepared = slot->prepared;
    return KEY_READY;
}
