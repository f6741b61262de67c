/* Follows a name's aliases and the servers without glue on its way, which lookups have noted. */
#include "resolve/dependencies.h"

#include "dns/public_suffix.h"
#include "resolve/resolver.h"

enum {
    DEPTH_MAX = 4,  /* zones, each of which has its servers in the next */
    NAMES_MAX = 32, /* that are looked up for one name */
};

struct search {
    struct resolver *resolver;
    struct names seen;
    struct dependencies found;
};

static bool is_registry(const dname *zone)
{
    return zone && !name_is_root(zone) && name_is_public_suffix(zone) &&
           !name_is_within(zone, (const dname *)"\4arpa");
}

/* The labels of the highest name below the registry's zone that is no public suffix itself. */
static size_t registrable_labels(const dname *name, const dname *registry)
{
    size_t labels = name_labels(registry) + 1;
    while (labels < name_labels(name) && name_is_public_suffix(name_suffix(name, labels)))
        labels++;
    return labels;
}

const dname *unregistered_domain_of(struct resolver *resolver, const dname *name)
{
    const struct lookup *lookup = resolver_lookup(resolver, name, TYPE_A);
    if (lookup->ending != LOOKUP_NXDOMAIN)
        return NULL;
    /* A registry's servers may also have the domain's zone, so only the SOA tells who denies. */
    const struct rr *soa = section_first(lookup->reply->authority, NULL, TYPE_SOA);
    const dname *denier = soa ? soa->owner : lookup->zone;
    if (!is_registry(denier) || !name_is_within(name_parent(lookup->name), denier))
        return NULL;
    /* Where the first name exists, it may be a suffix that the list lacks, such as co.example. */
    size_t first = registrable_labels(lookup->name, denier), all = name_labels(lookup->name);
    for (size_t labels = first; labels == first || (labels == first + 1 && labels < all);
         labels++) {
        const dname *domain = name_suffix(lookup->name, labels);
        const struct reply *reply =
            labels == all ? lookup->reply : resolver_lookup(resolver, domain, TYPE_SOA)->reply;
        if (reply->rcode == RCODE_NXDOMAIN)
            return domain;
        if (!reply_authoritative(reply))
            break;
    }
    return NULL;
}

static const dname *orphan_in(struct resolver *resolver, const dname *name)
{
    const struct lookup *lookup = resolver_lookup(resolver, name, TYPE_A);
    if (!lookup->records.count)
        lookup = resolver_lookup(resolver, name, TYPE_AAAA);
    if (!lookup->records.count || !is_registry(lookup->zone))
        return NULL;
    const dname *domain = name_suffix(lookup->name, registrable_labels(lookup->name, lookup->zone));
    if (name_equal(domain, lookup->name) || !memcmp(domain, "\3nic", MIN_OF(name_size(domain), 4)))
        return NULL;
    /* The same servers may have the domain's zone too, and then give no referral. */
    const struct reply *denial = resolver_lookup(resolver, domain, TYPE_SOA)->reply;
    if (!section_first(denial->authority, lookup->zone, TYPE_SOA))
        return NULL;
    /* A registry may keep its own servers' names in its zone. */
    RR_EACH (ns, resolver_lookup(resolver, lookup->zone, TYPE_NS)->records, NULL, TYPE_NS)
        if (name_is_within(rr_target(ns), domain))
            return NULL;
    return lookup->zone;
}

static void follow(struct search *s, const dname *name, size_t depth)
{
    if (depth > DEPTH_MAX || s->seen.count == NAMES_MAX || names_have(s->seen, name))
        return;
    names_add(&s->resolver->asker->network->scratch, &s->seen, name);
    if (!s->found.unregistered)
        s->found.unregistered = unregistered_domain_of(s->resolver, name);
    NAMES_EACH (server, resolver_lookup(s->resolver, name, TYPE_A)->glueless)
        follow(s, server, depth + 1);
}

struct dependencies dependencies_of(struct resolver *resolver, const dname *name)
{
    /* Seen from the root, as others see it, also where the way leads through the tested zone. */
    struct resolver outside = {.asker = resolver->asker};
    struct asker *asker = resolver->asker;
    bool own = resolver->given || name_is_within(name, asker->apex);
    struct fact_key key;
    fact_key_set(&key, FACT_DEPENDENCIES, NULL, 0, name);
    const struct dependencies *known = own ? NULL : budget_recall(asker, &key);
    if (known)
        return *known;
    struct learning learning = asker_start_learning(asker);
    struct bill bill = bill_open(asker);
    struct search s = {.resolver = own ? resolver : &outside};
    follow(&s, name, 0);
    s.found.orphan = orphan_in(s.resolver, name);
    s.found.cycle = resolver_host(s.resolver, name)->ending == LOOKUP_DELEGATION_CYCLE;
    bill_close(asker, &bill);
    if (asker_learnt(asker, &learning) && !own)
        budget_remember(asker, &learning, &bill, &key,
                        arena_copy(&asker->knowledge->arena, &s.found, sizeof s.found));
    return s.found;
}
