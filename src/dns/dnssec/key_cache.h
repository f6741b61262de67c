/* DNSKEY records turned into OpenSSL's keys, in a cache of fixed size. */
#pragma once

#include <openssl/evp.h>

#include "dns/dnssec/records.h"

struct prepared_key {
    EVP_PKEY *key;
    EVP_PKEY_CTX *context; /* ready for EVP_PKEY_verify; NULL for EdDSA, which takes no digest */
};

enum key_status {
    KEY_READY,
    KEY_MALFORMED,
    KEY_UNSUPPORTED,
};

struct key_cache;

struct key_cache *key_cache_new(void);
void key_cache_free(struct key_cache *cache);

/* For a key of RSA, ECDSA or EdDSA. `hash` is the algorithm's, or NULL for EdDSA.
 * The cache owns the result, which lasts until the next call. */
enum key_status key_cache_get(struct key_cache *cache, const struct dnskey *key, const EVP_MD *hash,
                              struct prepared_key *prepared);
