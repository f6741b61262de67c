/* The cap on the questions that all lookups of one domain may cause.
 *
 * A domain is charged for each distinct question that it would have to send if it were tested
 * alone. So a shared result carries its bill, and whoever uses the result pays it: whether the
 * budget lasts does not depend on what other domains have asked. */
#pragma once

#include "dns/question.h"
#include "resolve/knowledge.h"

struct address;
struct asker;

enum {
    BUDGET_QUESTIONS = 500 /* each address of a server takes a few, for its PTR record and its AS */
};

/* Where lookups give up. Each is a bit of a budget's `caps`. */
enum lookup_cap {
    CAP_BUDGET,
    CAP_ALIASES,
    CAP_REFERRALS,
    CAP_DEPTH,
    CAP_SERVERS,
    CAP_STEPS,
    LOOKUP_CAPS,
};

/* A zeroed one is unspent. Its memory is in the asker's arenas. */
struct lookup_budget {
    uint64_t *charged; /* the questions' hashes, in an open table */
    uint16_t count, capacity;
    unsigned caps;       /* at which a lookup gave up */
    bool heeded;         /* it is spent, and what rested on lookups has been taken back */
    unsigned open_bills; /* one within another; they share `items` */
    uint64_t *items;
    size_t item_count;
};

/* Its name in a record's `limits`. */
const char *lookup_cap_name(enum lookup_cap cap);

static inline bool budget_is_spent(const struct lookup_budget *budget)
{
    return budget->caps & 1U << CAP_BUDGET;
}

/* False where the budget is spent, and the question must not be sent. */
bool budget_charge(struct asker *asker, const struct address *address,
                   const struct question *question);

/* What was charged while a result was worked out. It lasts until the scratch arena is emptied. */
struct bill {
    uint64_t *items;
    size_t first, count;
    unsigned caps, outer_caps;
};

struct bill bill_open(struct asker *asker);
void bill_close(struct asker *asker, struct bill *bill);

/* asker_remember and asker_recall, for a fact that rests on lookups. What was worked out on a
 * spent budget is not stored. */
struct learning;
void budget_remember(struct asker *asker, const struct learning *learning, struct bill *bill,
                     const struct fact_key *key, const void *value);
const void *budget_recall(struct asker *asker, const struct fact_key *key);
