/* What becomes of each tag that the diagnosis wants: every WARNING and worse, and a few more. */
#pragma once

#include "diagnosis/diagnosis.h"

#define CAUSE(kind) (UINT64_C(1) << PROBLEM_##kind)
_Static_assert(PROBLEM_KIND_COUNT <= 64, "a set of kinds is a mask");

#define NO_ADDRESS                                                                                 \
    (CAUSE(SERVER_NAME_UNRESOLVABLE) | CAUSE(SERVER_DOMAIN_UNREGISTERED) | CAUSE(DELEGATION_CYCLE))

enum {
    NO_PROBLEM = -1,
};

struct tag_rule {
    /* The kinds of problem that explain the tags, at the servers that they name. A tag that names
     * no server goes to each of these that the domain has. */
    uint64_t causes;
    int otherwise; /* the kind that the rest becomes, or NO_PROBLEM */
    /* Optional: whether the rest is allowed all the same. `server` is NULL if none is named. */
    bool (*allowed)(struct diagnosis *d, const struct server *server);
    const enum tag *tags;
    size_t tag_count;
    /* The tags count servers, so any name server without an address explains them too. */
    bool counts_servers;
};

/* NULL for a tag that has no rule. */
const struct tag_rule *tag_rule_of(enum tag tag);

/* allowances.c: what the plan blames and the RFCs allow. */
bool allows_spare_signature(struct diagnosis *d, const struct server *server);
bool allows_private_address(struct diagnosis *d, const struct server *server);
bool allows_foreign_denials(struct diagnosis *d, const struct server *server);
bool allows_several_serials(struct diagnosis *d, const struct server *server);
bool allows_underscore_in_mx(struct diagnosis *d, const struct server *server);
