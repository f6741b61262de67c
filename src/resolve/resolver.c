/* Iteration: from a zone cut down through referrals and along aliases. */
#include "resolve/resolver.h"

#include "recording/recording.h"

enum {
    ALIASES_MAX = 12,
    REFERRALS_MAX = 20,
    NESTING_MAX = 4,        /* lookups of a name server's name, one within another */
    GLUELESS_NAMES_MAX = 8, /* tried for one zone; a long list of false names is a known attack */
    QUESTIONS_MAX = 400,    /* of one lookup, with those within it */
    /* The root and the TLDs are asked for this many labels at most, so that the answer serves
     * every name below. */
    MINIMISED_LABELS = 3,
};

struct own_lookup {
    struct own_lookup *next;
    const dname *name;
    uint16_t type; /* 0 for a host */
    const void *result;
};

/* One lookup, and the chain of those that need it. */
struct search {
    struct resolver *resolver;
    const struct search *outer;
    const dname *name;
    unsigned nesting;
    unsigned *questions;
    bool *cut_short; /* by a cycle or a cap, so the result holds only within this chain */
    unsigned flags;
};

/* What the servers of one cut have said so far. */
struct poll {
    const struct reply *good, *poor;
    bool pending, asked, barred, barred_by_us;
};

static const struct reply pending_reply = {.status = REPLY_PENDING};
static const struct lookup pending_lookup = {.reply = &pending_reply, .name = NAME_ROOT};

static const struct lookup *find(struct search search, const dname *name, uint16_t type);

static struct arena *scratch_of(const struct search *search)
{
    return &search->resolver->asker->network->scratch;
}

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
    for (int aliases = 0; aliases <= ALIASES_MAX; aliases++) {
        const struct rr *alias = section_first(reply->answer, name, TYPE_CNAME);
        if (!alias || !name_is_within(name, zone))
            return name;
        name = rr_target(alias);
    }
    return NULL;
}

/* The zone below the cut that the reply sends us to for this name, or NULL. */
static const dname *referred_zone(const struct reply *reply, const struct cut *cut,
                                  const dname *name)
{
    const dname *zone = reply->answer.count ? NULL : reply_delegation(reply);
    bool down = zone && name_is_within(zone, cut->zone) && !name_equal(zone, cut->zone);
    return down && name_is_within(name, zone) ? zone : NULL;
}

static void judge(struct poll *poll, const struct reply *reply, const struct cut *cut,
                  const dname *name)
{
    poll->asked = true;
    if (reply->status == REPLY_PENDING)
        poll->pending = true;
    if (!reply_answered(reply) || poll->good)
        return;
    bool meant = reply->rcode == RCODE_NOERROR || reply->rcode == RCODE_NXDOMAIN;
    bool alias = reply_referral(reply) && section_first(reply->answer, name, TYPE_CNAME);
    if (meant && (reply->aa || alias || referred_zone(reply, cut, name)))
        poll->good = reply;
    else if (!reply_referral(reply) && (!poll->poor || (meant && !reply_noerror(poll->poor))))
        poll->poor = reply; /* a refusal, or an answer without authority: better than nothing */
}

/* Asks one server, then two more, then four, until one gives a good reply. Which one is first
 * follows from the name, so that the load is spread and yet every domain asks the same. */
