/* Charges a domain for the questions of its lookups. */
#include "resolve/budget.h"

#include <stdlib.h>

#include "base/hash.h"
#include "resolve/asker.h"

enum {
    FIRST_CAPACITY = 128 /* enough for a domain with four servers */
};

struct billed_fact {
    const void *value;
    unsigned caps;
    size_t count;
    uint64_t items[];
};

const char *lookup_cap_name(enum lookup_cap cap)
{
    static const char *const names[LOOKUP_CAPS] = {
        [CAP_BUDGET] = "lookups",
        [CAP_ALIASES] = "lookup aliases",
        [CAP_REFERRALS] = "lookup referrals",
        [CAP_DEPTH] = "lookup depth",
        [CAP_SERVERS] = "lookup servers",
        [CAP_STEPS] = "lookup steps",
    };
    return names[cap];
}

/* Where the item is, or else belongs. */
static uint64_t *place_of(const struct lookup_budget *budget, uint64_t item)
{
    size_t mask = budget->capacity - 1U, at = (size_t)(item >> 32) & mask;
    while (budget->charged[at] && budget->charged[at] != item)
        at = (at + 1) & mask;
    return &budget->charged[at];
}

static void grow(struct lookup_budget *budget, struct arena *arena)
{
    struct lookup_budget old = *budget;
    budget->capacity = old.capacity ? 2 * old.capacity : FIRST_CAPACITY;
    budget->charged = arena_zero(arena, budget->capacity * sizeof *budget->charged);
    for (size_t i = 0; i < old.capacity; i++)
        if (old.charged[i])
            *place_of(budget, old.charged[i]) = old.charged[i];
}

static bool charge(struct asker *asker, uint64_t item)
{
    struct lookup_budget *budget = &asker->budget;
    if (asker->network->settings->replays_first_release)
        return true;
    if (budget_is_spent(budget))
        return false;
    if (budget->count >= budget->capacity * 3 / 4)
        grow(budget, &asker->arena);
    uint64_t *place = place_of(budget, item);
    if (!*place && budget->count == BUDGET_QUESTIONS) {
        budget->caps |= 1U << CAP_BUDGET;
        return false;
    }
    budget->count += !*place;
    *place = item;
    if (budget->open_bills) {
        budget->items =
            arena_extend(&asker->network->scratch, budget->items, budget->item_count, sizeof item);
        budget->items[budget->item_count++] = item;
    }
    return true;
}

bool budget_charge(struct asker *asker, const struct address *address,
                   const struct question *question)
{
    /* The seed differs from run to run, so that a zone cannot choose names that count as one. */
    uint64_t hash = hash_bytes(address, sizeof *address, (uintptr_t)asker->network);
    hash = hash_bytes(&question->form, sizeof question->form, hash);
    return charge(asker, hash_bytes(question->name, name_size(question->name), hash) | 1);
}

struct bill bill_open(struct asker *asker)
{
    struct lookup_budget *budget = &asker->budget;
    if (!budget->open_bills++)
        budget->item_count = 0;
    struct bill bill = {.first = budget->item_count, .outer_caps = budget->caps};
    budget->caps &= 1U << CAP_BUDGET;
    return bill;
}

void bill_close(struct asker *asker, struct bill *bill)
{
    struct lookup_budget *budget = &asker->budget;
    budget->open_bills--;
    bill->count = budget->item_count - bill->first;
    bill->items = bill->count ? budget->items + bill->first : NULL;
    bill->caps = budget->caps;
    budget->caps |= bill->outer_caps;
}

static int compare_items(const void *a, const void *b)
{
    uint64_t left = *(const uint64_t *)a, right = *(const uint64_t *)b;
    return (left > right) - (left < right);
}

void budget_remember(struct asker *asker, const struct learning *learning, struct bill *bill,
                     const struct fact_key *key, const void *value)
{
    if (budget_is_spent(&asker->budget))
        return;
    size_t distinct = 0;
    if (bill->count)
        qsort(bill->items, bill->count, sizeof *bill->items, compare_items);
    for (size_t i = 0; i < bill->count; i++)
        distinct += !i || bill->items[i] != bill->items[i - 1];
    struct billed_fact *fact =
        arena_alloc(&asker->knowledge->arena, sizeof *fact + distinct * sizeof *fact->items);
    *fact = (struct billed_fact){value, bill->caps, 0};
    for (size_t i = 0; i < bill->count; i++)
        if (!i || bill->items[i] != bill->items[i - 1])
            fact->items[fact->count++] = bill->items[i];
    asker_remember(asker, learning, key, fact);
}

const void *budget_recall(struct asker *asker, const struct fact_key *key)
{
    const struct billed_fact *fact = asker_recall(asker, key);
    if (!fact)
        return NULL;
    for (size_t i = 0; i < fact->count; i++)
        charge(asker, fact->items[i]);
    asker->budget.caps |= fact->caps;
    return fact->value;
}
