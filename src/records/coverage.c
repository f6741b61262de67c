/* Works out the digest of the input anew, from the records. */
#include "records/coverage.h"

#include <stdlib.h>

#include "input/fingerprint.h"

int64_t coverage_scan_size(const struct result *result)
{
    int64_t size;
    return jr_integer(jr_get(result->json, "scan_size"), &size) && size > 0 && size <= UINT32_MAX
               ? size
               : 0;
}

void coverage_add(struct coverage *coverage, const struct result *result, bool first)
{
    int64_t size = coverage_scan_size(result);
    if (first)
        coverage->unsized = 0;
    if (size) {
        /* A whole scan of release 1 may stand before its replay, which has the same id. */
        coverage->unseen += (first || coverage->unsized ? size - coverage->unsized % size : 0) - 1;
        coverage->unsized = 0;
    } else {
        coverage->unsized++;
    }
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
    if (!coverage->missing) /* it is whole by its digest */
        coverage->unsized = 0;
}
