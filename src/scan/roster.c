/* A sorted array of 95-bit digests. Among 160 million names, two share one with a chance
 * below one in 10^12. */
#include "scan/roster.h"

#include <stdlib.h>

#include "base/hash.h"

struct roster_entry {
    uint32_t words[3]; /* the lowest bit of the last says that it is done */
};

static struct roster_entry digest(const char *domain)
{
    size_t size = strlen(domain);
    uint64_t first = hash_bytes(domain, size, 0x6a09e667f3bcc908);
    uint64_t second = hash_bytes(domain, size, 0xbb67ae8584caa73b);
    return (struct roster_entry){{(uint32_t)(first >> 32), (uint32_t)first, (uint32_t)second << 1}};
}

static int compare(const void *left, const void *right)
{
    const uint32_t *a = ((const struct roster_entry *)left)->words;
    const uint32_t *b = ((const struct roster_entry *)right)->words;
    for (int i = 0; i < 3; i++) {
        uint32_t x = a[i] >> (i == 2), y = b[i] >> (i == 2);
        if (x != y)
            return x < y ? -1 : 1;
    }
    return 0;
}

void roster_add(struct roster *roster, const char *domain)
{
    if (roster->count == roster->capacity) {
        roster->capacity += roster->capacity / 8 + 1024;
        roster->entries = xrealloc(roster->entries, roster->capacity * sizeof *roster->entries);
    }
    roster->entries[roster->count++] = digest(domain);
}

void roster_seal(struct roster *roster)
{
    if (roster->count)
        qsort(roster->entries, roster->count, sizeof *roster->entries, compare);
}

static struct roster_entry *find(const struct roster *roster, const char *domain)
{
    struct roster_entry key = digest(domain);
    return roster->count ? bsearch(&key, roster->entries, roster->count, sizeof key, compare)
                         : NULL;
}

bool roster_claim(struct roster *roster, const char *domain)
{
    struct roster_entry *entry = find(roster, domain);
    if (!entry || entry->words[2] & 1)
        return false;
    entry->words[2] |= 1;
    return true;
}

bool roster_is_done(const struct roster *roster, const char *domain)
{
    const struct roster_entry *entry = find(roster, domain);
    return entry && entry->words[2] & 1;
}

void roster_free(struct roster *roster)
{
    free(roster->entries);
    *roster = (struct roster){0};
}
