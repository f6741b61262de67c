/* A fast 64-bit hash for tables in memory. It is no file format: its values may change. */
#pragma once

#include <stdint.h>
#include <string.h>

/* The two halves of the 128-bit product, folded into one. */
#ifdef __SIZEOF_INT128__
static inline uint64_t hash_multiply(uint64_t a, uint64_t b)
{
    __uint128_t product = (__uint128_t)a * b;
    return (uint64_t)product ^ (uint64_t)(product >> 64);
}
#else
static inline uint64_t hash_multiply(uint64_t a, uint64_t b)
{
    uint64_t a_low = (uint32_t)a, a_high = a >> 32, b_low = (uint32_t)b, b_high = b >> 32;
    uint64_t middle = a_high * b_low + (a_low * b_low >> 32);
    uint64_t other = a_low * b_high + (uint32_t)middle;
    return a * b ^ (a_high * b_high + (middle >> 32) + (other >> 32));
}
#endif

static inline uint64_t hash_mix(uint64_t a, uint64_t b)
{
    return hash_multiply(a ^ 0x9e3779b97f4a7c15, b ^ 0xd1b54a32d192ed03);
}

static inline uint64_t hash_bytes(const void *data, size_t size, uint64_t seed)
{
    const uint8_t *at = data;
    uint64_t hash = hash_mix(seed, size), word = 0;
    if (size < 8) {
        for (size_t i = 0; i < size; i++)
            word = word << 8 | at[i];
    } else {
        for (size_t i = 0; i + 8 < size; i += 8) {
            memcpy(&word, at + i, 8);
            hash = hash_mix(hash ^ word, seed);
        }
        memcpy(&word, at + size - 8, 8);
    }
    return hash_mix(hash_mix(hash ^ word, seed), size);
}
