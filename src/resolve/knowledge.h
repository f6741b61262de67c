/* What is true of servers and names, learnt once and shared by all domains.
 *
 * Nothing is ever removed from it, so a domain may keep pointers into it. To bound its size, the
 * engine starts a new, empty one for new domains; the old one goes with its last domain. */
#pragma once

#include "base/list.h"
#include "base/table.h"
#include "dns/name.h"

/* A fact serves the tests that start in [from_ms, until_ms), so one test always sees one version
 * of it. A failure is held only briefly: later tests find no version, and learn it anew. */
struct validity {
    int64_t from_ms, until_ms;
};

#define VALID_ALWAYS ((struct validity){INT64_MIN, INT64_MAX})

struct fact {
    struct validity valid;
    const struct fact *older;
    void *value;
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
};

struct fact_key {
    size_t size;
    uint8_t bytes[1 + 40 + NAME_SIZE_MAX];
};

struct knowledge {
    struct arena arena;
    struct table facts;
    struct list under_way; /* shared exchanges that wait for their reply */
    size_t users;
    int64_t created_ms;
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

/* Whether new domains should get a new one. */
bool knowledge_is_spent(const struct knowledge *knowledge, int64_t now_ms);
