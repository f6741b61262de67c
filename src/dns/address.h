/* IPv4 and IPv6 addresses and prefixes, as plain values that can be compared and hashed. */
#pragma once

#include "dns/name.h"

enum family {
    FAMILY_IPV4,
    FAMILY_IPV6,
    FAMILY_COUNT,
};

struct address {
    uint8_t octets[16]; /* IPv4 takes the first four, and the rest is zero */
    uint8_t family;
};

struct prefix {
    struct address address; /* host bits are zero */
    uint8_t bits;
};

enum {
    ADDRESS_TEXT_SIZE = 46,
    PREFIX_TEXT_SIZE = ADDRESS_TEXT_SIZE + 4,
};

/* From 4 or 16 octets. */
struct address address_from_octets(const uint8_t *octets, size_t size);

static inline size_t address_size(const struct address *address)
{
    return address->family == FAMILY_IPV4 ? 4 : 16;
}

static inline bool address_equal(const struct address *a, const struct address *b)
{
    return !memcmp(a, b, sizeof *a);
}

bool address_from_text(const char *text, struct address *address);

/* RFC 5952 form. Returns its length. */
size_t address_to_text(const struct address *address, char text[ADDRESS_TEXT_SIZE]);

/* The octets or nibbles in reverse order before `suffix`; NULL means in-addr.arpa or ip6.arpa.
 * False where the name would be too long. */
bool address_reverse_name(const struct address *address, const dname *suffix,
                          dname name[NAME_SIZE_MAX]);

struct prefix prefix_of(const struct address *address, unsigned bits);

/* ADDRESS/BITS, or one address. */
bool prefix_from_text(const char *text, struct prefix *prefix);
size_t prefix_to_text(const struct prefix *prefix, char text[PREFIX_TEXT_SIZE]);
bool prefix_contains(const struct prefix *prefix, const struct address *address);
