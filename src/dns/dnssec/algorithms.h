/* IANA's registries of DNSSEC algorithms and of DS digest types, and what we can compute. */
#pragma once

#include "base/util.h"

enum {
    ALGORITHM_DELETE = 0,
    ALGORITHM_RSAMD5 = 1,
    ALGORITHM_P256 = 13,
    DIGEST_TYPE_SHA256 = 2,
};

/* What the registry says about signing a zone, or delegating, with a number. */
enum standing {
    STANDING_OK,
    STANDING_NOT_RECOMMENDED,
    STANDING_DEPRECATED,
    STANDING_OTHER_USE,
    STANDING_PRIVATE,
    STANDING_RESERVED,
    STANDING_UNASSIGNED,
    STANDING_COUNT,
};

enum scheme {
    SCHEME_OTHER,
    SCHEME_DSA,
    SCHEME_RSA,
    SCHEME_ECDSA,
    SCHEME_EDDSA,
};

enum hash {
    HASH_NONE, /* or one that we do not compute */
    HASH_SHA1,
    HASH_SHA256,
    HASH_SHA384,
    HASH_SHA512,
    HASH_COUNT,
};

struct algorithm {
    const char *mnemonic, *description;
    enum standing standing;
    enum scheme scheme;
    enum hash hash;
    int bits;          /* where the algorithm fixes the size of a key */
    const char *curve; /* OpenSSL's name */
};

struct digest_type {
    const char *description;
    enum standing standing;
    enum hash hash;
};

/* Never NULL. */
const struct algorithm *algorithm_of(uint8_t number);
const struct digest_type *digest_type_of(uint8_t number);
