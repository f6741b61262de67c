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
    const struct kept_problem **problems, *worst_problem; /* the latter may be NULL */
    size_t problem_count;
    struct at_fault at_fault;    /* of the worst problem; in records of release 1, of the tags */
    struct at_fault all_servers; /* what all of the domain's servers have in common */
    const char *operator_list;   /* "a.example, b.example" */
};

struct change {
    const char *domain;
    const char *registrar, *operator_name; /* the latest; or NULL */
    enum verdict verdict;
    bool by_problems; /* no side lacks the diagnosis */
    enum harm harm;   /* of the problem that decides the verdict; HARM_NONE if none does */
    struct change_side sides[SIDE_COUNT];
    struct text_list untested;
    bool dnssec_differs, resolves_differs, security_differs;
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

/* The problem that decides the verdict, or NULL. */
static inline const struct kept_problem *change_problem(const struct change *change)
{
    bool old = change->verdict == VERDICT_REPAIRED || change->verdict == VERDICT_GONE;
    return change->sides[old ? SIDE_OLD : SIDE_NEW].worst_problem;
}

const char *verdict_text(enum verdict verdict);

/* "nsec", "nsec3" or NULL. */
const char *denial_kind_text(enum denial_kind denial);

/* Whether each test case that is at least at `state` in `a` is so in `b` too. */
bool standing_covers(const struct standing *b, const struct standing *a, enum case_state state);
