/* AS data from a DNS service in Team Cymru's format: TXT records of "ASN... | PREFIX | ...". */
#pragma once

#include "dns/lookup.h"

/* The name whose TXT records describe the address. False where it would be too long. */
bool cymru_name(const struct address *address, const dname *zone, dname name[NAME_SIZE_MAX]);

/* Reads the lookup of that name. All that `origin` points to is put into `arena`.
 * Connectivity03 and 04 judge malformed text differently, so two results need care:
 * ORIGIN_FOUND has no AS numbers where only the prefix could be read, and ORIGIN_EMPTY has `raw`
 * where there was text but no prefix in it. */
void cymru_read(const struct lookup *txt, const struct address *address, struct arena *arena,
                struct origin *origin);
