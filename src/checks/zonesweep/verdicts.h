/* What our own test cases found, for the diagnosis. It lasts as long as the domain's test. */
#pragma once

#include "checks/check.h"
#include "dns/dnssec/validate.h"

/* One address that serves the zone. */
struct server_verdict {
    const struct server *server;
    enum breach breach; /* on the way to its SOA record */
    enum breach denial; /* of its proof that a type is missing; only without `breach` */
    const struct rrset *keys;
    const struct rrsig *key_sig, *soa_sig; /* as in struct validated */
};

/* ZONESWEEP01 */
struct zone_verdict {
    enum security security;
    bool has_ds; /* that resolvers use; without one, no breach does any harm */
    struct servers bogus_parents;
    bool all_parents_bogus, all_servers_bogus;
    struct server_verdict *at;
    size_t count;
};

/* ZONESWEEP02: a host, and what is unsound about its name. */
struct risk {
    struct risk *next;
    const dname *host;
    bool mail;
    struct dependencies depends;
};

struct verdicts {
    struct zone_verdict zone;
    const struct risk *risks;
};

/* Zeroed where a test case did not run. */
static inline struct verdicts *verdicts_of(struct check *c)
{
    void **memo = check_memo(c, MEMO_ZONESWEEP);
    if (!*memo)
        *memo = arena_zero(c->kept, sizeof(struct verdicts));
    return *memo;
}

/* What `denial` is, or would be under a DS record. It needs `server` and `keys`, and the replies of
 * DNSSEC10. */
enum breach verdict_on_denial(struct check *c, struct validation *v,
                              const struct server_verdict *verdict);

void zonesweep01_validation(struct check *c);
void zonesweep02_dependencies(struct check *c);
