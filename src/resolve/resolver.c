/* Lookups as their users see them: who may share a result, and what it costs. */
#include "resolve/search.h"

enum {
    ALIASES_IN_REPLY_MAX = 12
};

/* No less than BIND and Unbound allow. */
static const struct search_rules rules = {
    reply_appraise,  .aliases_max = 16, .nesting_max = 7,
    .names_max = 13, .steps_max = 2000, .doubts = true,
};

static const struct search_rules first_release_rules = {
    reply_appraise_by_flag, .aliases_max = 12, .nesting_max = 4, .names_max = 8, .steps_max = 400,
};

struct own_lookup {
    struct own_lookup *next;
    const dname *name;
    uint16_t type; /* 0 for a host */
    const void *result;
};

static const struct reply pending_reply = {.status = REPLY_PENDING};
static const struct reply withheld_reply = {.status = REPLY_WITHHELD};
static const struct found pending = {
    .lookup = {&pending_reply, NAME_ROOT, .ending = LOOKUP_PENDING, .zone = NAME_ROOT}};
static const struct found unaffordable = {
    .lookup = {&withheld_reply, NAME_ROOT, .ending = LOOKUP_CAPPED, .zone = NAME_ROOT}};

void resolver_add_addresses(struct arena *arena, struct servers *set, const dname *name,
                            struct section section, const dname *owner)
{
    for (size_t i = 0; i < section.count; i++) {
        const struct rr *rr = &section.at[i];
        if ((rr->type != TYPE_A && rr->type != TYPE_AAAA) || !name_equal(rr->owner, owner))
            continue;
        struct server wanted = {.name = name, .address = rr_address(rr)};
        if (!servers_have(*set, &wanted))
            servers_add(arena, set, server_new(arena, name, &wanted.address));
    }
}

const dname *resolver_follow_aliases(const struct reply *reply, const dname *name,
                                     const dname *zone)
{
    for (int aliases = 0; aliases <= ALIASES_IN_REPLY_MAX; aliases++) {
        const struct rr *alias = section_first(reply->answer, name, TYPE_CNAME);
        if (!alias || !name_is_within(name, zone))
            return name;
        name = rr_target(alias);
    }
    return NULL;
}

bool search_is_at_home(const struct search *search, const dname *name)
{
    const struct resolver *resolver = search->resolver;
    return resolver->home.zone && (!search->nesting || resolver->given) &&
           name_is_within(name, resolver->home.zone);
}

static bool is_own(const struct search *search, const dname *name)
{
    return search->resolver->given || search_is_at_home(search, name);
}

static const struct found *keep(struct arena *arena, struct found found)
{
    struct lookup *result = &found.lookup;
    result->name = name_copy(arena, result->name);
    result->zone = name_copy(arena, result->zone);
    result->glueless.at =
        arena_copy(arena, result->glueless.at, result->glueless.count * sizeof(void *));
    for (size_t i = 0; i < result->glueless.count; i++)
        result->glueless.at[i] = name_copy(arena, result->glueless.at[i]);
    result->records.at =
        arena_copy(arena, result->records.at, result->records.count * sizeof(struct rr));
    return arena_copy(arena, &found, sizeof found);
}

static const void *recall_own(const struct resolver *resolver, const dname *name, uint16_t type)
{
    for (const struct own_lookup *own = resolver->own_lookups; own; own = own->next)
        if (own->type == type && name_equal(own->name, name))
            return own->result;
    return NULL;
}

static const void *remember_own(struct resolver *resolver, const dname *name, uint16_t type,
                                const void *result)
{
    struct arena *arena = &resolver->asker->arena;
    struct own_lookup own = {resolver->own_lookups, name_copy(arena, name), type, result};
    resolver->own_lookups = arena_copy(arena, &own, sizeof own);
    return result;
}

/* Whether working it out again, within this chain, would give the same. */
static bool holds_within(const struct search *search, const struct found *found, unsigned steps)
{
    return !search->nesting ||
           (!found->entangled && steps + found->steps <= search->rules->steps_max);
}

