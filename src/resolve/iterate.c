/* Iteration: from a zone cut down through referrals, and along aliases. */
#include "recording/recording.h"
#include "resolve/referral.h"
#include "resolve/search.h"

enum {
    REFERRALS_MAX = 20,
    /* The root and the TLDs are asked for this many labels at most, so that the answer serves
     * every name below. */
    MINIMISED_LABELS = 3,
};

/* A cut, and the referral that it was read from. */
struct descent {
    struct cut cut;
    const dname *parent; /* NULL at the first cut */
    const struct reply *referral;
    struct inquiry inquiry;
};

/* Glue counts only within the zone of the server that gave it. */
static struct cut read_referral(struct arena *arena, const struct reply *reply, const dname *parent,
                                const dname *zone)
{
    struct cut cut = {.zone = zone};
    RR_EACH (ns, reply->authority, zone, TYPE_NS) {
        const dname *name = rr_target(ns);
        names_add(arena, &cut.names, name);
        if (name_is_within(name, parent))
            resolver_add_addresses(arena, &cut.servers, name, reply->additional, name);
    }
    return cut;
}

/* Every lookup starts at the top, again and again while it waits, so a shared referral is read
 * once. The fact rests on the reply, whose address is its key, and so cannot outlive it. */
static struct cut recall_referral(const struct search *search, const struct reply *reply,
                                  const dname *parent, const dname *zone)
{
    struct asker *asker = search->resolver->asker;
    struct knowledge *knowledge = asker->knowledge;
    if (!(search->flags & ASK_SHARED))
        return read_referral(search_scratch(search), reply, parent, zone);
    struct fact_key key;
    uintptr_t detail[] = {(uintptr_t)reply, name_size(parent)};
    fact_key_set(&key, FACT_CUT, detail, sizeof detail, zone);
    const struct fact *fact = knowledge_find(knowledge, &key, asker->started_ms, NULL);
    if (fact)
        return *(const struct cut *)fact->value;
    if (!knowledge_has_room(knowledge, reply_parsed_size_max(reply->wire_size)))
        return read_referral(search_scratch(search), reply, parent, zone);
    struct arena *arena = &knowledge->arena;
    struct cut cut = read_referral(arena, reply, parent, name_copy(arena, zone));
    struct validity valid = VALID_ALWAYS;
    valid.generation = asker->valid.generation;
    knowledge_add(knowledge, &key, valid, arena_copy(arena, &cut, sizeof cut));
    return cut;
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
        parent ? parent->find(parent->self, name, search_scratch(search), &known) : NULL;
    if (zone && network->recording)
        recording_add_parent(network->recording, zone, &known);
    if (zone)
        return (struct cut){zone, known.names, known.glue};
    return (struct cut){.zone = NAME_ROOT, .servers = network->settings->roots};
}

/* Lost glue is fetched only where the rest did not help, so a zone that works costs nothing. */
static struct poll ask_zone(struct search *search, const struct descent *at,
                            struct question question)
{
    struct poll poll = {0};
    poll_cut(search, &poll, &at->cut, question);
    if (poll_is_over(&poll) || !at->parent)
        return poll;
    const dname *zone = at->cut.zone;
    const struct reply *whole = referral_complete(at->inquiry, at->referral, at->parent, zone);
    poll.pending = whole->status == REPLY_PENDING;
    if (!poll.pending && whole->additional.count > at->referral->additional.count) {
        struct cut cut = read_referral(search_scratch(search), whole, at->parent, zone);
        poll_cut(search, &poll, &cut, question);
    }
    return poll;
}

static void note_glueless(struct search *search, const struct cut *cut)
{
    NAMES_EACH (name, cut->names)
        if (!name_is_within(name, cut->zone) && !servers_have_name(cut->servers, name))
            names_add(search_scratch(search), &search->glueless, name);
}

/* The name whose zone has the answer: DS records belong to the zone above. */
static const dname *holder_of(struct question question)
{
    return question.form.type == TYPE_DS ? name_parent(question.name) : question.name;
}

/* Goes down from the cut, which it updates, to the servers that have the name. */
static struct poll descend(struct search *search, struct descent *at, struct question whole)
{
    const dname *name = holder_of(whole);
    size_t all_labels = name_labels(name), labels = name_labels(at->cut.zone) + 1;
    for (int steps = 0; steps < REFERRALS_MAX + MINIMISED_LABELS; steps++) {
        const dname *zone = at->cut.zone;
        bool minimised = (search->flags & ASK_SHARED) && name_labels(zone) < 2 &&
                         labels <= MIN_OF(all_labels, MINIMISED_LABELS);
        struct question question =
            minimised ? question_dns(name_suffix(name, labels), TYPE_SOA) : whole;
        note_glueless(search, &at->cut);
        struct validity *valid = &search->resolver->asker->valid;
        uint32_t silence = valid->silence;
        struct poll poll = ask_zone(search, at, question);
        if (poll.pending || (poll.reply && poll.appraisal.worth == WORTH_FINAL))
            valid->silence = silence; /* with one server's answer, another's silence is no matter */
        if (poll.pending || !poll.reply)
            return poll;
        /* A referral may also lead further down than the shortened name. */
        struct appraisal appraisal = poll.appraisal;
        if (minimised && !appraisal.referred)
            appraisal.referred =
                search->rules->appraise(poll.reply, zone, question_dns(name, whole.form.type))
                    .referred;
        if (appraisal.referred) {
            *at = (struct descent){
                recall_referral(search, poll.reply, zone, appraisal.referred),
                zone,
                poll.reply,
                {search->resolver->asker, poll.sender, question, search->flags, true}};
            labels = name_labels(appraisal.referred) + 1;
        } else if (!minimised) {
            return poll;
        } else { /* only the whole name's own answer is believed */
            bool exists = appraisal.worth == WORTH_FINAL && reply_noerror(poll.reply);
            labels = exists ? labels + 1 : SIZE_MAX;
        }
    }
    return (struct poll){.asked = true, .failure = LOOKUP_CAPPED, .caps = 1U << CAP_REFERRALS};
}

