/* Lookups by iteration from the root. Each is a function of the replies (see asker.h): while one
 * is pending, the result has that status, and the asker's `misses` has grown. */
#pragma once

#include "dns/lookup.h"
#include "resolve/asker.h"

/* A zone and its servers, as far as they are known. */
struct cut {
    const dname *zone;
    struct names names;
    struct servers servers;
};

struct resolver {
    struct asker *asker;
    /* The tested zone. Lookups within it start there, and are the domain's own. */
    struct cut home;
    /* In an undelegated test. It also holds for names that other lookups need on their way, so the
     * asker's knowledge must be its own. */
    const struct delegation *given;
    struct own_lookup *own_lookups;
};

/* Results live as long as the asker. Once its budget is spent, all are withheld and capped. */
const struct lookup *resolver_lookup(struct resolver *resolver, const dname *name, uint16_t type);

/* The best reply of the name's zone to a question with DO; for DS, of the zone above. It follows no
 * alias. Never NULL. */
const struct reply *resolver_ask_signed(struct resolver *resolver, const dname *name,
                                        uint16_t type);

struct host {
    struct servers servers;
    bool withheld;             /* a lookup was kept from servers that others can reach */
    enum lookup_ending ending; /* without addresses, the later of the two lookups' endings */
    const dname *zone;         /* where that lookup ended */
};

/* The A and AAAA records of a name. */
const struct host *resolver_host(struct resolver *resolver, const dname *name);

const struct origin *resolver_origin(struct resolver *resolver, const struct address *address);

/* Follows the aliases in an answer section from `name`, through owners within `zone`. NULL where
 * they loop or are too many. */
const dname *resolver_follow_aliases(const struct reply *reply, const dname *name,
                                     const dname *zone);

/* Adds the addresses that a section has for `owner`, as those of `name`. */
void resolver_add_addresses(struct arena *arena, struct servers *set, const dname *name,
                            struct section section, const dname *owner);
