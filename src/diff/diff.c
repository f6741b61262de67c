/* Finds the domains that differ, and gives each the cause that it shares with most others. */
#include "diff/diff.h"

#include <stdlib.h>

#include "base/hash.h"

enum {
    MASS_MIN = 3, /* two may be chance */
    SUSPECTS_MAX = CAUSE_KIND_COUNT + 1,
};

/* The possible causes of one change, narrowest first. */
struct suspects {
    struct mass_change items[SUSPECTS_MAX];
    size_t count;
    bool blamed; /* the messages themselves name servers */
};

static void suspect(struct suspects *suspects, const struct change *change, const char *kind,
                    const char *name, const struct kind *finding)
{
    suspects->items[suspects->count++] =
        (struct mass_change){change->verdict, kind, name, finding, 0};
}

static const struct change_side *leading_side(const struct change *change)
{
    bool old = change->verdict == VERDICT_REPAIRED || change->verdict == VERDICT_GONE ||
               (change->verdict == VERDICT_OTHER && !change->sides[SIDE_NEW].worst);
    return &change->sides[old ? SIDE_OLD : SIDE_NEW];
}

static struct suspects suspects_of(const struct change *change, struct arena *arena)
{
    const struct change_side *side = leading_side(change);
    const char *from = change->sides[SIDE_OLD].operator_list;
    const char *to = change->sides[SIDE_NEW].operator_list;
    bool in_both = change->verdict < VERDICT_NEW;
    const struct kind *finding = in_both ? side->worst : NULL;
    struct suspects suspects = {.blamed = in_both && side->at_fault.server};
    if (in_both && strcmp(from, to) != 0) {
        char *name = arena_alloc(arena, strlen(from) + strlen(to) + sizeof " to ");
        stpcpy(stpcpy(stpcpy(name, from), " to "), to);
        suspect(&suspects, change, "move", name, change->verdict == VERDICT_OTHER ? NULL : finding);
    } else {
        const struct at_fault *at_fault = suspects.blamed ? &side->at_fault : &side->all_servers;
        for (int kind = suspects.blamed ? 0 : CAUSE_OPERATOR; kind < CAUSE_KIND_COUNT; kind++)
            if (at_fault->shared[kind])
                suspect(&suspects, change, cause_kind_text(kind),
                        cause_name(at_fault->server, kind), finding);
    }
    if (finding)
        suspect(&suspects, change, "finding", finding->tag, finding);
    return suspects;
}

/* Suspects are counted by this digest, since their names could fill memory. */
static uint64_t digest_of(const struct mass_change *mass)
{
    uint64_t seed = hash_mix(mass->verdict, mass->finding ? (uint64_t)mass->finding->id + 1 : 0);
    return hash_bytes(mass->name, strlen(mass->name),
                      hash_bytes(mass->kind, strlen(mass->kind), seed));
}

static int compare_digests(const void *left, const void *right)
{
    uint64_t a = *(const uint64_t *)left, b = *(const uint64_t *)right;
    return (a > b) - (a < b);
}

static size_t count_below(const struct buffer *digests, uint64_t digest)
{
    const uint64_t *sorted = (const void *)digests->data;
    size_t low = 0, high = digests->size / sizeof *sorted;
    while (low < high) {
        size_t middle = low + (high - low) / 2;
        if (sorted[middle] < digest)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

/* A wider cause takes over only if it explains twice as many domains. The bare finding does not
 * take over from servers that the messages name. */
static const struct mass_change *choose(const struct suspects *suspects,
                                        const struct buffer *digests)
{
    const struct mass_change *best = NULL;
    size_t needed = MASS_MIN;
    for (size_t i = 0; i < suspects->count; i++) {
        const struct mass_change *mass = &suspects->items[i];
        uint64_t digest = digest_of(mass);
        size_t count = count_below(digests, digest + 1) - count_below(digests, digest);
        if (count >= needed && !(best && suspects->blamed && !strcmp(mass->kind, "finding"))) {
            best = mass;
            needed = 2 * count;
        }
    }
    return best;
}

static struct mass_change *join(struct diff *diff, struct table *masses,
                                const struct mass_change *chosen)
{
    uint64_t digest = digest_of(chosen);
    struct mass_change *mass = table_get(masses, &digest, sizeof digest);
    if (!mass) {
        mass = arena_copy(&diff->arena, chosen, sizeof *chosen);
        mass->name = arena_text(&diff->arena, chosen->name, strlen(chosen->name));
        table_put(masses, arena_copy(&diff->arena, &digest, sizeof digest), sizeof digest, mass);
    }
    mass->domains++;
    return mass;
}

static void find_entries(struct diff *diff, const struct table *domains, struct buffer *digests,
                         struct arena *scratch)
{
    diff->entries = xcalloc(domains->count, sizeof *diff->entries);
    for (size_t i = 0; i < domains->capacity; i++) {
        const struct domain_pair *pair = domains->slots[i].value;
        struct change change;
        arena_free(scratch);
        diff->unknown += pair && pair_is_unknown(pair);
        if (!pair || !change_find(&change, pair, &diff->rules, scratch))
            continue;
        diff->entries[diff->entry_count++] = (struct diff_entry){pair, NULL, change.verdict};
        diff->verdicts[change.verdict]++;
        struct suspects suspects = suspects_of(&change, scratch);
        for (size_t j = 0; j < suspects.count; j++)
            buffer_add(digests, &(uint64_t){digest_of(&suspects.items[j])}, sizeof(uint64_t));
    }
}

static void find_causes(struct diff *diff, const struct buffer *digests, struct arena *scratch)
{
    struct table masses = {0};
    for (size_t i = 0; i < diff->entry_count; i++) {
        struct change change;
        arena_free(scratch);
        change_find(&change, diff->entries[i].pair, &diff->rules, scratch);
        struct suspects suspects = suspects_of(&change, scratch);
        const struct mass_change *chosen = choose(&suspects, digests);
        diff->entries[i].mass = chosen ? join(diff, &masses, chosen) : NULL;
    }
    for (size_t i = 0; i < diff->entry_count; i++)
        if (diff->entries[i].mass && diff->entries[i].mass->domains < MASS_MIN)
            diff->entries[i].mass = NULL;
    table_free(&masses);
}

static int compare_entries(const void *left, const void *right)
{
    const struct diff_entry *a = left, *b = right;
    return strcmp(a->pair->name, b->pair->name);
}

void diff_make(struct diff *diff, const struct snapshots *snapshots, struct change_rules rules)
{
    struct arena_pool pool = {0};
    struct arena scratch = {.pool = &pool};
    struct buffer digests = {0};
    *diff = (struct diff){.rules = rules};
    find_entries(diff, &snapshots->domains, &digests, &scratch);
    qsort(diff->entries, diff->entry_count, sizeof *diff->entries, compare_entries);
    if (digests.size)
        qsort(digests.data, digests.size / sizeof(uint64_t), sizeof(uint64_t), compare_digests);
    find_causes(diff, &digests, &scratch);
    buffer_free(&digests);
    arena_free(&scratch);
    arena_pool_free(&pool);
}

void diff_free(struct diff *diff)
{
    free(diff->entries);
    arena_free(&diff->arena);
}
