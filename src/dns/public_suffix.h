/* Names under which a registry delegates, as a TLD does. */
#pragma once

#include "dns/name.h"

/* The root, a TLD, or a name on the Public Suffix List. A build without libpsl has no list. */
bool name_is_public_suffix(const dname *name);
