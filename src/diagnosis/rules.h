/* The rules of the diagnosis, in the order in which they run. Causes come first, from the replies;
 * then each reported tag goes to the cause that explains it, or becomes a problem of its own. */
#pragma once

#include "diagnosis/diagnosis.h"

/* server_rules.c: also sets `resolves`. */
void diagnose_servers(struct diagnosis *d);

/* dnssec_rules.c: also sets `security`. */
void diagnose_dnssec(struct diagnosis *d);

/* explain_tags.c */
void explain_tags(struct diagnosis *d);

static inline struct problem *diagnosis_add_one(struct diagnosis *d, enum problem_kind kind,
                                                const struct server *server)
{
    return diagnosis_add(d, kind, (struct servers){&server, 1});
}
