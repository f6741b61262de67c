/* The selected domains by name, for a registrar's or an operator's own report. A zeroed roster is
 * empty. */
#pragma once

#include "records/result.h"

enum {
    ROSTER_ROWS_MAX =
        5000 /* for each harm; a longer page serves nobody, and `export` has them all */
};

struct roster_problem {
    const char *kind;
    enum harm harm;
    int age_days;
};

struct roster_row {
    const char *domain;
    const struct roster_problem *problems;
    size_t problem_count;
};

struct roster {
    struct roster_row *rows[HARM_COUNT]; /* by the domain's worst harm */
    size_t counts[HARM_COUNT];
    struct arena arena;
};

/* Takes only judged records. */
void roster_add(struct roster *roster, const struct result *result);
void roster_sort(struct roster *roster);

/* Leaves it empty. */
void roster_free(struct roster *roster);
