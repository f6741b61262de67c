/* Looks at eight bytes of a JSON string at once. */
#pragma once

#include <stdint.h>

#define EACH_BYTE UINT64_C(0x0101010101010101)

/* Sets the top bit of the lowest byte that is a quote, a backslash, a control character or beyond
 * ASCII, and perhaps of higher ones. 0 if there is none. */
static inline uint64_t json_specials(uint64_t word)
{
    uint64_t quote = (word ^ EACH_BYTE * '"') - EACH_BYTE;
    uint64_t backslash = (word ^ EACH_BYTE * '\\') - EACH_BYTE;
    return (quote | backslash | (word - EACH_BYTE * ' ') | word) & EACH_BYTE * 0x80;
}
