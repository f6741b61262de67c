/* How one domain differs between two scans. docs/results.md has the rules. */
#pragma once

#include "diff/snapshot.h"

/* In the order in which they are listed. */
enum verdict {
    VERDICT_BROKEN,
    VERDICT_REPAIRED,
    VERDICT_OTHER,
    VERDICT_NEW,
    VERDICT_GONE,
    VERDICT_COUNT,
};

struct text_list {
    const char **items;
    size_t count;
};

/* What only one of the scans has. */
struct change_side {
    const struct standing *standing; /* NULL if the scan lacks the domain */
    struct text_list tags, servers;  /* sorted */
    const struct kind *worst;        /* of those tags, or NULL */
    enum level worst_level;
    struct at_fault at_fault;    /* of those tags */
    struct at_fault all_servers; /* what all of the domain's servers have in common */
    const char *operator_list;   /* "a.example, b.example" */
};

struct change {
    const char *domain;
    enum verdict verdict;
    struct change_side sides[SIDE_COUNT];
    struct text_list untested;
    bool dnssec_differs;
};

struct change_rules {
    const struct vocabulary *vocabulary;
    enum level lowest;
};

/* Whether the domain is in both scans, but one of them could not finish its test. */
bool pair_is_unknown(const struct domain_pair *pair);

/* False if nothing differs. The change points into the arena. */
bool change_find(struct change *change, const struct domain_pair *pair,
                 const struct change_rules *rules, struct arena *arena);

const char *verdict_text(enum verdict verdict);
