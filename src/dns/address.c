/* Addresses and prefixes. They are written by hand because inet_ntop calls sprintf. */
#include "dns/address.h"

#include <arpa/inet.h>
#include <stdlib.h>

static const char hex_digits[] = "0123456789abcdef";

struct address address_from_octets(const uint8_t *octets, size_t size)
{
    struct address address = {.family = size == 4 ? FAMILY_IPV4 : FAMILY_IPV6};
    if (size == 4)
        memcpy(address.octets, octets, 4);
    else
        memcpy(address.octets, octets, 16);
    return address;
}

bool address_from_text(const char *text, struct address *address)
{
    bool ipv6 = strchr(text, ':');
    *address = (struct address){.family = ipv6 ? FAMILY_IPV6 : FAMILY_IPV4};
    return inet_pton(ipv6 ? AF_INET6 : AF_INET, text, address->octets) == 1;
}

static char *add_decimal(char *at, uint8_t value)
{
    if (value >= 100)
        *at++ = (char)('0' + value / 100);
    if (value >= 10)
        *at++ = (char)('0' + value / 10 % 10);
    *at++ = (char)('0' + value % 10);
    return at;
}

static char *add_ipv4(char *at, const uint8_t *octets)
{
    for (int i = 0; i < 4; i++) {
        if (i)
            *at++ = '.';
        at = add_decimal(at, octets[i]);
    }
    return at;
}

static char *add_ipv6(char *at, const uint8_t *octets)
{
    static const uint8_t mapped[12] = {[10] = 0xff, 0xff};
    if (!memcmp(octets, mapped, sizeof mapped))
        return add_ipv4(stpcpy(at, "::ffff:"), octets + sizeof mapped);
    size_t gap = 8, gap_size = 1; /* the first longest run of two or more zero groups */
    for (size_t i = 0, run = 0; i < 8; i++) {
        run = read_u16(octets + 2 * i) ? 0 : run + 1;
        if (run > gap_size) {
            gap_size = run;
            gap = i + 1 - run;
        }
    }
    for (size_t i = 0; i < 8; i++) {
        if (i == gap) {
            at = stpcpy(at, "::");
            i += gap_size - 1;
            continue;
        }
        if (i && i != gap + gap_size)
            *at++ = ':';
        unsigned group = read_u16(octets + 2 * i);
        for (int shift = 12; shift >= 0; shift -= 4)
            if (group >> shift || !shift)
                *at++ = hex_digits[group >> shift & 15];
    }
    return at;
}

size_t address_to_text(const struct address *address, char text[ADDRESS_TEXT_SIZE])
{
    char *end = (address->family == FAMILY_IPV4 ? add_ipv4 : add_ipv6)(text, address->octets);
    *end = '\0';
    return (size_t)(end - text);
}

bool address_reverse_name(const struct address *address, const dname *suffix,
                          dname name[NAME_SIZE_MAX])
{
    bool ipv4 = address->family == FAMILY_IPV4;
    char *start = (char *)name, *at = start;
    for (size_t i = address_size(address); i--;) {
        uint8_t octet = address->octets[i];
        if (ipv4) {
            char *end = add_decimal(at + 1, octet);
            *at = (char)(end - at - 1);
            at = end;
        } else {
            at = mempcpy(at, (char[]){1, hex_digits[octet & 15], 1, hex_digits[octet >> 4]}, 4);
        }
    }
    if (!suffix)
        suffix = (const dname *)(ipv4 ? "\7in-addr\4arpa" : "\3ip6\4arpa");
    size_t size = name_size(suffix);
    if ((size_t)(at - start) + size > NAME_SIZE_MAX)
        return false;
    memcpy(at, suffix, size);
    return true;
}

struct prefix prefix_of(const struct address *address, unsigned bits)
{
    struct prefix prefix = {*address, (uint8_t)bits};
    for (unsigned i = bits / 8; i < 16; i++)
        prefix.address.octets[i] &= i == bits / 8 ? (uint8_t)(0xff00 >> bits % 8) : 0;
    return prefix;
}

bool prefix_from_text(const char *text, struct prefix *prefix)
{
    char host[ADDRESS_TEXT_SIZE] = "";
    size_t length = strcspn(text, "/");
    struct address address;
    if (length >= sizeof host || !address_from_text(memcpy(host, text, length), &address))
        return false;
    unsigned long most = 8 * address_size(&address), bits = most;
    if (text[length]) {
        const char *digits = text + length + 1;
        if (!*digits || digits[strspn(digits, "0123456789")])
            return false;
        bits = strtoul(digits, NULL, 10);
    }
    if (bits > most)
        return false;
    *prefix = prefix_of(&address, (unsigned)bits);
    return true;
}

size_t prefix_to_text(const struct prefix *prefix, char text[PREFIX_TEXT_SIZE])
{
    char *at = text + address_to_text(&prefix->address, text);
    *at++ = '/';
    at = add_decimal(at, prefix->bits);
    *at = '\0';
    return (size_t)(at - text);
}

bool prefix_contains(const struct prefix *prefix, const struct address *address)
{
    const uint8_t *ours = prefix->address.octets, *theirs = address->octets;
    unsigned whole = prefix->bits / 8, rest = prefix->bits % 8;
    if (prefix->address.family != address->family)
        return false;
    for (unsigned i = 0; i < whole; i++)
        if (ours[i] != theirs[i])
            return false;
    return !rest || !((ours[whole] ^ theirs[whole]) >> (8 - rest));
}
