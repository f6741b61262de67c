/* Counts the domains that have each kind of problem, at each harm. A zeroed set is empty. */
#pragma once

#include "records/result.h"

enum {
    PROBLEM_COUNTS_MAX = 1024, /* five times the catalogue; kinds beyond it are not listed */
};

struct problem_count {
    const char *kind, *who; /* `who` is that of the example */
    enum harm harm;
    uint64_t domains, fresh; /* `fresh`: first seen on the day of the scan */
    int oldest_days;
    struct buffer example; /* the first domain by name */
    uint64_t record;       /* the last one that counted here */
};

struct problem_counts {
    struct table by_kind[HARM_COUNT];
    struct problem_count *items[PROBLEM_COUNTS_MAX];
    size_t count;
    struct arena arena;
};

/* NULL if there are too many kinds. The count lasts as long as the set. */
struct problem_count *problem_counts_find(struct problem_counts *counts,
                                          const struct result_problem *problem);

/* Counts the problems of a judged record, which is number `record` from 1. */
void problem_counts_add(struct problem_counts *counts, const struct result *result,
                        uint64_t record);

/* Worst first, then commonest, in an array of counts->count that the caller frees. */
const struct problem_count **problem_counts_ranked(const struct problem_counts *counts);

void problem_counts_free(struct problem_counts *counts);
