/* ECDSA verification is a sum of multiples of two points: the curve's generator and the key.
 * OpenSSL has a table for the first, and spends most of its time on the second. So a hot key
 * becomes the generator of a copy of the curve, and gets such a table too. */
#include "dns/dnssec/hot_keys.h"

#define OPENSSL_SUPPRESS_DEPRECATED /* EC_GROUP_precompute_mult has no successor */
#include <openssl/ec.h>
#include <openssl/obj_mac.h>
#include <stdlib.h>
#include <string.h>

#include "base/hash.h"
#include "dns/dnssec/algorithms.h"
#include "dns/dnssec/inverse.h"

enum {
    SLOTS = 64, /* a table takes 150 kB */
    NUMBER_SIZE = 32,
    POINT_SIZE = 2 * NUMBER_SIZE,
    CREDIT_MAX = 4 * HOT_KEY_USES,
};

/* Each use of its key adds to a slot's credit, and each use of another key takes from it. So the
 * keys that come once do not evict one that keeps coming. */
struct hot_key {
    uint8_t point[POINT_SIZE];
    unsigned credit;
    bool tried;
    EC_GROUP *multiples;
};

struct hot_keys {
    struct hot_key slots[SLOTS];
    /* Made with the first table. */
    EC_GROUP *curve;
    EC_POINT *sum, *part;
    BN_CTX *numbers;
    uint8_t order[NUMBER_SIZE];
};

struct hot_keys *hot_keys_new(void)
{
    return xcalloc(1, sizeof(struct hot_keys));
}

void hot_keys_free(struct hot_keys *keys)
{
    for (size_t i = 0; i < SLOTS; i++)
        EC_GROUP_free(keys->slots[i].multiples);
    EC_POINT_free(keys->sum);
    EC_POINT_free(keys->part);
    EC_GROUP_free(keys->curve);
    BN_CTX_free(keys->numbers);
    free(keys);
}

static bool prepare_curve(struct hot_keys *keys)
{
    if (!keys->curve && (keys->curve = EC_GROUP_new_by_curve_name(NID_X9_62_prime256v1))) {
        keys->sum = EC_POINT_new(keys->curve);
        keys->part = EC_POINT_new(keys->curve);
        if (BN_bn2binpad(EC_GROUP_get0_order(keys->curve), keys->order, NUMBER_SIZE) > 0)
            keys->numbers = BN_CTX_new();
    }
    return keys->sum && keys->part && keys->numbers;
}

/* NULL for a point that is not on the curve. */
static EC_GROUP *make_table(struct hot_keys *keys, const uint8_t *point)
{
    uint8_t encoded[1 + POINT_SIZE] = {POINT_CONVERSION_UNCOMPRESSED};
    memcpy(encoded + 1, point, POINT_SIZE);
    EC_GROUP *group = prepare_curve(keys) ? EC_GROUP_dup(keys->curve) : NULL;
    if (group && EC_POINT_oct2point(group, keys->part, encoded, sizeof encoded, keys->numbers) &&
        EC_GROUP_set_generator(group, keys->part, EC_GROUP_get0_order(keys->curve),
                               BN_value_one()) &&
        EC_GROUP_precompute_mult(group, keys->numbers))
        return group;
    EC_GROUP_free(group);
    return NULL;
}

const struct hot_key *hot_keys_use(struct hot_keys *keys, const struct dnskey *key)
{
    if (key->algorithm != ALGORITHM_P256 || key->rr->size != DNSKEY_FIXED_SIZE + POINT_SIZE)
        return NULL;
    const uint8_t *point = key->rr->rdata + DNSKEY_FIXED_SIZE;
    struct hot_key *slot = &keys->slots[hash_bytes(point, POINT_SIZE, 0) % SLOTS];
    if (memcmp(slot->point, point, POINT_SIZE) != 0) {
        if (slot->credit) {
            slot->credit--;
            return NULL;
        }
        EC_GROUP_free(slot->multiples);
        *slot = (struct hot_key){0};
        memcpy(slot->point, point, POINT_SIZE);
    }
    slot->credit += slot->credit < CREDIT_MAX;
    if (slot->credit >= HOT_KEY_USES && !slot->tried) {
        slot->tried = true;
        slot->multiples = make_table(keys, point);
    }
    return slot->multiples ? slot : NULL;
}

static bool in_range(const BIGNUM *number, const BIGNUM *order)
{
    return !BN_is_zero(number) && BN_ucmp(number, order) < 0;
}

/* SEC 1 section 4.1.4. All of it is public, so none of it needs to take constant time. */
static int verify(struct hot_keys *keys, const struct hot_key *key, const uint8_t *digest,
                  const uint8_t *signature)
{
    const EC_GROUP *curve = keys->curve;
    const BIGNUM *order = EC_GROUP_get0_order(curve);
    BN_CTX *numbers = keys->numbers;
    BIGNUM *r = BN_CTX_get(numbers), *s = BN_CTX_get(numbers), *e = BN_CTX_get(numbers);
    BIGNUM *inverse = BN_CTX_get(numbers), *factor = BN_CTX_get(numbers), *x = BN_CTX_get(numbers);
    if (!x || !BN_bin2bn(signature, NUMBER_SIZE, r) ||
        !BN_bin2bn(signature + NUMBER_SIZE, NUMBER_SIZE, s) || !BN_bin2bn(digest, NUMBER_SIZE, e))
        return -1;
    if (!in_range(r, order) || !in_range(s, order))
        return 0;
    uint8_t inverted[NUMBER_SIZE];
    inverse_256(signature + NUMBER_SIZE, keys->order, inverted);
    if (!BN_bin2bn(inverted, NUMBER_SIZE, inverse) ||
        !BN_mod_mul(factor, e, inverse, order, numbers) ||
        !EC_POINT_mul(curve, keys->sum, factor, NULL, NULL, numbers) ||
        !BN_mod_mul(factor, r, inverse, order, numbers) ||
        !EC_POINT_mul(key->multiples, keys->part, factor, NULL, NULL, numbers) ||
        !EC_POINT_add(curve, keys->sum, keys->sum, keys->part, numbers))
        return -1;
    if (EC_POINT_is_at_infinity(curve, keys->sum))
        return 0;
    if (!EC_POINT_get_affine_coordinates(curve, keys->sum, x, NULL, numbers) ||
        !BN_nnmod(factor, x, order, numbers))
        return -1;
    return BN_ucmp(factor, r) == 0;
}

int hot_key_verify(struct hot_keys *keys, const struct hot_key *key, const uint8_t digest[32],
                   const uint8_t *signature, size_t size)
{
    if (size != POINT_SIZE)
        return 0;
    BN_CTX_start(keys->numbers);
    int result = verify(keys, key, digest, signature);
    BN_CTX_end(keys->numbers);
    return result;
}
