/* The headline figures of a set of records, in a fixed size. Zeroed totals are empty. */
#pragma once

#include "records/result.h"

struct share {
    uint64_t domains, of;
};

enum share_id {
    SHARE_SIGNED,
    SHARE_DS,
    SHARE_SIGNED_WITH_DS,
    SHARE_SIGNED_WITHOUT_DS,
    SHARE_DS_WITHOUT_SIGNATURE,
    SHARE_CDS,
    SHARE_NSEC,
    SHARE_NSEC3,
    SHARE_EXPIRED,
    SHARE_EXPIRE_1_DAY,
    SHARE_EXPIRE_3_DAYS,
    SHARE_EXPIRE_7_DAYS,
    SHARE_IPV6, /* the first that is not about DNSSEC */
    SHARE_SPF,
    SHARE_COUNT,
};

extern const struct share_name {
    const char *key, *label;
} share_names[SHARE_COUNT];

#define GRADES "ABCDF"

struct totals {
    uint64_t domains, outcomes[OUTCOME_COUNT];
    uint64_t grades[sizeof GRADES - 1], score_sum;
    struct share shares[SHARE_COUNT];
    int64_t first_s, last_s; /* 0 if no record has a time */
};

/* Expiry is judged as at `now_s`, or where that is 0 at the record's own time. */
void totals_add(struct totals *totals, const struct result *result, int64_t now_s);

static inline uint64_t totals_known(const struct totals *totals)
{
    return totals->domains - totals->outcomes[OUTCOME_UNKNOWN];
}
