/* Decides which domain starts next.
 *
 * The budget that is used up first sets the length of the scan: mostly the busiest operator's.
 * Every other operator's domains are spread over that same time (lanes.h), so none sees a burst.
 * A lane has only as many under test as its servers' rate can serve, so a slow operator cannot
 * crowd out the rest. Domains that meet a silent server wait for it elsewhere (aside.h).
 *
 * A zone file tells a domain's operator. For a list it shows only when the parent has been asked;
 * a domain whose operator is crowded then goes back, into that operator's lane. */
#pragma once

#include "scan/aside.h"
#include "scan/estimate.h"

struct scheduler;

/* The settings and the operators must outlive it. `on_done` gets each record. */
struct scheduler *scheduler_new(const struct settings *settings, struct operators *operators,
                                struct workload work,
                                void (*on_done)(void *context, const struct job_result *result),
                                void *context);

/* Free the engine first. */
void scheduler_free(struct scheduler *scheduler);

/* The one function that another thread may call. False if the domain could not be stored. */
bool scheduler_add(struct scheduler *scheduler, const struct input_domain *domain);

/* Starts the domains that are due, while the engine has room. Call it several times a second. */
void scheduler_admit(struct scheduler *scheduler, struct engine *engine);

struct backlog {
    uint64_t waiting;            /* with those that are put aside */
    const struct error *failure; /* of the temporary file, or NULL */
};

struct backlog scheduler_backlog(struct scheduler *scheduler);
const struct incidents *scheduler_incidents(const struct scheduler *scheduler);
