/* The inside of a verifier, for verify.c and digests.c. */
#pragma once

#include "base/buffer.h"
#include "dns/dnssec/algorithms.h"
#include "dns/dnssec/hot_keys.h"
#include "dns/dnssec/key_cache.h"
#include "dns/dnssec/verify.h"

enum {
    /* 4 MiB. A parent's denials serve many children, which a scan meets far apart. */
    REMEMBERED_ROWS = 1 << 16,
    REMEMBERED_WAYS = 4,
};

/* Part of the SHA-256 of a key, a signature and what it covers, and the verdict on them. */
struct remembered {
    uint8_t digest[15];
    uint8_t verdict; /* VERDICT_ABSENT in an empty place */
};

struct verifier {
    EVP_MD *hashes[HASH_COUNT]; /* NULL where OpenSSL lacks one */
    EVP_MD_CTX *hashing;
    struct key_cache *keys;
    struct hot_keys *hot_keys;
    struct buffer signed_data;
    struct signature_log *log;
    struct remembered (*rows)[REMEMBERED_WAYS]; /* each with the last used first */
    uint64_t computed;
};

struct digest {
    uint8_t octets[EVP_MAX_MD_SIZE];
    unsigned size;
};

/* The hash of two pieces in a row. The first may be the digest itself. */
static inline bool hash_pair(struct verifier *verifier, enum hash hash, const void *first,
                             size_t first_size, const void *second, size_t second_size,
                             struct digest *digest)
{
    EVP_MD_CTX *context = verifier->hashing;
    return context && verifier->hashes[hash] &&
           EVP_DigestInit_ex2(context, verifier->hashes[hash], NULL) &&
           EVP_DigestUpdate(context, first, first_size) &&
           EVP_DigestUpdate(context, second, second_size) &&
           EVP_DigestFinal_ex(context, digest->octets, &digest->size);
}
