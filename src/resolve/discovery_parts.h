/* What the steps of the discovery share. */
#pragma once

#include "resolve/discovery.h"
#include "resolve/search.h"

enum {
    SERVER_BYTES_MAX = 1536, /* with its name, and that name's text when every octet is escaped */
};

static inline struct asker *asker_of(const struct discovery *d)
{
    return d->resolver.asker;
}

static inline struct arena *arena_of(const struct discovery *d)
{
    return &asker_of(d)->arena;
}

static inline const struct reply *ask(const struct discovery *d, const struct server *server,
                                      const dname *name, uint16_t type, unsigned flags)
{
    return asker_ask(asker_of(d), &server->address, question_dns(name, type), flags);
}

/* A survey without the test plan needs one server of each zone. The name says which to try first.
 */
static inline bool is_brief(const struct discovery *d)
{
    return plan_only_surveys(asker_of(d)->plan);
}

static inline size_t in_turn(const struct discovery *d, size_t tried, size_t count)
{
    return is_brief(d) ? (poll_first_place(d->zone.name) + tried) % count : tried;
}

/* Like resolver_add_addresses, while the domain's memory lasts. */
static inline void add_addresses(struct discovery *d, struct servers *set, const dname *name,
                                 struct section section, const dname *owner)
{
    if (asker_has_room(asker_of(d), section.count * SERVER_BYTES_MAX))
        resolver_add_addresses(arena_of(d), set, name, section, owner);
}

/* discovery_parent.c. False while a reply is pending. */
bool discovery_find_parent(struct discovery *d);
bool discovery_find_delegation(struct discovery *d);
