/* Tells text from other data, and turns UTF-16 and UTF-32 into UTF-8. */
#pragma once

#include "base/buffer.h"

struct encoding {
    size_t unit_size; /* 1 for UTF-8 and anything else that contains ASCII; 2 or 4 */
    bool big_endian;
    /* What a block left unfinished. */
    uint32_t unit, high_surrogate;
    size_t unit_filled;
};

/* Judges a file by its first bytes. Returns NULL, or what the file is if it is no plain text. */
const char *encoding_detect(const uint8_t *head, size_t size, struct encoding *encoding);

/* Appends the next bytes of UTF-16 or UTF-32. What is no character becomes U+FFFD. */
void encoding_convert(struct encoding *encoding, const uint8_t *data, size_t size,
                      struct buffer *out);
