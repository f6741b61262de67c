/* Counts domains by a name, such as an operator's, in bounded memory. A zeroed set is empty. */
#pragma once

#include "base/table.h"
#include "stats/totals.h"

enum {
    GROUPS_MAX = 1 << 17, /* about 32 MiB a set; more than there are ASes or large operators */

    GROUP_NAME_MAX = 1024, /* any domain name fits; longer text is cut */
};

struct problem_count;

struct fault_count {
    const struct problem_count *problem; /* NULL for records of release 1 */
    int kind;                            /* of its worst message, or -1 */
    uint32_t domains;
};

struct group {
    char *label;     /* an AS's organisation, a provider, an address's server; or NULL */
    uint64_t record; /* the last one that counted here */
    uint64_t surveyed_record;
    uint64_t score_sum;
    uint32_t domains, outcomes[OUTCOME_COUNT];
    uint32_t harms[HARM_COUNT]; /* as in struct totals */
    uint32_t is_signed, signed_of, ipv6, ipv6_of;
    uint32_t undercount_max;   /* what it may have had when it was forgotten */
    struct adoption *adoption; /* NULL until groups_count_survey */

    /* As a cause. */
    uint32_t caused[HARM_COUNT]; /* domains, by the worst problem that has its place here */
    uint32_t affected, cleared;
    uint32_t cleared_wider; /* affected domains that its server or operator would clear */
    uint32_t sole_part;     /* a hash of the one address or server that all its faults name */
    bool several_parts;
    bool named_in_messages; /* by a record of release 1 */
    uint16_t fault_count;
    struct fault_count *faults; /* the worst fault of each affected domain, by kind */
    uint64_t affected_record, caused_record;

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

/* Counts the survey of the record that the group has just counted, once. */
void groups_count_survey(struct group *group, const struct result *result);

/* Forgets the smaller half if fewer than `more` new groups would fit below `most`. */
void groups_trim_to(struct groups *groups, size_t more, size_t most);

static inline void groups_trim(struct groups *groups, size_t more)
{
    groups_trim_to(groups, more, GROUPS_MAX);
}

/* The groups, largest first, in an array of groups->table.count that the caller frees. */
const struct group **groups_ranked(const struct groups *groups);

/* The same, but those first that have most domains down, then degraded, then at risk. */
const struct group **groups_by_harm(const struct groups *groups);

/* Negative if `a` has more domains than `b` at the worst harm where they differ, down to `least`.
 */
int harms_compare(const uint32_t a[HARM_COUNT], const uint32_t b[HARM_COUNT], enum harm least);

void groups_free(struct groups *groups);

/* Negative if no domain has a score. */
double mean_score(uint64_t score_sum, uint64_t domains, uint64_t unknown);