static void poll_servers(const struct search *search, struct poll *poll, const struct cut *cut,
                         struct servers servers, struct question question)
{
    struct asker *asker = search->resolver->asker;
    size_t first = 0, asked = 0;
    for (size_t i = 0, size = name_size(question.name); i < size; i++)
        first = (first * 31 + question.name[i]) % 65521;
    for (size_t i = 0; i < servers.count; i++) {
        const struct address *address = &servers.at[(first + i) % servers.count]->address;
        enum withheld withheld = asker_contact(asker, address)->withheld;
        if (withheld) {
            poll->barred = true;
            poll->barred_by_us |= withheld != WITHHELD_PRIVATE;
            continue;
        }
        if (++*search->questions > QUESTIONS_MAX) {
            *search->cut_short = true;
            return;
        }
        judge(poll, asker_ask(asker, address, question, search->flags), cut, question.name);
        asked++;
        if ((asked & (asked + 1)) == 0 && (poll->good || poll->pending))
            return;
    }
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

static struct host gather_host(const struct search *search, const dname *name, struct arena *arena)
{
    struct asker *asker = search->resolver->asker;
    struct host host = {given_addresses(arena, search->resolver, name), false};
    if (host.servers.count)
        return host;
    uint64_t misses = asker->misses;
    const struct lookup *both[] = {find(*search, name, TYPE_A), find(*search, name, TYPE_AAAA)};
    for (size_t i = 0; i < COUNT_OF(both) && asker->misses == misses; i++) {
        resolver_add_addresses(arena, &host.servers, name, both[i]->records, both[i]->name);
        host.withheld |= both[i]->reply->status == REPLY_WITHHELD && !both[i]->only_private;
    }
    return host;
}

static bool may_nest(const struct search *search, const dname *name)
{
    bool allowed = search->nesting < NESTING_MAX && *search->questions < QUESTIONS_MAX;
    for (const struct search *each = search; each && allowed; each = each->outer)
        allowed = !name_equal(each->name, name);
    *search->cut_short |= !allowed;
    return allowed;
}

static struct poll poll_cut(const struct search *search, const struct cut *cut,
                            struct question question)
{
    struct asker *asker = search->resolver->asker;
    struct poll poll = {0};
    poll_servers(search, &poll, cut, cut->servers, question);
    size_t tried = 0;
    NAMES_EACH (name, cut->names) {
        if (poll.good || poll.pending || tried == GLUELESS_NAMES_MAX)
            break;
        if (name_is_within(name, cut->zone) || servers_have_name(cut->servers, name) ||
            !may_nest(search, name))
            continue;
        tried++;
        struct search inner = *search;
        inner.outer = search;
        inner.nesting++;
        uint64_t misses = asker->misses;
        struct host host = gather_host(&inner, name, scratch_of(search));
        poll.pending = asker->misses != misses;
        poll.barred |= host.withheld;
        poll.barred_by_us |= host.withheld;
        poll_servers(search, &poll, cut, host.servers, question);
    }
    return poll;
}

/* Glue counts only within the zone of the server that gave it. */
static struct cut follow_referral(struct arena *arena, const struct reply *reply,
                                  const struct cut *above, const dname *zone)
{
    struct cut cut = {.zone = zone};
    RR_EACH (ns, reply->authority, zone, TYPE_NS) {
        const dname *name = rr_target(ns);
        names_add(arena, &cut.names, name);
        if (name_is_within(name, above->zone))
            resolver_add_addresses(arena, &cut.servers, name, reply->additional, name);
    }
    return cut;
}

static bool is_at_home(const struct search *search, const dname *name)
{
    const struct resolver *resolver = search->resolver;
    return resolver->home.zone && (!search->nesting || resolver->given) &&
           name_is_within(name, resolver->home.zone);
}

static struct cut first_cut(struct search *search, const dname *name, bool at_home)
{
    const struct network *network = search->resolver->asker->network;
    search->flags = at_home ? 0 : ASK_SHARED | ASK_RESOLVING;
    if (at_home)
        return search->resolver->home;
    struct delegation known = {0};
    const struct delegation_source *parent = network->parent;
    const dname *zone =
        parent ? parent->find(parent->self, name, scratch_of(search), &known) : NULL;
    if (zone && network->recording)
        recording_add_parent(network->recording, zone, &known);
    if (zone)
        return (struct cut){zone, known.names, known.glue};
    return (struct cut){.zone = NAME_ROOT, .servers = network->settings->roots};
}

/* Goes down from the cut, which it updates, to the servers that have the name. */
static struct poll descend(const struct search *search, struct cut *cut, const dname *name,
                           uint16_t type)
{
    size_t all_labels = name_labels(name), labels = name_labels(cut->zone) + 1;
    for (int steps = 0; steps < REFERRALS_MAX + MINIMISED_LABELS; steps++) {
        bool minimised = (search->flags & ASK_SHARED) && name_labels(cut->zone) < 2 &&
                         labels <= MIN_OF(all_labels, MINIMISED_LABELS);
        struct question question = minimised ? question_dns(name_suffix(name, labels), TYPE_SOA)
                                             : question_dns(name, type);
        struct poll poll = poll_cut(search, cut, question);
        const dname *zone = poll.good ? referred_zone(poll.good, cut, name) : NULL;
        if (poll.pending)
            return poll;
        if (zone) {
            *cut = follow_referral(scratch_of(search), poll.good, cut, zone);
            labels = name_labels(zone) + 1;
        } else if (!minimised || (!poll.good && !poll.poor)) {
            return poll;
        } else { /* only the whole name's own answer is believed */
            labels = poll.good && reply_noerror(poll.good) ? labels + 1 : SIZE_MAX;
        }
    }
    return (struct poll){.asked = true};
}

static struct section records_at(struct arena *arena, const struct reply *reply, const dname *name,
                                 uint16_t type)
{
    struct rr *records = arena_alloc(arena, reply->answer.count * sizeof *records);
    size_t count = 0;
    RR_EACH (rr, reply->answer, name, type)
        records[count++] = *rr;
    return (struct section){records, count};
}

/* The result may point into the scratch arena. */
static struct lookup iterate(struct search *search, uint16_t type, bool own)
{
    struct lookup result = {reply_without_content(REPLY_SILENT), search->name, .aliased = false};
    for (int restarts = 0; restarts < ALIASES_MAX; restarts++) {
        const dname *name = result.name;
        bool at_home = (own || search->resolver->given) && is_at_home(search, name);
        struct cut cut = first_cut(search, name, at_home);
        struct poll poll = descend(search, &cut, name, type);
        const struct reply *reply = poll.good ? poll.good : poll.poor;
        if (poll.pending)
            return pending_lookup;
        if (!reply) {
            if (poll.barred && !poll.asked)
                result.reply = reply_without_content(REPLY_WITHHELD);
            result.only_private = poll.barred && !poll.asked && !poll.barred_by_us;
            return result;
        }
        const dname *end = name;
        if (!section_first(reply->answer, name, type))
            end = resolver_follow_aliases(reply, name, cut.zone);
        result.aliased |= end != name;
        if (!end)
            return result;
        result.name = end;
        bool ours = name_is_within(end, cut.zone);
        if (ours)
            result.records = records_at(scratch_of(search), reply, end, type);
        if (end == name || result.records.count ||
            (ours && section_first(reply->authority, cut.zone, TYPE_SOA))) {
            result.reply = reply;
            return result;
        }
    }
    return result;
}

static struct lookup *keep(struct arena *arena, struct lookup result)
{
    result.name = name_copy(arena, result.name);
    result.records.at =
        arena_copy(arena, result.records.at, result.records.count * sizeof(struct rr));
    return arena_copy(arena, &result, sizeof result);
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

static const struct lookup *find(struct search search, const dname *name, uint16_t type)
{
    struct resolver *resolver = search.resolver;
    struct asker *asker = resolver->asker;
    bool own = resolver->given || is_at_home(&search, name);
    struct fact_key key;
    fact_key_set(&key, FACT_LOOKUP, &type, sizeof type, name);
    const struct lookup *known = own ? recall_own(resolver, name, type) : asker_recall(asker, &key);
    if (known)
        return known;

    unsigned questions = 0;
    bool cut_short = false, *outer_cut_short = search.cut_short;
    search.name = name;
    search.cut_short = &cut_short;
    if (!search.nesting)
        search.questions = &questions;
    struct learning learning = asker_start_learning(asker);
    struct lookup result = iterate(&search, type, own);
    if (!asker_learnt(asker, &learning))
        return &pending_lookup;
    if (search.nesting && cut_short) {
        *outer_cut_short = true;
        return keep(scratch_of(&search), result);
    }
    if (own)
        return remember_own(resolver, name, type, keep(&asker->arena, result));
    struct lookup *kept = keep(&asker->knowledge->arena, result);
    asker_remember(asker, &learning, &key, kept);
    return kept;
}

const struct lookup *resolver_lookup(struct resolver *resolver, const dname *name, uint16_t type)
{
    return find((struct search){.resolver = resolver}, name, type);
}

const struct host *resolver_host(struct resolver *resolver, const dname *name)
{
    static const struct host pending_host = {0};
    struct asker *asker = resolver->asker;
    struct search search = {.resolver = resolver};
    bool own = resolver->given || is_at_home(&search, name);
    struct fact_key key;
    fact_key_set(&key, FACT_HOST, NULL, 0, name);
    const struct host *known = own ? recall_own(resolver, name, 0) : asker_recall(asker, &key);
    if (known)
        return known;
    struct arena *arena = own ? &asker->arena : &asker->knowledge->arena;
    struct learning learning = asker_start_learning(asker);
    struct host host = gather_host(&search, name, arena);
    if (!asker_learnt(asker, &learning))
        return &pending_host;
    struct host *kept = arena_copy(arena, &host, sizeof host);
    if (own)
        return remember_own(resolver, name, 0, kept);
    asker_remember(asker, &learning, &key, kept);
    return kept;
}
