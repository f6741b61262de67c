/* A small TLD that can be changed from night to night, and scanned with --since on the fake
 * network.
 *
 * Domain N is dN.test. Operator N has ns1 and ns2.opN.test, at 11.(10+N).1.53 and 11.(10+N).2.53.
 */
#pragma once

#include <stdbool.h> /* before ldns, which otherwise makes up a bool of its own */

#include "tests/support/signer.h"
#include "tests/support/world.h"

enum {
    NIGHTS_DOMAINS_MAX = 12,
    NIGHTS_OPERATORS = 3,
};

/* What may be true of a domain. */
enum trait {
    IS_DELETED,
    IS_MOVED,
    HAS_OWN_NAMES, /* for its servers, with glue */
    IS_DROPPED,    /* by both servers */
    IS_HALF_LAME,
    HAS_STALE_SECONDARY,
    HAS_EXTRA_NS,
    HAS_BAD_SPF,
    HAS_OWN_MAIL_HOST,
    IS_SIGNED,
    HAS_DS,
    HAS_OTHER_KEY, /* than its DS names */
    SIGNER_IS_STOPPED,
    KEY_SIGNER_IS_STOPPED,
    HAS_BAD_DENIAL,
    ASKS_TO_DELETE_DS,
    /* A steady night need not see these come, though it must see them go. */
    FIRST_QUIET_TRAIT,
    HAS_TYPE_SPF = FIRST_QUIET_TRAIT,
    HAS_OPEN_TRANSFER,
    HAS_OTHER_MX_ON_SECONDARY,
    TRAITS,
};

/* What may befall an operator, at its second address. */
enum accident {
    IS_SILENT,
    DROPS_EDNS,
    IS_RENUMBERED,
    LACKS_PTR,
    LACKS_MAIL_HOST,
    FIRST_QUIET_ACCIDENT,
    REFUSES_TCP = FIRST_QUIET_ACCIDENT,
    ACCIDENTS,
};

struct nights_domain {
    bool is[TRAITS];
    unsigned serial;
    /* The rest is the model's own. */
    const char *name, *zone, *stale_zone, *soa;
    struct signer *signer;
    ldns_key *ksk[2], *zsk;
    int signed_day, keys_signed_day;
    bool built[TRAITS];
    unsigned built_serial;
};

struct nights_tld {
    struct nights_domain domains[NIGHTS_DOMAINS_MAX];
    size_t domain_count;
    bool accidents[NIGHTS_OPERATORS][ACCIDENTS];
    int day; /* from WORLD_NOW_S */
    bool parent_from_input;
    bool our_network_is_down;
    enum level level;
    size_t queries;  /* of the last scan, but for the parent's and the operators' own zones */
    json_t *results; /* of every scan, so that they last */
};

struct nights_tld *nights_new(size_t domain_count);
void nights_free(struct nights_tld *tld);

static inline size_t nights_operator_of(const struct nights_tld *tld, size_t domain)
{
    return (domain + tld->domains[domain].is[IS_MOVED]) % NIGHTS_OPERATORS;
}

/* Scans the TLD as it is today, and returns the records by domain. `since` is what an earlier call
 * returned, or NULL. */
json_t *nights_scan(struct nights_tld *tld, const json_t *since, unsigned refresh_days);

/* The name of a member in which the findings of two records differ, or NULL. */
const char *nights_difference(const json_t *one, const json_t *other);
