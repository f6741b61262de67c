/* The way from the root down to a domain's parent: Basic01 step 6, and the same steps of
 * Get-Parent-NS-Names-and-IPs. It is the same for all names below one name, and is shared. */
#pragma once

#include "resolve/resolver.h"
#include "resolve/zone_view.h"

struct parent_findings {
    struct parent_finding *at;
    size_t count;
};

/* A server, and the zone for which it has proved to be authoritative. */
struct stop {
    const struct server *server;
    const dname *zone;
};

struct walk {
    struct stop *arrivals; /* the servers that are to be asked for the child */
    size_t arrival_count;
    struct parent_findings findings; /* of the servers on which the walk ended earlier */
    bool withheld;                   /* it ended at a zone whose servers may not be contacted */
    bool registry_silent; /* it ended at a public suffix, all of whose servers were silent */
    bool rootless; /* something replied at the roots' addresses, and none has the root zone */
};

/* For the children of `name`. NULL while replies are pending. */
const struct walk *walk_to(struct resolver *resolver, const dname *name);

void parent_findings_add(struct arena *arena, struct parent_findings *findings,
                         struct parent_finding finding);

/* Whether the reply has authority, and exactly one SOA record, which is for `zone`. */
bool reply_has_soa_of(const struct reply *reply, const dname *zone);