struct poll search_ask(struct search *search, struct question question)
{
    const dname *holder = holder_of(question);
    struct descent at = {.cut = first_cut(search, holder, search_is_at_home(search, holder))};
    return descend(search, &at, question);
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

/* Of a reply with an alias, only the alias has authority (RFC 2181 section 5.4.1): the rest may be
 * about a zone below, which the server does not have. Records right below the apex are taken all
 * the same, to spare the usual `www CNAME host` a second question. */
static bool vouches_for(const struct search *search, const dname *zone, const dname *target)
{
    return name_is_within(target, zone) &&
           (!search->rules->doubts || name_labels(target) <= name_labels(zone) + 1);
}

/* Moves the result along the reply's aliases. False where they loop or are too many. */
static bool follow_aliases(const struct search *search, struct found *found, struct names *seen,
                           const struct reply *reply)
{
    struct lookup *result = &found->lookup;
    const struct rr *alias = section_first(reply->answer, result->name, TYPE_CNAME);
    while (alias) {
        result->aliased = true;
        names_add(search_scratch(search), seen, result->name);
        bool loops = names_have(*seen, rr_target(alias));
        if (loops || seen->count > search->rules->aliases_max) {
            result->ending = loops ? LOOKUP_ALIAS_LOOP : LOOKUP_CAPPED;
            found->caps = loops ? 0 : 1U << CAP_ALIASES;
            return false;
        }
        result->name = rr_target(alias);
        alias = vouches_for(search, result->zone, result->name)
                    ? section_first(reply->answer, result->name, TYPE_CNAME)
                    : NULL;
    }
    return true;
}

static void end_without_reply(struct found *found, const struct poll *poll)
{
    bool withheld = poll->barred && !poll->asked;
    found->lookup.reply = reply_without_content(withheld ? REPLY_WITHHELD : REPLY_SILENT);
    found->lookup.only_private = withheld && !poll->barred_by_us;
    found->lookup.ending = withheld ? LOOKUP_WITHHELD : poll->failure;
    found->caps = poll->caps;
}

static void end_with_reply(struct found *found, const struct poll *poll)
{
    struct lookup *result = &found->lookup;
    result->reply = poll->reply;
    if (result->records.count) {
        result->ending = LOOKUP_FOUND;
        return;
    }
    if (poll->appraisal.worth < WORTH_DOUBTFUL)
        result->ending = poll->failure;
    else
        result->ending = reply_noerror(poll->reply) ? LOOKUP_NO_DATA : LOOKUP_NXDOMAIN;
    found->caps = poll->appraisal.worth == WORTH_FINAL ? 0 : poll->caps;
}

struct found search_iterate(struct search *search, uint16_t type, bool own)
{
    struct found found = {.lookup = {reply_without_content(REPLY_SILENT), search->name}};
    struct lookup *result = &found.lookup;
    struct names seen = {0};
    for (unsigned restarts = 0; search->rules->doubts || restarts < search->rules->aliases_max;
         restarts++) {
        const dname *name = result->name;
        bool at_home = own && search_is_at_home(search, name);
        struct descent at = {.cut = first_cut(search, name, at_home)};
        struct poll poll = descend(search, &at, question_dns(name, type));
        const struct reply *reply = poll.reply;
        result->zone = at.cut.zone;
        result->glueless = search->glueless;
        if (poll.pending || !reply) {
            end_without_reply(&found, &poll);
            return found;
        }
        if (!section_first(reply->answer, name, type) &&
            !follow_aliases(search, &found, &seen, reply))
            return found;
        bool vouched = result->name == name || vouches_for(search, result->zone, result->name);
        if (vouched)
            result->records = records_at(search_scratch(search), reply, result->name, type);
        bool denial_believed = !search->rules->doubts && vouched &&
                               section_first(reply->authority, result->zone, TYPE_SOA);
        if (result->name == name || result->records.count || denial_believed) {
            end_with_reply(&found, &poll);
            return found;
        }
    }
    result->ending = LOOKUP_CAPPED;
    found.caps = 1U << CAP_ALIASES;
    return found;
}
