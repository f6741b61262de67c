/* Counts registrars and operators in little memory, since every night has its own. */
#include "stats/scorecard.h"

#include <stdlib.h>

enum {
    OWNERS_MAX = 8192,   /* twice as many as there are accredited registrars */
    OPERATORS_KEPT = 50, /* of the largest, and again of the most harmed */
};

void scorecard_count(struct groups owners[OWNER_COUNT], const struct result *result,
                     uint64_t record)
{
    groups_trim_to(&owners[OWNER_REGISTRAR], 1, OWNERS_MAX);
    groups_trim_to(&owners[OWNER_OPERATOR], result->server_count, OWNERS_MAX);
    if (result->registrar)
        groups_count(&owners[OWNER_REGISTRAR], result->registrar, result, record);
    for (size_t i = 0; i < result->server_count; i++)
        groups_count(&owners[OWNER_OPERATOR], result->servers[i].operator_name, result, record);
}

static void add_cards(struct cards *cards, const struct group **groups, size_t count)
{
    struct cards earlier = *cards;
    for (size_t i = 0; i < count; i++) {
        if (cards_find(&earlier, groups[i]->name))
            continue;
        struct card *card = &cards->items[cards->count++];
        card->name = groups[i]->name;
        memcpy(card->harms, groups[i]->harms, sizeof card->harms);
    }
    free(groups);
}

struct cards scorecard_cards(const struct groups *groups, enum owner owner, struct arena *arena)
{
    size_t count = MIN_OF(groups->table.count, owner == OWNER_OPERATOR ? OPERATORS_KEPT : SIZE_MAX);
    struct cards cards = {arena_zero(arena, 2 * count * sizeof *cards.items), 0};
    add_cards(&cards, groups_ranked(groups), count);
    if (count < groups->table.count)
        add_cards(&cards, groups_by_harm(groups), count);
    return cards;
}

const struct card *cards_find(const struct cards *cards, const char *name)
{
    for (size_t i = 0; i < cards->count; i++)
        if (!strcmp(cards->items[i].name, name))
            return &cards->items[i];
    return NULL;
}

struct share harms_failing(const uint32_t harms[HARM_COUNT])
{
    struct share share = {(uint64_t)harms[HARM_DOWN] + harms[HARM_DEGRADED], 0};
    for (int harm = 0; harm < HARM_COUNT; harm++)
        share.of += harms[harm];
    return share;
}
