/* What is kept of each night for the scorecard: the domains of each registrar and operator, by
 * their worst harm. */
#pragma once

#include "stats/stats.h"

enum owner {
    OWNER_REGISTRAR,
    OWNER_OPERATOR,
    OWNER_COUNT,
};

static inline enum grouping owner_grouping(enum owner owner)
{
    return owner == OWNER_REGISTRAR ? BY_REGISTRAR : BY_OPERATOR;
}

struct card {
    const char *name;
    uint32_t harms[HARM_COUNT];
};

struct cards {
    struct card *items;
    size_t count;
};

/* Counts a judged record, number `record` from 1, for its registrar and each of its operators. */
void scorecard_count(struct groups owners[OWNER_COUNT], const struct result *result,
                     uint64_t record);

/* The groups worth keeping: all registrars, and the largest and the most harmed operators. The
 * cards are in the arena, and borrow the groups' names. */
struct cards scorecard_cards(const struct groups *groups, enum owner owner, struct arena *arena);

/* NULL if there is none of that name. */
const struct card *cards_find(const struct cards *cards, const char *name);

/* The domains that are down or degraded, of all with a diagnosis. */
struct share harms_failing(const uint32_t harms[HARM_COUNT]);
