/* Decides which domain starts next.
 *
 * Domains wait in lanes, one for each operator. A lane has only as many under test as its servers'
 * rate can serve, so a slow operator cannot fill the window. The lane that is furthest behind goes
 * first, so the busiest operator is kept busy from start to end, and sets the length of the scan.
 *
 * A zone file tells a domain's operator. For a list it shows only when the parent has been asked;
 * a domain whose servers are crowded then goes back, into a lane for those servers. */
#pragma once

#include "input/input.h"
#include "scan/engine.h"

struct scheduler;

/* `limits` must outlive it. `on_done` gets each record. */
struct scheduler *scheduler_new(const struct net_limits *limits,
                                void (*on_done)(void *context, const struct job_result *result),
                                void *context);

/* Free the engine first. */
void scheduler_free(struct scheduler *scheduler);

/* The one function that another thread may call. False if the domain could not be stored. */
bool scheduler_add(struct scheduler *scheduler, const struct input_domain *domain);

/* Starts domains while the engine has room. */
void scheduler_admit(struct scheduler *scheduler, struct engine *engine);

struct backlog {
    uint64_t waiting;
    uint64_t largest_lane;       /* of those whose operator is known */
    const struct error *failure; /* of the temporary file, or NULL */
};

struct backlog scheduler_backlog(struct scheduler *scheduler);
