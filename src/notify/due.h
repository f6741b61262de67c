/* Decides what each registrar is told tonight, from the tables of tonight.h and the ledger:
 *
 *   due (registrar, domain, kind, harm, who, since, age, servers, names, operator, expiry,
 * reminder) repaired (registrar, domain, kind) */
#pragma once

#include "notify/sql.h"

struct due_rules {
    unsigned after_days;
    unsigned remind_days; /* 0: never */
};

/* What would be due, and goes to nobody. */
struct due_held {
    int64_t registry, no_registrar; /* domains */
};

bool due_decide(struct sql *ledger, int64_t as_of_s, struct due_rules rules, struct due_held *held);
