/* What a host's name depends on, and which of that is unsound. Functions of the replies, like
 * lookups: a result means nothing while one is pending. */
#pragma once

#include "dns/name.h"

struct resolver;

struct dependencies {
    /* A domain that anyone could register, and with it answer for the name: its own, that of its
     * alias, or that of a server of a zone on its way. Else NULL. */
    const dname *unregistered;
    /* The registry's zone that has the address, and does not delegate its domain. Else NULL. */
    const dname *orphan;
    bool cycle; /* it has no address, since the servers of its zone need it to be found */
};

/* For a name server. The result lives as long as the asker, and is worked out once for the scan. */
struct dependencies dependencies_of(struct resolver *resolver, const dname *name);

/* The domain that anyone could register to own the name or its alias, or NULL. */
const dname *unregistered_domain_of(struct resolver *resolver, const dname *name);
