/* What is compared of a record, and a scan's worth of that, on disk and sorted by domain. */
#pragma once

#include "base/disk_map.h"
#include "records/causes.h"
#include "records/selection.h"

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
    uint64_t unconfirmed; /* a bit for each kind of problem that the scan could not look for */
    uint8_t outcome, level, resolves, security, harm;
    bool diagnosed, only_surveyed;
    bool owners_selected, selected; /* by registrar and operator alone; and by all conditions */
    uint8_t cases[CASES_MAX];
};

/* All messages of one kind. */
struct kept_finding {
    uint32_t server; /* in a record of release 1: 1 + the index of the first server named, or 0 */
    uint16_t kind;   /* KINDS_MAX ends a list, which is sorted by this */
    uint8_t level;
    bool shared[CAUSE_KIND_COUNT];
};

struct case_set {
    uint64_t bits[CASES_MAX / 64];
};

struct kept_problem {
    const char *kind;
    struct case_set cases; /* those that its tags belong to */
    int64_t expires_s;     /* or 0 */
    uint32_t server;       /* 1 + the index of a server at its place, or 0 */
    int32_t finding;       /* the kind of its worst message, or -1 */
    uint8_t harm, who, place, level;
    bool aged; /* it was first seen on an earlier day */
};

struct snapshot {
    const struct standing *standing;       /* NULL: the scan lacks the domain */
    const char *registrar, *operator_name; /* or NULL */
    const struct kept_finding *findings;
    const struct result_server *servers; /* sorted; only with name, address and operator */
    const struct kept_problem *problems;
    size_t server_count, problem_count;
};

/* Domains mostly share their servers and findings with others, so each distinct part is kept once,
 * as far as a fixed amount of memory goes. Scans that are compared share these. Start it zeroed. */
struct snapshot_parts {
    struct table numbers, cases_of_tags;
    struct buffer kept; /* a struct bytes for each number */
    struct arena arena;
    size_t bytes;
    struct buffer order, part, value;
};

/* What a scan's first record says of it, and what went wrong in reading it. */
struct scan_traits {
    char *settings, *basis, *shard, *tests; /* or NULL */
    enum level level;
    bool mixed_settings, mixed_shards;
    uint64_t domains, repeated, selected;
    uint64_t judged, undiagnosed; /* of the records with a known outcome */
};

struct snapshots {
    struct snapshot_parts *parts;
    const struct selection *selection;
    struct disk_map *domains;
    struct scan_traits traits;
};

/* Borrows both. */
struct snapshots *snapshots_new(struct snapshot_parts *parts, const struct selection *selection)
    __attribute__((returns_nonnull));

/* Of several records of a domain, the last with a known outcome counts. */
bool snapshots_add(struct snapshots *snapshots, const struct result *result, struct error *error);

/* Call it after the last record: before the traits are read, or the scan is compared. */
bool snapshots_finish(struct snapshots *snapshots, struct error *error);

/* Takes NULL too. */
void snapshots_free(struct snapshots *snapshots);
void snapshot_parts_free(struct snapshot_parts *parts);

struct domain_pair {
    const char *name;
    struct snapshot sides[SIDE_COUNT];
    bool alike; /* then nothing differs; otherwise something may */
};

/* The pair lasts for the call, and so does what is put in the arena. */
typedef void pair_fn(void *context, const struct domain_pair *pair, struct arena *arena);

/* Gives `take`, in the order of their names, the domains that the selection takes: by the owners
 * that they had last, and by their problems in either scan. */
bool snapshots_compare(const struct snapshots *old, const struct snapshots *new, pair_fn *take,
                       void *context, struct error *error);

/* The same for one domain, whatever the selection. */
void snapshots_pair(const struct snapshots *old, const struct snapshots *new, struct bytes name,
                    struct domain_pair *pair, struct arena *arena);

/* The first among its worst problems, or NULL. */
const struct kept_problem *snapshot_worst(const struct snapshot *snapshot);

/* Whether the scan knew of the problem from an earlier one, and could not look for it. */
bool standing_is_blind_to(const struct standing *standing, const struct kept_problem *problem);
