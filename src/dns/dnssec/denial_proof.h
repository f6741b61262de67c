/* What the NSEC or NSEC3 records of a reply prove (RFC 4035 section 5.4, RFC 5155 section 8,
 * RFC 6840 section 4). Only the records that a proof needs are verified. */
#pragma once

#include "dns/dnssec/validate.h"

struct denial {
    enum breach breach; /* if there is one, `proves` means nothing */
    enum {
        PROVES_ABSENCE,       /* of the name, or of the type at it */
        PROVES_UNSIGNED_CUT,  /* for DS: the name is delegated, with no DS record */
        PROVES_NOTHING_SECURE /* opt-out, or NSEC3 that resolvers give up on: insecure */
    } proves;
};

/* For an empty answer to (`name`, `type`) from the zone that has these keys. */
struct denial prove_denial(struct validation *v, const struct reply *reply,
                           const struct rrset *keys, const dname *name, uint16_t type);

/* For an answer at `name` from the wildcard below its last `labels` labels: no closer name exists.
 */
struct denial prove_wildcard(struct validation *v, const struct reply *reply,
                             const struct rrset *keys, const dname *name, size_t labels);
