/* What the DNSSEC test cases remember for one domain, so that no work is done twice. */
#pragma once

#include "checks/check.h"

enum {
    SIGNATURE_BUCKETS = 16
};

struct dnssec_memo {
    struct known_set *sets;                                /* apex.c */
    const struct reply *given_ds;                          /* apex.c */
    struct known_signature *signatures[SIGNATURE_BUCKETS]; /* judge.c */
    unsigned judges;                                       /* how many were started */
};

static inline struct dnssec_memo *dnssec_memo(struct check *c)
{
    void **memo = check_memo(c, MEMO_DNSSEC);
    if (!*memo)
        *memo = arena_zero(c->kept, sizeof(struct dnssec_memo));
    return *memo;
}