static const struct found *find(struct search search, const dname *name, uint16_t type)
{
    struct resolver *resolver = search.resolver;
    struct asker *asker = resolver->asker;
    bool own = is_own(&search, name);
    unsigned outermost_steps = 0;
    if (!search.nesting)
        search.steps = &outermost_steps;
    unsigned steps_before = *search.steps;

    /* Entangled results have a key of their own, so that a nested lookup is not billed for one. */
    struct fact_key key;
    uint16_t detail[] = {type, false};
    fact_key_set(&key, FACT_LOOKUP, detail, sizeof detail, name);
    const struct found *known = own ? recall_own(resolver, name, type) : budget_recall(asker, &key);
    if (!known && !own && !search.nesting) {
        detail[1] = true;
        fact_key_set(&key, FACT_LOOKUP, detail, sizeof detail, name);
        known = budget_recall(asker, &key);
    }
    if (budget_is_spent(&asker->budget))
        return &unaffordable;
    if (known && holds_within(&search, known, steps_before)) {
        *search.steps += known->steps;
        return known;
    }

    search.name = name;
    search.entangled = false;
    search.glueless = (struct names){0};
    struct learning learning = asker_start_learning(asker);
    struct bill bill = bill_open(asker);
    struct found found = search_iterate(&search, type, own);
    bill_close(asker, &bill);
    bool learnt = asker_learnt(asker, &learning);
    if (budget_is_spent(&asker->budget))
        return &unaffordable;
    if (!learnt)
        return &pending;
    found.steps = *search.steps - steps_before;
    found.entangled = search.entangled;
    if (known || !holds_within(&search, &found, steps_before))
        return keep(search_scratch(&search), found);
    if (own)
        return remember_own(resolver, name, type, keep(&asker->arena, found));
    const struct found *kept = keep(&asker->knowledge->arena, found);
    detail[1] = found.entangled;
    fact_key_set(&key, FACT_LOOKUP, detail, sizeof detail, name);
    budget_remember(asker, &learning, &bill, &key, kept);
    return kept;
}

static struct servers given_addresses(struct arena *arena, const struct resolver *resolver,
                                      const dname *name)
{
    struct servers found = {0};
    if (resolver->given)
        SERVERS_EACH (server, resolver->given->glue)
            if (name_equal(server->name, name))
                servers_add(arena, &found, server);
    return found;
}

struct host search_host(const struct search *search, const dname *name, struct arena *arena,
                        unsigned *caps)
{
    struct asker *asker = search->resolver->asker;
    struct host host = {given_addresses(arena, search->resolver, name), .zone = NAME_ROOT};
    if (host.servers.count)
        return host;
    uint64_t misses = asker->misses;
    const struct found *both[2];
    both[0] = find(*search, name, TYPE_A);
    both[1] = find(*search, name, TYPE_AAAA);
    for (size_t i = 0; i < COUNT_OF(both) && asker->misses == misses; i++) {
        const struct lookup *lookup = &both[i]->lookup;
        resolver_add_addresses(arena, &host.servers, name, lookup->records, lookup->name);
        host.withheld |= lookup->reply->status == REPLY_WITHHELD && !lookup->only_private;
        *caps |= both[i]->caps;
        if (!i || lookup->ending > host.ending) {
            host.ending = lookup->ending;
            host.zone = lookup->zone;
        }
    }
    if (host.servers.count)
        host.ending = LOOKUP_FOUND;
    return host;
}

static struct search outermost(struct resolver *resolver)
{
    bool first_release = resolver->asker->network->settings->replays_first_release;
    return (struct search){resolver, .rules = first_release ? &first_release_rules : &rules};
}

const struct lookup *resolver_lookup(struct resolver *resolver, const dname *name, uint16_t type)
{
    const struct found *found = find(outermost(resolver), name, type);
    resolver->asker->budget.caps |= found->caps;
    return &found->lookup;
}

const struct reply *resolver_ask_signed(struct resolver *resolver, const dname *name, uint16_t type)
{
    unsigned steps = 0;
    struct search search = outermost(resolver);
    search.name = name;
    search.steps = &steps;
    struct poll poll = search_ask(&search, question_dnssec(name, type));
    if (budget_is_spent(&resolver->asker->budget))
        return &withheld_reply;
    if (poll.pending)
        return &pending_reply;
    return poll.reply ? poll.reply : reply_without_content(REPLY_SILENT);
}

const struct host *resolver_host(struct resolver *resolver, const dname *name)
{
    static const struct host pending_host = {.ending = LOOKUP_PENDING, .zone = NAME_ROOT};
    static const struct host unaffordable_host = {
        .withheld = true, .ending = LOOKUP_CAPPED, .zone = NAME_ROOT};
    struct asker *asker = resolver->asker;
    struct search search = outermost(resolver);
    bool own = is_own(&search, name);
    struct fact_key key;
    fact_key_set(&key, FACT_HOST, NULL, 0, name);
    const struct host *known = own ? recall_own(resolver, name, 0) : budget_recall(asker, &key);
    if (budget_is_spent(&asker->budget))
        return &unaffordable_host;
    if (known)
        return known;
    struct arena *arena = own ? &asker->arena : &asker->knowledge->arena;
    struct learning learning = asker_start_learning(asker);
    struct bill bill = bill_open(asker);
    struct host host = search_host(&search, name, arena, &asker->budget.caps);
    bill_close(asker, &bill);
    bool learnt = asker_learnt(asker, &learning);
    if (budget_is_spent(&asker->budget))
        return &unaffordable_host;
    if (!learnt)
        return &pending_host;
    const struct host *kept = arena_copy(arena, &host, sizeof host);
    if (own)
        return remember_own(resolver, name, 0, kept);
    budget_remember(asker, &learning, &bill, &key, kept);
    return kept;
}
