/* How many domains hang on one operator, AS or prefix, and how many have a server for IPv6.
 * It counts the addresses of the delegation that work. A zeroed one is empty. */
#pragma once

#include "stats/groups.h"

enum reliance {
    RELIANCE_OPERATOR,
    RELIANCE_AS, /* named by the number */
    RELIANCE_PREFIX,
    RELIANCE_COUNT,
};

extern const struct reliance_name {
    const char *key, *noun;
} reliance_names[RELIANCE_COUNT];

struct concentration {
    /* Of the domains that work and for which it is known, those that have only one. */
    struct share single[RELIANCE_COUNT];
    struct groups sole[RELIANCE_COUNT]; /* those domains, by that one */
    struct share ipv6;
    bool ipv6_untried; /* for some domain */
};

/* A scan without IPv6 settles only the domains that lack it, and so gives no share. */
static inline struct share concentration_ipv6_only(const struct concentration *concentration)
{
    return concentration->ipv6_untried && !concentration->ipv6.domains ? (struct share){0}
                                                                       : concentration->ipv6;
}

/* `record` is its number, from 1. `providers` may be NULL. */
void concentration_add(struct concentration *concentration, const struct result *result,
                       uint64_t record, const struct providers *providers);

/* Those whose failure would take most domains down, at most `top`. With `public`, no prefixes, and
 * operators only where they have a common name. The caller frees the array. */
const struct group **concentration_ranked(const struct concentration *concentration,
                                          enum reliance reliance, size_t top, bool public,
                                          size_t *count);

void concentration_free(struct concentration *concentration);
