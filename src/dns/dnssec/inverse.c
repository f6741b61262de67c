/* The binary form of Euclid's extended algorithm. */
#include "dns/dnssec/inverse.h"

#include "base/util.h"

enum {
    LIMBS = 4
};

struct wide {
    uint64_t limbs[LIMBS]; /* the lowest first */
};

/* These two work modulo 2^256, and return the carry. */
static inline uint64_t add(struct wide *sum, const struct wide *term, uint64_t mask)
{
    uint64_t carry = 0;
#pragma GCC unroll 4
    for (int i = 0; i < LIMBS; i++) {
        uint64_t part = sum->limbs[i] + (term->limbs[i] & mask), whole = part + carry;
        carry = (part < sum->limbs[i]) | (whole < part);
        sum->limbs[i] = whole;
    }
    return carry;
}

static inline uint64_t subtract(struct wide *rest, const struct wide *term)
{
    uint64_t borrow = 0;
#pragma GCC unroll 4
    for (int i = 0; i < LIMBS; i++) {
        uint64_t part = rest->limbs[i] - term->limbs[i], whole = part - borrow;
        borrow = (part > rest->limbs[i]) | (whole > part);
        rest->limbs[i] = whole;
    }
    return borrow;
}

static inline void halve(struct wide *number, uint64_t top_bit)
{
#pragma GCC unroll 4
    for (int i = 0; i < LIMBS; i++)
        number->limbs[i] = number->limbs[i] >> 1 | (i + 1 < LIMBS ? number->limbs[i + 1] : top_bit)
                                                       << 63;
}

static inline bool is_zero(const struct wide *number)
{
    return !(number->limbs[0] | number->limbs[1] | number->limbs[2] | number->limbs[3]);
}

static struct wide wide_from(const uint8_t bytes[32])
{
    struct wide number = {0};
    for (int i = 0; i < 32; i++)
        number.limbs[i / 8] |= (uint64_t)bytes[31 - i] << i % 8 * 8;
    return number;
}

void inverse_256(const uint8_t number[32], const uint8_t modulus[32], uint8_t inverse[32])
{
    /* Throughout, u = x * number and v = y * number modulo m, and v is odd. */
    const struct wide m = wide_from(modulus);
    struct wide u = wide_from(number), v = m, x = {{1}}, y = {0};
    while (!is_zero(&u)) {
        if (u.limbs[0] & 1) {
            struct wide old_u = u, old_x = x;
            if (subtract(&u, &v)) {
                u = v, v = old_u, x = y, y = old_x;
                subtract(&u, &v);
            }
            add(&x, &m, -subtract(&x, &y));
        }
        halve(&u, 0);
        halve(&x, add(&x, &m, -(x.limbs[0] & 1)));
    }
    for (int i = 0; i < 32; i++)
        inverse[31 - i] = (uint8_t)(y.limbs[i / 8] >> i % 8 * 8);
}
