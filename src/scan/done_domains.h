/* Which domains of the input have their record. A zeroed set is empty. It is kept on disk. */
#pragma once

#include "base/disk_map.h"

struct done_domains {
    struct disk_map *map;
    bool any_done;
};

void done_domains_add(struct done_domains *done, const char *domain);

/* Marks the domain as done. False if it is not in the input, or was done already. */
bool done_domains_claim(struct done_domains *done, const char *domain);
bool done_domains_has(const struct done_domains *done, const char *domain);
void done_domains_free(struct done_domains *done);
