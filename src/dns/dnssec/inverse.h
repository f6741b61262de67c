/* Modular inversion of public numbers of 256 bits. OpenSSL's general routine takes as long as the
 * rest of a verification with a hot key, and its fast one is not public. */
#pragma once

#include <stdint.h>

/* All three are big-endian. The modulus is an odd prime, and the number lies between 0 and it. */
void inverse_256(const uint8_t number[32], const uint8_t modulus[32], uint8_t inverse[32]);
