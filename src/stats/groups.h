/* Counts domains by a name, such as an operator's, in bounded memory. A zeroed set is empty. */
#pragma once

#include "base/table.h"
#include "records/result.h"

enum {
    GROUPS_MAX = 1 << 17, /* about 28 MiB a set; more than there are ASes or large operators */

    GROUP_NAME_MAX = 1024, /* any domain name fits; longer text is cut */
};

struct fault_count {
    int kind;
    uint32_t domains;
};

struct group {
    char *label;     /* the AS's organisation, or NULL */
    uint64_t record; /* the last one that counted here */
    uint64_t score_sum;
    uint32_t domains, outcomes[OUTCOME_COUNT];
    uint32_t is_signed, signed_of, ipv6, ipv6_of;
    uint32_t undercount_max; /* what it may have had when it was forgotten */

    /* As a cause. */
    uint32_t affected, cleared;
    uint32_t cleared_wider; /* affected domains that its server or operator would clear */
    uint32_t sole_part;     /* a hash of the one address or server that all its faults name */
    bool several_parts;
    uint16_t fault_count;
    struct fault_count *faults; /* the worst fault of each affected domain, by kind */
    uint64_t affected_record;

    char name[];
};

struct groups {
    struct table table;
    uint32_t forgotten_max; /* no forgotten group had more domains */
};

/* Counts the record, number `record` from 1, once in the group of that name.
 * The group stays in place until groups_trim. */
struct group *groups_count(struct groups *groups, const char *name, const struct result *result,
                           uint64_t record);

/* Forgets the smaller half if fewer than `more` new groups would fit. */
void groups_trim(struct groups *groups, size_t more);

/* The groups, largest first, in an array of groups->table.count that the caller frees. */
const struct group **groups_ranked(const struct groups *groups);

void groups_free(struct groups *groups);

/* Negative if no domain has a score. */
double mean_score(uint64_t score_sum, uint64_t domains, uint64_t unknown);
