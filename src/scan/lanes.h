/* Domains wait in lanes, one for each operator, and every lane is spread evenly over the scan.
 *
 * The scan's length is not known in advance, so lanes go by a clock of progress: it advances by
 * each passing second's share of the time that the rest of the scan needs. A lane with N domains
 * left is next due 1/N of that rest later. When the estimate changes, all lanes follow at once.
 *
 * Domains whose operator is not known go into lanes by their place in the input. Spreading those
 * shuffles them, so that a list that is sorted by operator makes no bursts either.
 *
 * Where no rate applies there is nothing to spread. A lane then starts several domains in a row,
 * whose questions share packets, connections and system calls. */
#pragma once

#include "base/list.h"
#include "scan/operators.h"
#include "scan/spool.h"

enum {
    PLACE_LANES = 2048,
    LANES_MAX = OPERATORS_MAX + PLACE_LANES,
    /* The first domains of a lane are asked for transfers, so they are drawn by lot each night. */
    LANE_DRAWN = 3,
    LANE_SCOUT_US = 10000000, /* between starts from a held lane, in case only some are hit */
};

struct incident;

struct lane {
    uint32_t number;
    struct dns_operator *op;         /* NULL for a lane by place */
    struct spool_queue again, fresh; /* the first has those that were put aside */
    struct drawn {
        uint64_t lot;
        dname *name;
    } drawn[LANE_DRAWN];
    unsigned drawn_count;
    double due;
    bool in_heap, timed;
    struct list node; /* in `arrived` or `paused` */

    uint64_t started;
    uint64_t aside;
    uint64_t strangers; /* that came to it from lanes that tell little */
    unsigned active, active_max;
    double left; /* scratch of the estimate */

    /* It is held where its domains keep meeting one silence. */
    uint32_t held_by;
    unsigned aside_in_row;
    uint64_t last_recorded; /* the latest start among its domains that have their record */

    /* Its pace, in domains a second, after its servers have been away. */
    struct incident *incident;
    unsigned silences;
    double pace, pace_max; /* 0: no limit */
    int64_t next_start_us;
    int64_t leads_until_us;  /* what its first domain has set that to */
    int64_t counted_from_us; /* since when `recorded` counts */
    uint64_t recorded;
    struct address address; /* one of its servers */
};

/* Set `operators` and `night`, zero the rest, and call lanes_init. */
struct lanes {
    struct operators *operators;
    uint32_t night;
    struct spool spool;
    struct lane *by_number[LANES_MAX], *all[LANES_MAX];
    void *heap[LANES_MAX]; /* of lanes, by `due` */
    size_t count, heap_count;
    struct list arrived; /* have domains, and no place in the heap yet */
    struct list paused;  /* wait for their `next_start_us` */
    uint64_t waiting, placed;
    bool unpaced;        /* no rate bounds the rest of the scan */
    double clock, front; /* `front` is when the last domain to start was due */
};

/* A domain as it waits. */
struct waiting_domain {
    const dname *name; /* or NULL, and then `text` is no valid name */
    const char *text;
    unsigned retests;
    bool went_back; /* from a crowded operator, which it does only once */
};

void lanes_init(struct lanes *lanes);
void lanes_free(struct lanes *lanes);

struct lane *lanes_of_operator(struct lanes *lanes, struct dns_operator *op);

static inline uint64_t lane_waiting(const struct lane *lane)
{
    return lane->again.count + lane->fresh.count + lane->drawn_count;
}

/* These are false where the temporary file fails. */
bool lanes_add(struct lanes *lanes, const struct input_domain *domain);
bool lanes_put_back(struct lanes *lanes, struct lane *lane, const struct waiting_domain *domain);

/* Keeps the domain in a queue of the caller's, from which lanes_bring_back returns one to its
 * lane. That gives the lane, or NULL at the end. */
bool lanes_put_aside(struct lanes *lanes, struct spool_queue *queue, struct lane *lane,
                     const struct waiting_domain *domain);
struct lane *lanes_bring_back(struct lanes *lanes, struct spool_queue *queue);

/* Call it when a lane may have become able to start a domain. */
void lanes_reopen(struct lanes *lanes, struct lane *lane);

/* One of its domains is under test no longer. */
void lanes_leave(struct lanes *lanes, struct lane *lane);

/* `elapsed_s` have passed, and the rest of the scan needs `rest_s`. */
void lanes_advance(struct lanes *lanes, double elapsed_s, double rest_s, int64_t now_us);

/* Takes the domain that has been due longest, into `room`. NULL if none is due. */
struct lane *lanes_next(struct lanes *lanes, int64_t now_us, struct spooled *room,
                        struct waiting_domain *domain);

/* The engine has no room, so the clock must not run away from the lanes. */
void lanes_stall(struct lanes *lanes);

/* Nothing is under test, so no budget is in use: the next lane is due at once. */
void lanes_hurry(struct lanes *lanes);
