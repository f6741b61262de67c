/* Which domains of the input have their record, in 12 bytes a domain. A zeroed roster is empty.
 * Add them all, then seal it, then ask. */
#pragma once

#include "base/util.h"

struct roster {
    struct roster_entry *entries;
    size_t count, capacity;
};

void roster_add(struct roster *roster, const char *domain);
void roster_seal(struct roster *roster);

/* Marks the domain as done. False if it is not in the input, or was done already. */
bool roster_claim(struct roster *roster, const char *domain);
bool roster_is_done(const struct roster *roster, const char *domain);
void roster_free(struct roster *roster);
