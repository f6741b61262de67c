/* What a parent holds for a child, where it comes from the user and not from the DNS. */
#pragma once

#include "dns/reply.h"
#include "dns/server.h"

struct delegation {
    struct names names;  /* of the NS records */
    struct servers glue; /* addresses of any of those names */
    struct section ds;   /* DS records */
};

/* A parent zone that is held in memory. */
struct delegation_source {
    /* Finds the delegation at or above `name`. Returns the child zone, which points into `name`,
     * or NULL. The delegation is built in `arena`. */
    const dname *(*find)(const void *self, const dname *name, struct arena *arena,
                         struct delegation *delegation);
    const void *self;
};
