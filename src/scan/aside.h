/* Domains that have met a silence which is no finding yet. They wait on disk until it is settled,
 * and then go back to their lanes. What that was like for each operator is kept as an incident. */
#pragma once

#include "base/table.h"
#include "scan/engine.h"
#include "scan/lanes.h"

enum {
    INCIDENTS_KEPT = 1000
};

/* An operator's addresses were away, or were silent at first and then answered. */
struct incident {
    const char *operator_name; /* NULL for the parent, or where it is not known */
    struct address address;    /* the first */
    char address_text[ADDRESS_TEXT_SIZE];
    int64_t from_ms, to_ms; /* since 1970; `to_ms` is 0 while it lasts */
    unsigned open;          /* silences */
    uint64_t domains;       /* that were put aside */
    uint64_t unknown;       /* the operator's records that it has left so */
    bool set_pace;          /* it has hit most of the operator's domains */
    bool lost;              /* some address did not come back within the patience */
};

struct incidents {
    struct incident at[INCIDENTS_KEPT + 1]; /* the last stands for all later ones */
    size_t count;                           /* with those */
    uint64_t put_aside;                     /* domains, each time, also for dead servers */
    uint64_t waiting;                       /* now */
};

/* Zero it, and call aside_init. */
struct aside {
    struct table by_silence;
    struct list rooms;
    struct lane parent; /* has no domains; it holds the incident of the parents' servers */
    struct incidents incidents;
};

void aside_init(struct aside *aside);
void aside_free(struct aside *aside);

/* `started` numbers the domain's start among all. False where the temporary file fails. */
bool aside_add(struct aside *aside, struct lanes *lanes, struct engine *engine, uint32_t silence,
               struct lane *lane, const struct waiting_domain *domain, uint64_t started);

/* A domain of the lane has its record. `lost` is the silence that left it unknown, or 0. */
void aside_note_record(struct aside *aside, struct lanes *lanes, struct engine *engine,
                       struct lane *lane, uint64_t started, uint32_t lost);

/* Call it a few times a second. It brings back those whose silence is settled. */
void aside_tick(struct aside *aside, struct lanes *lanes, struct engine *engine, double elapsed_s);

/* "came back", "did not come back" or "open". */
const char *incident_result(const struct incident *incident);

/* Its operator, or else its first address. */
const char *incident_operator(const struct incident *incident);
