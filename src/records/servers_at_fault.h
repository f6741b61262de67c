/* Which of a domain's servers a message names. This marks servers in the web page's picture, and
 * stands in for `problems` in records of release 1. */
#pragma once

#include "records/result.h"

/* From the narrowest to the widest. */
enum cause_kind {
    CAUSE_ADDRESS,
    CAUSE_SERVER,
    CAUSE_OPERATOR,
    CAUSE_KIND_COUNT,
};

/* What all the blamed servers have in common. A zeroed set has no server. */
struct at_fault {
    const struct result_server *server; /* the first of them */
    bool shared[CAUSE_KIND_COUNT];      /* whether all have its address, its name, its operator */
};

/* "address", "server" or "operator". */
const char *cause_kind_text(enum cause_kind kind);

/* NULL for the address of a server that has none. */
const char *cause_name(const struct result_server *server, enum cause_kind kind);

/* `narrowest` is CAUSE_SERVER where the message is about the name and not its addresses, and
 * CAUSE_OPERATOR where it is about the zone's data. */
typedef void at_fault_fn(void *context, const struct result_server *server,
                         enum cause_kind narrowest);

/* Calls `take` for each server that the message blames; for none unless it is a fault. */
void at_fault_each(const struct result *result, const struct result_message *message,
                   at_fault_fn *take, void *context);

/* A at_fault_fn that adds the server to a struct at_fault. */
void at_fault_add(void *at_fault, const struct result_server *server, enum cause_kind narrowest);

void at_fault_merge(struct at_fault *at_fault, const struct at_fault *other);
