/* A sorted array of 95-bit digests. Among 160 million names, two share one with a chance
 * below one in 10^12. */
#include "scan/done_domains.h"

#include <stdlib.h>

#include "base/hash.h"

struct done_entry {
    uint32_t words[3]; /* the lowest bit of the last says that it is done */
};

static struct done_entry digest(const char *domain)
{
    size_t size = strlen(domain);
    uint64_t first = hash_bytes(domain, size, 0x6a09e667f3bcc908);
    uint64_t second = hash_bytes(domain, size, 0xbb67ae8584caa73b);
    return (struct done_entry){{(uint32_t)(first >> 32), (uint32_t)first, (uint32_t)second << 1}};
}

static int compare(const void *left, const void *right)
{
    const uint32_t *a = ((const struct done_entry *)left)->words;
    const uint32_t *b = ((const struct done_entry *)right)->words;
    for (int i = 0; i < 3; i++) {
        uint32_t x = a[i] >> (i == 2), y = b[i] >> (i == 2);
        if (x != y)
            return x < y ? -1 : 1;
    }
    return 0;
}

void done_domains_add(struct done_domains *done, const char *domain)
{
    if (done->count == done->capacity) {
        done->capacity += done->capacity / 8 + 1024;
        done->entries = xrealloc(done->entries, done->capacity * sizeof *done->entries);
    }
    done->entries[done->count++] = digest(domain);
}

void done_domains_seal(struct done_domains *done)
{
    if (done->count)
        qsort(done->entries, done->count, sizeof *done->entries, compare);
}

static struct done_entry *find(const struct done_domains *done, const char *domain)
{
    struct done_entry key = digest(domain);
    return done->count ? bsearch(&key, done->entries, done->count, sizeof key, compare) : NULL;
}

bool done_domains_claim(struct done_domains *done, const char *domain)
{
    struct done_entry *entry = find(done, domain);
    if (!entry || entry->words[2] & 1)
        return false;
    entry->words[2] |= 1;
    return true;
}

bool done_domains_has(const struct done_domains *done, const char *domain)
{
    const struct done_entry *entry = find(done, domain);
    return entry && entry->words[2] & 1;
}

void done_domains_free(struct done_domains *done)
{
    free(done->entries);
    *done = (struct done_domains){0};
}
