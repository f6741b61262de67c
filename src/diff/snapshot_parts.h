/* How a snapshot lies on disk: its parts in this order, each as a 32-bit head. That is either the
 * size of the part, which follows, or PART_IS_KEPT with its number among the parts in memory. */
#pragma once

enum part {
    PART_STANDING, /* a struct standing */
    PART_OWNERS,   /* registrar and operator, each with its NUL; empty for none */
    PART_SERVERS,  /* name, address and operator of each, likewise */
    PART_FINDINGS, /* an array of struct kept_finding */
    PART_PROBLEMS, /* for each a struct kept_problem, and its kind with a NUL */
    PART_COUNT,
};

#define PART_IS_KEPT 0x80000000U
