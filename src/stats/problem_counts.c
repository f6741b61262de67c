/* A table of kinds for each harm. */
#include "stats/problem_counts.h"

#include <stdlib.h>

struct problem_count *problem_counts_find(struct problem_counts *counts,
                                          const struct result_problem *problem)
{
    size_t size = strlen(problem->kind);
    struct problem_count *count = table_get(&counts->by_kind[problem->harm], problem->kind, size);
    if (count || counts->count == PROBLEM_COUNTS_MAX)
        return count;
    count = counts->items[counts->count++] = arena_zero(&counts->arena, sizeof *count);
    count->kind = arena_text(&counts->arena, problem->kind, size);
    count->harm = problem->harm;
    table_put(&counts->by_kind[problem->harm], count->kind, size, count);
    return count;
}

void problem_counts_add(struct problem_counts *counts, const struct result *result, uint64_t record)
{
    for (const struct result_problem *problem = result->problems;
         problem < result->problems + result->problem_count; problem++) {
        struct problem_count *count = problem_counts_find(counts, problem);
        if (!count || count->record == record)
            continue;
        count->record = record;
        count->domains++;
        count->fresh += !problem->age_days;
        count->oldest_days = MAX_OF(count->oldest_days, problem->age_days);
        if (count->example.data && strcmp(result->domain, count->example.data) >= 0)
            continue;
        int who = who_from_text(problem->who);
        count->who = who_text(who < 0 ? WHO_OPERATOR : (enum who)who);
        count->example.size = 0;
        buffer_add_text(&count->example, result->domain);
        buffer_text(&count->example);
    }
}

static int compare_counts(const void *left, const void *right)
{
    const struct problem_count *a = *(const struct problem_count *const *)left;
    const struct problem_count *b = *(const struct problem_count *const *)right;
    if (a->harm != b->harm)
        return a->harm > b->harm ? -1 : 1;
    if (a->domains != b->domains)
        return a->domains > b->domains ? -1 : 1;
    return strcmp(a->kind, b->kind);
}

const struct problem_count **problem_counts_ranked(const struct problem_counts *counts)
{
    const struct problem_count **ranked = xcalloc(counts->count, sizeof(void *));
    for (size_t i = 0; i < counts->count; i++)
        ranked[i] = counts->items[i];
    qsort(ranked, counts->count, sizeof(void *), compare_counts);
    return ranked;
}

void problem_counts_free(struct problem_counts *counts)
{
    for (size_t i = 0; i < counts->count; i++)
        buffer_free(&counts->items[i]->example);
    for (int i = 0; i < HARM_COUNT; i++)
        table_free(&counts->by_kind[i]);
    arena_free(&counts->arena);
    counts->count = 0;
}
