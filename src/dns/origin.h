/* Builds the origin of an address, whichever the source of AS data. */
#pragma once

#include "dns/lookup.h"

/* Reads "174" or "AS174". False for anything else, and for a number beyond 32 bits. */
bool asn_from_text(const char *text, size_t size, uint32_t *asn);

/* Marks the origin as found in this prefix. */
void origin_set_prefix(struct origin *origin, struct arena *arena, const struct prefix *prefix);

/* Keeps the numbers sorted and without repeats. */
void origin_add_asn(struct origin *origin, struct arena *arena, uint32_t asn);
