/* Reads results into temporary tables beside the ledger, and says whether they can be trusted.
 *
 *   tonight (domain, as_of, registrar, judged, settled, down, fresh)
 *       The domains of the latest night that have a harmful problem, are unknown or were told of.
 *       `settled`: the test could have seen any problem. `fresh`: all that has it down is new.
 *   found (domain, kind, harm, who, since, age, servers, names, operator, expiry, chosen)
 *       Their problems, but for mere flaws. `chosen`: the selection takes it. */
#pragma once

#include "notify/sql.h"
#include "records/selection.h"

struct tonight {
    int64_t as_of_s;
    int64_t domains, newly_down;
    bool has_history;   /* an earlier night is known, so that "new" has a meaning */
    struct error doubt; /* why no notice should rest on this night; empty if there is no reason */
};

bool tonight_read(struct tonight *tonight, struct sql *ledger, const char *const *paths,
                  size_t count, const struct selection *selection, struct error *error);

/* Notes in the ledger what is down, for the next night to be held against. */
bool tonight_remember(const struct tonight *tonight, struct sql *ledger);
