/* Where each problem lies: at an address, a server or an operator. docs/results.md has the rules,
 * under Causes. */
#pragma once

#include "records/servers_at_fault.h"

/* The one place that a problem is counted against. */
struct place {
    enum cause_kind kind;
    const char *name;                   /* NULL if the domain has no servers */
    const struct result_server *server; /* one that lies there, or NULL likewise */
};

struct place problem_place(const struct result *result, const struct result_problem *problem);

/* Calls `take` for each server that the problem names. */
void problem_at_fault_each(const struct result *result, const struct result_problem *problem,
                           at_fault_fn *take, void *context);

/* The worst of the written messages that the problem explains, or NULL. */
const struct result_message *problem_message(const struct result *result,
                                             const struct result_problem *problem);

/* Calls `take` for the servers of every problem; in a record of release 1, of every message. */
void result_at_fault_each(const struct result *result, at_fault_fn *take, void *context);

/* Whether the cause affects the domain. */
bool result_has_cause(const struct result *result, enum cause_kind kind, const char *name);

/* The catalogue's texts for a kind, or NULL if it is of a later release. */
const struct problem_info *problem_info_of(const char *kind);

/* The kind's title, or else the kind itself. */
const char *problem_title(const char *kind);

/* "down", "degraded", "at risk", "flawed" or "sound". */
const char *harm_label(enum harm harm);
