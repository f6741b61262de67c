/* What is true of servers and names, learnt once and shared by all domains.
 *
 * Each fact expires by itself. Memory goes back by generations, each with the facts of a stretch of
 * time, and only once every test that could have seen one of them has ended. So a domain may keep
 * pointers into the store, and so may a fact whose validity was narrowed by what it points to. */
#pragma once

#include "base/list.h"
#include "base/table.h"
#include "dns/name.h"

/* A fact serves the tests that start in [from_ms, until_ms), so one test always sees one version
 * of it. A failure is held only briefly: later tests find no version, and learn it anew. */
struct validity {
    int64_t from_ms, until_ms;
    uint32_t generation; /* the oldest that it rests on */
    uint32_t silence;    /* the latest that it rests on and that is no finding yet, or 0 */
};

enum {
    UNSETTLED_HELD_MS = 1000 /* a fact that rests on such a silence */
};

#define VALID_ALWAYS ((struct validity){INT64_MIN, INT64_MAX, UINT32_MAX, 0})

struct fact {
    struct validity valid;
    void *value;
    const struct fact *older, *same_generation;
    uint32_t generation, older_generation, key_size;
};

enum fact_kind {
    FACT_EXCHANGE,
    FACT_LOOKUP,
    FACT_HOST,
    FACT_WALK,
    FACT_ORIGIN,
    FACT_PROBE,
    FACT_TRUST,
    FACT_DEPENDENCIES,
    FACT_CUT,
};

struct fact_key {
    size_t size;
    uint8_t bytes[1 + 40 + NAME_SIZE_MAX];
};

struct knowledge {
    struct arena arena; /* of the open generation */
    struct table facts;
    struct list under_way; /* shared exchanges that wait for their reply */
    size_t users;
    int64_t now_ms;           /* when the latest test started */
    int64_t complete_from_ms; /* a fact that is not here has served no test that started since */

    struct fact *open_facts;
    int64_t opened_ms;
    struct generation *closed; /* oldest first, and so the retired ones first */
    size_t closed_count, retired_count, closed_bytes;
    uint32_t first; /* the number of the oldest */
    int64_t freed_ms;
};

/* `detail` has at most 40 bytes. */
static inline void fact_key_set(struct fact_key *key, enum fact_kind kind, const void *detail,
                                size_t size, const dname *name)
{
    uint8_t *at = key->bytes;
    *at++ = (uint8_t)kind;
    if (size)
        at = mempcpy(at, detail, size);
    at = mempcpy(at, name, name_size(name));
    key->size = (size_t)(at - key->bytes);
}

/* It starts with one user. */
struct knowledge *knowledge_new(int64_t now_ms);
void knowledge_free(struct knowledge *knowledge);

/* The version for a test that started then, or NULL. `newest`, if given, gets the latest one. */
const struct fact *knowledge_find(const struct knowledge *knowledge, const struct fact_key *key,
                                  int64_t started_ms, const struct fact **newest);
struct fact *knowledge_add(struct knowledge *knowledge, const struct fact_key *key,
                           struct validity valid, void *value);

/* Whether the store can take something large, counting what waits to be freed. */
bool knowledge_has_room(const struct knowledge *knowledge, size_t bytes);

/* Tests that start from then on no longer get the fact. */
int64_t knowledge_until_ms(const struct knowledge *knowledge, const struct fact *fact);

/* Call it before a test starts. It is told when the oldest running test started, and the
 * generation of the oldest exchange that is under way. */
void knowledge_age(struct knowledge *knowledge, int64_t now_ms, int64_t oldest_test_ms,
                   uint32_t oldest_under_way);
