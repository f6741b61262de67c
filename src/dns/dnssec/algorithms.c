/* The tables of algorithms and digest types. */
#include "dns/dnssec/algorithms.h"

#define NAMED(mnemonic_, description_, standing_)                                                  \
    .mnemonic = (mnemonic_), .description = (description_), .standing = STANDING_##standing_

static const struct algorithm algorithms[UINT8_MAX + 1] = {
    [0] = {NAMED("DELETE", "Delete DS", OTHER_USE)},
    [1] = {NAMED("RSAMD5", "RSA/MD5", DEPRECATED), SCHEME_RSA},
    [2] = {NAMED("DH", "Diffie-Hellman", OTHER_USE)},
    [3] = {NAMED("DSA", "DSA/SHA1", DEPRECATED), SCHEME_DSA},
    [5] = {NAMED("RSASHA1", "RSA/SHA-1", DEPRECATED), SCHEME_RSA, HASH_SHA1},
    [6] = {NAMED("DSA-NSEC3-SHA1", "DSA-NSEC3-SHA1", DEPRECATED), SCHEME_DSA},
    [7] = {NAMED("RSASHA1-NSEC3-SHA1", "RSASHA1-NSEC3-SHA1", DEPRECATED), SCHEME_RSA, HASH_SHA1},
    [8] = {NAMED("RSASHA256", "RSA/SHA-256", OK), SCHEME_RSA, HASH_SHA256},
    [10] = {NAMED("RSASHA512", "RSA/SHA-512", NOT_RECOMMENDED), SCHEME_RSA, HASH_SHA512},
    [12] = {NAMED("ECC-GOST", "GOST R 34.10-2001", DEPRECATED), .bits = 256},
    [13] = {NAMED("ECDSAP256SHA256", "ECDSA Curve P-256 with SHA-256", OK), SCHEME_ECDSA,
            HASH_SHA256, 256, "P-256"},
    [14] = {NAMED("ECDSAP384SHA384", "ECDSA Curve P-384 with SHA-384", OK), SCHEME_ECDSA,
            HASH_SHA384, 384, "P-384"},
    [15] = {NAMED("ED25519", "Ed25519", OK), SCHEME_EDDSA, HASH_NONE, 256, "ED25519"},
    [16] = {NAMED("ED448", "Ed448", OK), SCHEME_EDDSA, HASH_NONE, 456, "ED448"},
    [17] = {NAMED("SM2SM3", "SM2 signing algorithm with SM3 hashing algorithm", OK), .bits = 256},
    [18] = {NAMED("MLDSA44", "ML-DSA-44", OK), .bits = 1312 * 8},
    [23] = {NAMED("ECC-GOST12", "GOST R 34.10-2012", OK), .bits = 256},
    [252] = {NAMED("INDIRECT", "Reserved for Indirect Keys", OTHER_USE)},
    [253] = {NAMED("PRIVATEDNS", "private algorithm", PRIVATE)},
    [254] = {NAMED("PRIVATEOID", "private algorithm OID", PRIVATE)},
};

const struct algorithm *algorithm_of(uint8_t number)
{
    static const struct algorithm reserved = {NAMED("RESERVED", "Reserved", RESERVED)};
    static const struct algorithm unassigned = {NAMED("UNASSIGNED", "Unassigned", UNASSIGNED)};
    if (algorithms[number].mnemonic)
        return &algorithms[number];
    return number >= 19 && number <= 122 ? &unassigned : &reserved;
}

const struct digest_type *digest_type_of(uint8_t number)
{
    static const struct digest_type assigned[] = {
        {"Reserved", STANDING_OTHER_USE, HASH_NONE},
        {"SHA-1", STANDING_DEPRECATED, HASH_SHA1},
        {"SHA-256", STANDING_OK, HASH_SHA256},
        {"GOST R 34.11-94", STANDING_DEPRECATED, HASH_NONE},
        {"SHA-384", STANDING_OK, HASH_SHA384},
        {"GOST R 34.11-2012", STANDING_OK, HASH_NONE},
        {"SM3", STANDING_OK, HASH_NONE},
    };
    static const struct digest_type reserved = {"Reserved", STANDING_RESERVED, HASH_NONE};
    static const struct digest_type unassigned = {"Unassigned", STANDING_UNASSIGNED, HASH_NONE};
    static const struct digest_type own = {"Reserved for Private Use", STANDING_PRIVATE, HASH_NONE};
    if (number < COUNT_OF(assigned))
        return &assigned[number];
    if (number == 253 || number == 254)
        return &own;
    return number >= 128 && number <= 252 ? &reserved : &unassigned;
}
