/* The result of a "DNS Lookup": iteration from the root, with aliases followed. */
#pragma once

#include "dns/reply.h"
#include "dns/server.h"

/* How a lookup ended. The first three are answers. Where several servers failed in different ways,
 * it is the last of those ways in this list. */
enum lookup_ending {
    LOOKUP_FOUND,
    LOOKUP_NO_DATA,          /* the name has no record of the type */
    LOOKUP_NXDOMAIN,         /* the name at which the aliases end does not exist */
    LOOKUP_ALIAS_LOOP,       /* an alias leads back to an earlier one */
    LOOKUP_NO_SERVER,        /* a zone on the way has no server with an address */
    LOOKUP_DELEGATION_CYCLE, /* its servers' names can be found only through itself */
    LOOKUP_LAME,             /* its servers refuse, fail, refer upward or lack authority */
    LOOKUP_SILENT,           /* one of them did not reply, and no other helped */
    LOOKUP_CAPPED,           /* we gave up, and the record's `limits` says why */
    LOOKUP_WITHHELD,         /* none of them may be contacted */
    LOOKUP_PENDING,
};

struct lookup {
    /* The last reply. Its status is REPLY_PENDING while the lookup runs, REPLY_WITHHELD where no
     * server on the way may be contacted, and REPLY_SILENT where none gave a usable reply or the
     * aliases loop. Where all refuse or fail, it is one of those replies. */
    const struct reply *reply;
    const dname *name;      /* where the aliases end */
    bool aliased;           /* the name that was looked up has a CNAME */
    bool only_private;      /* it is withheld, and every server on the way has a private address */
    struct section records; /* of the type that was asked for, at `name` */
    enum lookup_ending ending;
    const dname *zone;     /* the last that it reached */
    struct names glueless; /* the servers of the zones on its way whose names must be looked up */
};

/* Which AS announces an address. */
struct origin {
    enum origin_status {
        ORIGIN_FOUND,
        ORIGIN_EMPTY,       /* the source does not know the address */
        ORIGIN_ERROR,       /* the source did not answer, or gave nonsense */
        ORIGIN_UNAVAILABLE, /* pending, no source, or one that may not be contacted */
    } status;
    const uint32_t *asns; /* sorted */
    size_t asn_count;
    struct prefix prefix;
    const char *prefix_text;
    const char *organisation; /* or NULL */
    const char *raw;          /* the service's own text, or NULL */
};
