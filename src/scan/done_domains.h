/* Which domains of the input have their record, in 12 bytes a domain. A zeroed set is empty.
 * Add them all, then seal it, then ask. */
#pragma once

#include "base/util.h"

struct done_domains {
    struct done_entry *entries;
    size_t count, capacity;
};

void done_domains_add(struct done_domains *done, const char *domain);
void done_domains_seal(struct done_domains *done);

/* Marks the domain as done. False if it is not in the input, or was done already. */
bool done_domains_claim(struct done_domains *done, const char *domain);
bool done_domains_has(const struct done_domains *done, const char *domain);
void done_domains_free(struct done_domains *done);
