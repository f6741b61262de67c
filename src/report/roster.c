/* Copies a domain's name and problems out of its record. */
#include "report/roster.h"

#include <stdlib.h>

void roster_add(struct roster *roster, const struct result *result)
{
    struct arena *arena = &roster->arena;
    size_t *count = &roster->counts[result->harm];
    if (!result_is_judged(result) || *count == ROSTER_ROWS_MAX)
        return;
    struct roster_problem *problems = arena_alloc(arena, result->problem_count * sizeof *problems);
    for (size_t i = 0; i < result->problem_count; i++) {
        const struct result_problem *problem = &result->problems[i];
        problems[i] =
            (struct roster_problem){arena_text(arena, problem->kind, strlen(problem->kind)),
                                    problem->harm, problem->age_days};
    }
    struct roster_row **rows = &roster->rows[result->harm];
    *rows = arena_extend(arena, *rows, *count, sizeof **rows);
    (*rows)[(*count)++] = (struct roster_row){
        arena_text(arena, result->domain, strlen(result->domain)), problems, result->problem_count};
}

static int compare_rows(const void *left, const void *right)
{
    return strcmp(((const struct roster_row *)left)->domain,
                  ((const struct roster_row *)right)->domain);
}

void roster_sort(struct roster *roster)
{
    for (int harm = 0; harm < HARM_COUNT; harm++)
        if (roster->counts[harm])
            qsort(roster->rows[harm], roster->counts[harm], sizeof(struct roster_row),
                  compare_rows);
}

void roster_free(struct roster *roster)
{
    arena_free(&roster->arena);
    *roster = (struct roster){0};
}
