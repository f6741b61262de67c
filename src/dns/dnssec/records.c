/* Reads the fields of DNSSEC records. */
#include "dns/dnssec/records.h"

#include "dns/dnssec/algorithms.h"

enum {
    DS_FIXED_SIZE = 4,
    RRSIG_SIGNER_AT = 18,
    NSEC3_SALT_AT = 5,
    NSEC3_LABEL_SIZE = 32,
};

/* RFC 4034 appendix B. */
static uint16_t key_tag(const struct rr *rr)
{
    if (rr->rdata[3] == ALGORITHM_RSAMD5)
        return rr->size > DNSKEY_FIXED_SIZE ? read_u16(rr->rdata + rr->size - 3) : 0;
    uint32_t sum = rr->size % 2 ? (uint32_t)rr->rdata[rr->size - 1] << 8 : 0;
    for (size_t i = 0; i + 1 < rr->size; i += 2)
        sum += read_u16(rr->rdata + i);
    return (uint16_t)(sum + (sum >> 16));
}

struct dnskey rr_dnskey(const struct rr *rr)
{
    return (struct dnskey){
        .rr = rr,
        .flags = read_u16(rr->rdata),
        .protocol = rr->rdata[2],
        .algorithm = rr->rdata[3],
        .tag = key_tag(rr),
    };
}

struct ds rr_ds(const struct rr *rr)
{
    return (struct ds){
        .tag = read_u16(rr->rdata),
        .algorithm = rr->rdata[2],
        .digest_type = rr->rdata[3],
        .digest = rr->rdata + DS_FIXED_SIZE,
        .digest_size = (uint16_t)(rr->size - DS_FIXED_SIZE),
    };
}

struct rrsig rr_rrsig(const struct rr *rr)
{
    size_t signature_at = RRSIG_SIGNER_AT + name_size(rr->rdata + RRSIG_SIGNER_AT);
    return (struct rrsig){
        .rr = rr,
        .covered = read_u16(rr->rdata),
        .algorithm = rr->rdata[2],
        .labels = rr->rdata[3],
        .original_ttl = read_u32(rr->rdata + 4),
        .expiration = read_u32(rr->rdata + 8),
        .inception = read_u32(rr->rdata + 12),
        .tag = read_u16(rr->rdata + 16),
        .signer = rr->rdata + RRSIG_SIGNER_AT,
        .signature = rr->rdata + signature_at,
        .signature_size = (uint16_t)(rr->size - signature_at),
    };
}

struct nsec3 rr_nsec3(const struct rr *rr)
{
    return (struct nsec3){
        .algorithm = rr->rdata[0],
        .flags = rr->rdata[1],
        .iterations = read_u16(rr->rdata + 2),
        .salt_size = rr->rdata[4],
        .salt = rr->rdata + NSEC3_SALT_AT,
    };
}

bool nsec3_owner_hash(const struct rr *rr, uint8_t hash[NSEC3_HASH_SIZE])
{
    if (rr->owner[0] != NSEC3_LABEL_SIZE)
        return false;
    unsigned bits = 0, count = 0;
    for (size_t i = 1; i <= NSEC3_LABEL_SIZE; i++) {
        uint8_t c = rr->owner[i];
        if ((c < '0' || c > '9') && (c < 'a' || c > 'v'))
            return false;
        bits = (bits & 0xff) << 5 | (unsigned)(c <= '9' ? c - '0' : c - 'a' + 10);
        count += 5;
        if (count >= 8) {
            count -= 8;
            *hash++ = (uint8_t)(bits >> count);
        }
    }
    return true;
}

const uint8_t *nsec3_next_hash(const struct rr *rr)
{
    const uint8_t *size = rr->rdata + NSEC3_SALT_AT + rr_nsec3(rr).salt_size;
    return *size == NSEC3_HASH_SIZE ? size + 1 : NULL;
}

static const uint8_t *skip_zeros(const uint8_t *at, const uint8_t *end)
{
    while (at < end && !*at)
        at++;
    return at;
}

bool dnskey_rsa_parts(const struct dnskey *key, struct rsa_parts *parts)
{
    const uint8_t *at = key->rr->rdata + DNSKEY_FIXED_SIZE, *end = key->rr->rdata + key->rr->size;
    if (end - at < 3)
        return false;
    size_t exponent_size = at[0] ? at[0] : read_u16(at + 1);
    at += at[0] ? 1 : 3;
    if (exponent_size >= (size_t)(end - at))
        return false;
    const uint8_t *middle = at + exponent_size;
    parts->exponent = skip_zeros(at, middle);
    parts->exponent_size = (size_t)(middle - parts->exponent);
    parts->modulus = skip_zeros(middle, end);
    parts->modulus_size = (size_t)(end - parts->modulus);
    return parts->exponent_size && parts->modulus_size;
}

int dnskey_bits(const struct dnskey *key)
{
    const struct algorithm *algorithm = algorithm_of(key->algorithm);
    struct rsa_parts rsa;
    switch (algorithm->scheme) {
    case SCHEME_RSA:
        if (!dnskey_rsa_parts(key, &rsa))
            return 0;
        return (int)(8 * (rsa.modulus_size - 1)) + 32 - __builtin_clz(rsa.modulus[0]);
    case SCHEME_DSA: /* RFC 2536 section 2 */
        return key->rr->size > DNSKEY_FIXED_SIZE ? 512 + 64 * key->rr->rdata[DNSKEY_FIXED_SIZE] : 0;
    default:
        return algorithm->bits ? algorithm->bits : -1;
    }
}

bool denial_has_type(const struct rr *rr, uint16_t type)
{
    size_t at = 0;
    if (rr->type == TYPE_NSEC) {
        at = name_size(rr->rdata);
    } else {
        at = NSEC3_SALT_AT + (size_t)rr_nsec3(rr).salt_size;
        at += 1U + rr->rdata[at]; /* the next hashed owner */
    }
    size_t octet = (type & 0xff) / 8;
    for (; at < rr->size; at += 2U + rr->rdata[at + 1])
        if (rr->rdata[at] == type >> 8 && octet < rr->rdata[at + 1])
            return rr->rdata[at + 2 + octet] & (0x80 >> type % 8);
    return false;
}
