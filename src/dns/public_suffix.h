/* Names under which a registry delegates, as a TLD does. */
#pragma once

#include "dns/name.h"

/* The root, a TLD, or a name on the Public Suffix List. A build without libpsl has no list. */
bool name_is_public_suffix(const dname *name);

/* The end of the name that someone has registered: "example.co.uk" of "ns1.example.co.uk". Only
 * registries' suffixes count, not those that a company has listed for its customers. */
const char *registrable_domain(const char *name);
