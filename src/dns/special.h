/* IANA's registries of special-purpose IPv4 and IPv6 addresses (RFC 6890). */
#pragma once

#include "dns/address.h"

enum address_use {
    ADDRESS_GLOBAL, /* in no registered block, or in one that is globally reachable */
    ADDRESS_DOCUMENTATION,
    ADDRESS_LOCAL_USE,  /* private, loopback, link-local, unique-local or shared */
    ADDRESS_NOT_GLOBAL, /* any other block that is not registered as globally reachable */
    ADDRESS_USE_COUNT,
};

/* By the most specific block that holds the address. */
enum address_use address_use(const struct address *address);

/* Whether the address can be a host on the public Internet, and so may be contacted. This is
 * narrower than ADDRESS_GLOBAL: the registries leave out multicast, unassigned IPv6 space, and
 * what a NAT64 address stands for. */
bool address_is_global(const struct address *address);
