/* The chain of trust, from the anchors down (RFC 4035 section 5). It is followed once for each
 * zone and shared. Like lookups, these are functions of the replies: while one is pending, the
 * result is SECURITY_UNSETTLED. */
#pragma once

#include "catalogue/problems.h"
#include "dns/dnssec/validate.h"

struct resolver;

/* What is known of the zone that holds a name. */
struct trust {
    /* Secure, insecure, bogus, or indeterminate where there is no anchor or no reply. */
    enum security security;
    const dname *zone;  /* if it is not secure: the zone at which the chain ended */
    struct rrset keys;  /* if it is secure */
    enum breach breach; /* if it is bogus */
};

/* The result lasts for this run at least. */
const struct trust *trust_of(struct resolver *resolver, struct validation *v, const dname *name);

/* The DS records that are trusted for exactly this zone, in the scratch arena: its anchors, or
 * for a root that vouches for itself those of its keys. */
struct rrset trust_anchors_of(struct resolver *resolver, struct validation *v, const dname *zone);

/* What the parent's reply to the DS question says, given the parent's keys. */
struct delegation_verdict {
    enum breach breach; /* if there is one, `is` means nothing */
    enum {
        DELEGATION_SIGNED,
        DELEGATION_UNSIGNED, /* also with only DS records that resolvers disregard */
        DELEGATION_ABSENT,   /* the name is no zone */
    } is;
};
struct delegation_verdict trust_delegation(struct validation *v, const struct reply *reply,
                                           const struct rrset *parent_keys, const dname *name);

struct secure_lookup {
    enum security security;    /* the worst along the aliases */
    const struct reply *reply; /* the last; not answered if no server gave a usable one */
    const dname *name;         /* where the aliases end */
    struct section records;    /* in the scratch arena; empty for a denial */
};

/* Looks a name up as a validating resolver does. */
struct secure_lookup trust_lookup(struct resolver *resolver, struct validation *v,
                                  const dname *name, uint16_t type);
