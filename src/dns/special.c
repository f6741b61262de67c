/* The special-purpose address blocks, as registered in 2025. */
#include "dns/special.h"

struct block {
    struct prefix prefix;
    enum address_use use;
};

/* clang-format off */
#define IPV4(bits, ...) {{{__VA_ARGS__}, FAMILY_IPV4}, bits}
#define IPV6(bits, ...) {{{__VA_ARGS__}, FAMILY_IPV6}, bits}
/* clang-format on */

/* Both tables are sorted by address, so a block follows the one that holds it. A block that says
 * the same as what surrounds it is left out. */
static const struct block ipv4_blocks[] = {
    {IPV4(8, 0), ADDRESS_NOT_GLOBAL},                /* this network */
    {IPV4(8, 10), ADDRESS_LOCAL_USE},                /* private */
    {IPV4(10, 100, 64), ADDRESS_LOCAL_USE},          /* shared */
    {IPV4(8, 127), ADDRESS_LOCAL_USE},               /* loopback */
    {IPV4(16, 169, 254), ADDRESS_LOCAL_USE},         /* link-local */
    {IPV4(12, 172, 16), ADDRESS_LOCAL_USE},          /* private */
    {IPV4(24, 192, 0, 0), ADDRESS_NOT_GLOBAL},       /* protocol assignments */
    {IPV4(32, 192, 0, 0, 9), ADDRESS_GLOBAL},        /* PCP anycast */
    {IPV4(32, 192, 0, 0, 10), ADDRESS_GLOBAL},       /* TURN anycast */
    {IPV4(24, 192, 0, 2), ADDRESS_DOCUMENTATION},    /* TEST-NET-1 */
    {IPV4(24, 192, 88, 99), ADDRESS_NOT_GLOBAL},     /* former 6to4 relays */
    {IPV4(16, 192, 168), ADDRESS_LOCAL_USE},         /* private */
    {IPV4(15, 198, 18), ADDRESS_NOT_GLOBAL},         /* benchmarking */
    {IPV4(24, 198, 51, 100), ADDRESS_DOCUMENTATION}, /* TEST-NET-2 */
    {IPV4(24, 203, 0, 113), ADDRESS_DOCUMENTATION},  /* TEST-NET-3 */
    {IPV4(4, 240), ADDRESS_NOT_GLOBAL},              /* reserved, and broadcast */
};

static const struct block ipv6_blocks[] = {
    {IPV6(128, 0), ADDRESS_NOT_GLOBAL},                        /* unspecified */
    {IPV6(128, [15] = 1), ADDRESS_LOCAL_USE},                  /* loopback */
    {IPV6(96, [10] = 0xff, 0xff), ADDRESS_NOT_GLOBAL},         /* IPv4-mapped */
    {IPV6(48, 0, 0x64, 0xff, 0x9b, 0, 1), ADDRESS_NOT_GLOBAL}, /* local NAT64 */
    {IPV6(64, 1, 0), ADDRESS_NOT_GLOBAL},                      /* discard */
    {IPV6(64, 1, 0, [7] = 1), ADDRESS_NOT_GLOBAL},             /* dummy */
    {IPV6(23, 0x20, 1), ADDRESS_NOT_GLOBAL},                   /* protocol assignments */
    {IPV6(128, 0x20, 1, 0, 1, [15] = 1), ADDRESS_GLOBAL},      /* PCP anycast */
    {IPV6(128, 0x20, 1, 0, 1, [15] = 2), ADDRESS_GLOBAL},      /* TURN anycast */
    {IPV6(128, 0x20, 1, 0, 1, [15] = 3), ADDRESS_GLOBAL},      /* DNS-SD anycast */
    {IPV6(32, 0x20, 1, 0, 3), ADDRESS_GLOBAL},                 /* AMT */
    {IPV6(48, 0x20, 1, 0, 4, 1, 0x12), ADDRESS_GLOBAL},        /* AS112 */
    {IPV6(28, 0x20, 1, 0, 0x20), ADDRESS_GLOBAL},              /* ORCHIDv2 */
    {IPV6(28, 0x20, 1, 0, 0x30), ADDRESS_GLOBAL},              /* drone identifiers */
    {IPV6(32, 0x20, 1, 0x0d, 0xb8), ADDRESS_DOCUMENTATION},    /* RFC 3849 */
    {IPV6(16, 0x20, 2), ADDRESS_NOT_GLOBAL},                   /* 6to4 */
    {IPV6(20, 0x3f, 0xff), ADDRESS_DOCUMENTATION},             /* RFC 9637 */
    {IPV6(16, 0x5f, 0), ADDRESS_NOT_GLOBAL},                   /* segment routing */
    {IPV6(7, 0xfc), ADDRESS_LOCAL_USE},                        /* unique-local */
    {IPV6(10, 0xfe, 0x80), ADDRESS_LOCAL_USE},                 /* link-local */
};

static const struct prefix ipv4_multicast = IPV4(4, 224);
static const struct prefix ipv6_unicast = IPV6(3, 0x20);
static const struct prefix nat64 = IPV6(96, 0, 0x64, 0xff, 0x9b);

enum address_use address_use(const struct address *address)
{
    bool ipv4 = address->family == FAMILY_IPV4;
    const struct block *blocks = ipv4 ? ipv4_blocks : ipv6_blocks;
    uint8_t first = address->octets[0];
    for (size_t i = ipv4 ? COUNT_OF(ipv4_blocks) : COUNT_OF(ipv6_blocks); i--;) {
        const struct prefix *prefix = &blocks[i].prefix;
        bool near = prefix->address.octets[0] == first || prefix->bits < 8;
        if (near && prefix_contains(prefix, address))
            return blocks[i].use;
    }
    return ADDRESS_GLOBAL;
}

static bool ipv4_is_global(const struct address *address)
{
    return !prefix_contains(&ipv4_multicast, address) && address_use(address) == ADDRESS_GLOBAL;
}

bool address_is_global(const struct address *address)
{
    if (address->family == FAMILY_IPV4)
        return ipv4_is_global(address);
    if (prefix_contains(&ipv6_unicast, address))
        return address_use(address) == ADDRESS_GLOBAL;
    struct address embedded = address_from_octets(address->octets + 12, 4);
    return prefix_contains(&nat64, address) && ipv4_is_global(&embedded);
}
