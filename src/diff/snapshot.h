/* What `diff` keeps of the records of two scans. Domains mostly share their servers and findings
 * with others, so each distinct part is stored once, and equal parts have equal pointers. */
#pragma once

#include "records/servers_at_fault.h"

enum side {
    SIDE_OLD,
    SIDE_NEW,
    SIDE_COUNT,
};

struct dnssec_state {
    uint64_t algorithms[4];
    uint8_t is_signed, ds; /* enum truth */
    uint8_t denial;        /* enum denial_kind */
};

struct standing {
    struct dnssec_state dnssec;
    uint8_t outcome, level;
    uint8_t cases[CASES_MAX];
};

/* All messages of one kind. */
struct kept_finding {
    uint32_t server; /* 1 + the index of the first server blamed, or 0 */
    uint16_t kind;   /* KINDS_MAX ends a list, which is sorted by this */
    uint8_t level;
    bool shared[CAUSE_KIND_COUNT];
};

struct snapshot {
    const struct standing *standing; /* NULL: the scan lacks the domain */
    const struct kept_finding *findings;
    const char *servers; /* sorted NAME/ADDRESS, each with its NUL; an empty one ends them */
};

struct domain_pair {
    struct snapshot sides[SIDE_COUNT];
    char name[];
};

/* What a scan's first record says of it, and what went wrong in reading it. */
struct scan_traits {
    const char *settings, *shard, *tests; /* or NULL */
    enum level level;
    bool mixed_settings, mixed_shards;
    uint64_t domains, repeated;
};

/* Zeroed snapshots are empty. */
struct snapshots {
    struct table domains; /* of struct domain_pair */
    struct scan_traits scans[SIDE_COUNT];
    struct table parts;
    struct arena arena;
    struct buffer order, text, findings;
};

/* A result_fn for read_results, with a struct snapshots; `side` is an enum side. It never fails.
 * Of several records of a domain, the last with a known outcome counts. */
bool snapshots_add(void *snapshots, const struct result *result, size_t side, struct error *error);
void snapshots_free(struct snapshots *snapshots);

/* The servers of a snapshot, in the arena, with only their names and addresses. */
struct result_server *snapshot_servers(struct arena *arena, const struct snapshot *snapshot,
                                       const char *domain, size_t *count);
