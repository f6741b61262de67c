/* The result of a "DNS Lookup": iteration from the root, with aliases followed. */
#pragma once

#include "dns/reply.h"

struct lookup {
    /* The last reply. Its status is REPLY_PENDING while the lookup runs, REPLY_WITHHELD where no
     * server on the way may be contacted, and REPLY_SILENT where none gave a usable reply or the
     * aliases loop. Where all refuse or fail, it is one of those replies. */
    const struct reply *reply;
    const dname *name;      /* where the aliases end */
    bool aliased;           /* the name that was looked up has a CNAME */
    bool only_private;      /* it is withheld, and every server on the way has a private address */
    struct section records; /* of the type that was asked for, at `name` */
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
