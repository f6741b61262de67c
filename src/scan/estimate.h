/* How long a scan takes, and what sets that. `plan` prints it, and the scheduler starts from it. */
#pragma once

#include "scan/operators.h"

/* The queries that a domain typically costs. */
struct workload {
    double per_address; /* at each of its servers' addresses */
    double per_parent_address;
    double in_all;
    double cpu_s;
};

/* `whole_share` of the domains get the whole plan, and the rest a steady night's questions. */
struct workload workload_of(const struct settings *settings, bool parent_from_input,
                            double whole_share);

struct operator_load {
    double queries, seconds; /* for one domain, of the budget that is used up first */
    bool by_operator_rate;   /* and not by that of its busiest address */
};

/* From what a zone file says of it. `op` may be NULL. */
struct operator_load estimate_operator(const struct settings *settings, const struct workload *work,
                                       const struct dns_operator *op);

struct estimate {
    double seconds;
    const char *cause;                  /* "--server-rate at the parent's servers" */
    const struct dns_operator *busiest; /* where the cause is at an operator */
    bool operators_known;
};

/* For `left` of the input's `all` domains. */
struct estimate estimate_scan(const struct settings *settings, const struct workload *work,
                              struct operators *operators, uint64_t left, uint64_t all);

enum {
    DURATION_SIZE = 32
};

/* "40 s", "12 min", "3.5 h" or "2.0 days". */
const char *duration_text(double seconds, char text[DURATION_SIZE]);
