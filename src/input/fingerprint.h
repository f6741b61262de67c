/* A 128-bit hash that is the same on every machine and in every version: SipHash-2-4 with the key
 * 00 01 ... 0f. The digest of an interrupted scan's input rests on it. */
#pragma once

#include "base/util.h"

struct fingerprint {
    uint64_t low, high;
};

struct fingerprint fingerprint_of(const void *data, size_t size);
