/* Tells a zone's delegations from its apex while the records stream by.
 *
 * Until an SOA record names the apex, only one owner of NS records can be it: the one above all the
 * others so far. That one is held back until a later owner shows that it is a delegation. */
#pragma once

#include "base/buffer.h"
#include "input/sink.h"

/* Set `sink`, and leave the rest zero. */
struct zone_cuts {
    struct sink *sink;
    bool has_apex, has_top;
    bool has_lower; /* some owner lies below `top` */
    dname apex[NAME_SIZE_MAX];
    dname top[NAME_SIZE_MAX]; /* the longest name at or above every owner */
    struct buffer held;       /* the name servers of `top`, one after another */
};

bool zone_cuts_soa(struct zone_cuts *cuts, const dname *owner);

/* `repeated`: the last call had the same owner. */
bool zone_cuts_ns(struct zone_cuts *cuts, const struct rr *ns, bool repeated);

/* At the end of the file. `origin` is the file's first, or NULL. */
bool zone_cuts_end(struct zone_cuts *cuts, const dname *origin);
void zone_cuts_free(struct zone_cuts *cuts);
