/* Lossy counting (Manku and Motwani): exact until a set is full, and with a known bound after. */
#include "stats/groups.h"

#include <stdlib.h>

static struct group *find_or_add(struct groups *groups, const char *name)
{
    size_t size = strnlen(name, GROUP_NAME_MAX);
    struct group *group = table_get(&groups->table, name, size);
    if (!group) {
        group = xcalloc(1, sizeof *group + size + 1);
        memcpy(group->name, name, size);
        group->undercount_max = groups->forgotten_max;
        table_put(&groups->table, group->name, size, group);
    }
    return group;
}

struct group *groups_count(struct groups *groups, const char *name, const struct result *result,
                           uint64_t record)
{
    struct group *group = find_or_add(groups, name);
    if (group->record == record)
        return group;
    group->record = record;
    group->domains++;
    group->outcomes[result->outcome]++;
    if (result->outcome == OUTCOME_UNKNOWN)
        return group;
    group->harms[result->harm] += result->diagnosed;
    group->score_sum += (uint64_t)result->score;
    group->is_signed += result->is_signed == TRUTH_YES;
    group->signed_of += result->is_signed != TRUTH_UNKNOWN;
    group->ipv6 += result->ipv6 == TRUTH_YES;
    group->ipv6_of += result->ipv6 != TRUTH_UNKNOWN;
    return group;
}

void groups_count_survey(struct group *group, const struct result *result)
{
    const struct jr_node *survey =
        group->surveyed_record == group->record ? NULL : survey_of(result);
    group->surveyed_record = group->record;
    if (!survey)
        return;
    if (!group->adoption)
        group->adoption = xcalloc(1, sizeof *group->adoption);
    adoption_add(group->adoption, survey);
}

static void group_free(struct group *group)
{
    if (!group)
        return;
    free(group->label);
    free(group->adoption);
    free(group->faults);
    free(group);
}

static size_t count_above(const struct table *table, uint32_t domains)
{
    size_t count = 0;
    for (size_t i = 0; i < table->capacity; i++) {
        const struct group *group = table->slots[i].value;
        count += group && group->domains + group->undercount_max > domains;
    }
    return count;
}

void groups_trim_to(struct groups *groups, size_t more, size_t most)
{
    struct table old = groups->table;
    if (old.count + more < most)
        return;
    do
        groups->forgotten_max++;
    while (count_above(&old, groups->forgotten_max) > most / 2);
    groups->table = (struct table){0};
    for (size_t i = 0; i < old.capacity; i++) {
        struct group *group = old.slots[i].value;
        if (group && group->domains + group->undercount_max > groups->forgotten_max)
            table_put(&groups->table, group->name, old.slots[i].key_size, group);
        else
            group_free(group);
    }
    table_free(&old);
}

static int compare_groups(const void *left, const void *right)
{
    const struct group *a = *(const struct group *const *)left;
    const struct group *b = *(const struct group *const *)right;
    if (a->domains != b->domains)
        return a->domains > b->domains ? -1 : 1;
    return strcmp(a->name, b->name);
}

int harms_compare(const uint32_t a[HARM_COUNT], const uint32_t b[HARM_COUNT], enum harm least)
{
    for (int harm = HARM_DOWN; harm >= (int)least; harm--)
        if (a[harm] != b[harm])
            return a[harm] > b[harm] ? -1 : 1;
    return 0;
}

static int compare_harms(const void *left, const void *right)
{
    int order = harms_compare((*(const struct group *const *)left)->harms,
                              (*(const struct group *const *)right)->harms, HARM_AT_RISK);
    return order ? order : compare_groups(left, right);
}

static const struct group **sorted(const struct groups *groups,
                                   int (*compare)(const void *, const void *))
{
    const struct group **ranked = xcalloc(groups->table.count, sizeof(void *));
    for (size_t i = 0, count = 0; i < groups->table.capacity; i++)
        if (groups->table.slots[i].key)
            ranked[count++] = groups->table.slots[i].value;
    qsort(ranked, groups->table.count, sizeof(void *), compare);
    return ranked;
}

const struct group **groups_ranked(const struct groups *groups)
{
    return sorted(groups, compare_groups);
}

const struct group **groups_by_harm(const struct groups *groups)
{
    return sorted(groups, compare_harms);
}

void groups_free(struct groups *groups)
{
    for (size_t i = 0; i < groups->table.capacity; i++)
        group_free(groups->table.slots[i].value);
    table_free(&groups->table);
    groups->forgotten_max = 0;
}

double mean_score(uint64_t score_sum, uint64_t domains, uint64_t unknown)
{
    return domains > unknown ? (double)score_sum / (double)(domains - unknown) : -1;
}
