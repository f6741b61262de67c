/* Works out the digest of the input anew, from the records. */
#include "records/coverage.h"

#include <stdlib.h>

#include "input/fingerprint.h"

void coverage_add(struct coverage *coverage, const struct result *result, bool first)
{
    /* With --parent-from-input the digest covers the zone's data too. An escape in a domain may
     * stand for other bytes than the input had. */
    if (!result->input || strchr(result->domain, '\\') ||
        (first && same_text(jr_string(jr_get(result->json, "parent_source")), "input"))) {
        coverage->unknowable = true;
        return;
    }
    if (first)
        coverage->missing += strtoull(result->input, NULL, 16);
    coverage->missing -= fingerprint_of(result->domain, strlen(result->domain)).low;
}
