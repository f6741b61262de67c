/* A domain's questions and their replies. */
#include "resolve/asker.h"

#include "base/hash.h"
#include "dns/special.h"
#include "recording/recording.h"

enum {
    FAILURE_HELD_MS = 30000, /* doubles each time that the failure is seen again */
    FAILURE_DOUBLINGS_MAX = 4,
    REPLIES_COMPARED = 16, /* with a new one, to find the same bytes */
};

/* A question, and the addresses that the domain has put it to. */
struct topic {
    struct topic *next;
    struct question question;
    struct own *owns;
};

struct own {
    struct own *next;
    struct contact *contact;
    struct topic *topic;
    struct request request;
};

struct shared {
    struct request request;
    struct knowledge *knowledge;
    struct network *network;
    struct fact *fact;
    struct list node, waits;
    unsigned failures; /* of the versions before it */
    bool resolving;
};

/* A domain that waits for a shared exchange. */
struct wait {
    struct list node;
    struct wait *next;
    struct asker *asker;
};

void asker_init(struct asker *asker, struct network *network, struct knowledge *knowledge,
                const struct plan *plan, struct arena_pool *pool, int64_t started_ms)
{
    *asker = (struct asker){.network = network,
                            .knowledge = knowledge,
                            .plan = plan,
                            .arena.pool = pool,
                            .started_ms = started_ms,
                            .valid = VALID_ALWAYS};
    knowledge->users++;
}

void asker_release_knowledge(struct network *network, struct knowledge *knowledge)
{
    if (--knowledge->users)
        return;
    LIST_EACH (node, &knowledge->under_way)
        transport_cancel(network->transport, &CONTAINER_OF(node, struct shared, node)->request);
    knowledge_free(knowledge);
}

void asker_free(struct asker *asker)
{
    for (size_t i = 0; asker->pending && i < ASKER_TOPICS; i++)
        for (struct topic *topic = asker->topics[i]; topic; topic = topic->next)
            for (struct own *own = topic->owns; own; own = own->next)
                if (own->request.query)
                    transport_cancel(asker->network->transport, &own->request);
    for (struct wait *wait = asker->waits; wait; wait = wait->next)
        list_remove(&wait->node);
    list_remove(&asker->node);
    asker_release_knowledge(asker->network, asker->knowledge);
    arena_free(&asker->arena);
}

enum withheld settings_withhold(const struct settings *settings, const struct address *address)
{
    for (size_t i = 0; i < settings->excluded_prefix_count; i++)
        if (prefix_contains(&settings->excluded_prefixes[i], address))
            return WITHHELD_EXCLUDED;
    return settings->allow_private || address_is_global(address) ? WITHHELD_NO : WITHHELD_PRIVATE;
}

struct contact *asker_contact(struct asker *asker, const struct address *address)
{
    uint64_t halves[2];
    memcpy(halves, address->octets, sizeof halves);
    struct contact **bucket = &asker->contacts[hash_mix(halves[0], halves[1]) % ASKER_CONTACTS];
    for (struct contact *contact = *bucket; contact; contact = contact->next)
        if (address_equal(&contact->address, address))
            return contact;
    struct contact *contact = arena_alloc(&asker->arena, sizeof *contact);
    *contact = (struct contact){.next = *bucket, .address = *address};
    contact->withheld = asker->plan->family_off[address->family]
                            ? WITHHELD_FAMILY
                            : settings_withhold(asker->network->settings, address);
    return *bucket = contact;
}

/* Completions */

static struct own *own_of(struct request *request)
{
    return CONTAINER_OF(request, struct own, request);
}

static struct arena *arena_of(struct request *request)
{
    if (request->exchange.shared)
        return &CONTAINER_OF(request, struct shared, request)->knowledge->arena;
    return &((struct asker *)request->owner)->arena;
}

static bool accept_reply(struct request *request, const uint8_t *wire, size_t size)
{
    const struct reply *reply = NULL;
    const struct own *other = request->exchange.shared ? NULL : own_of(request)->topic->owns;
    for (int left = REPLIES_COMPARED; other && left && !reply; other = other->next, left--) {
        const struct reply *known = other->request.exchange.reply;
        if (known->wire_size == size && !memcmp(known->wire + 2, wire + 2, size - 2))
            reply = known;
    }
    if (!reply)
        reply = reply_parse(arena_of(request), wire, size);
    if (reply)
        request->exchange.reply = reply;
    return reply;
}

static void note_other_source(struct request *request, const struct address *source)
{
    if (!request->exchange.other_source)
        request->exchange.other_source = arena_copy(arena_of(request), source, sizeof *source);
}

static void note_outcome(struct own *own)
{
    const struct exchange *exchange = &own->request.exchange;
    struct contact *contact = own->contact;
    contact->answered |= reply_answered(exchange->reply);
    contact->silent |= exchange->reply->status == REPLY_SILENT;
    if (exchange->rtt_us && (!contact->least_rtt_us || exchange->rtt_us < contact->least_rtt_us))
        contact->least_rtt_us = exchange->rtt_us;
}

static void complete(struct asker *asker, const struct exchange *exchange)
{
    if (asker->on_exchange)
        asker->on_exchange(asker->context, exchange);
    if (!--asker->pending && !list_linked(&asker->node))
        list_push_back(&asker->network->run_queue, &asker->node);
}

static void finish_shared(struct shared *shared)
{
    struct exchange *exchange = &shared->request.exchange;
    const struct reply *reply = exchange->reply;
    struct link *link = shared->network->link;
    bool failed = !reply_answered(reply) || reply->rcode == RCODE_SERVFAIL ||
                  (shared->resolving && reply->rcode == RCODE_REFUSED);
    if (failed) {
        int64_t held_ms = (int64_t)FAILURE_HELD_MS
                          << MIN_OF(shared->failures, FAILURE_DOUBLINGS_MAX);
        int64_t now_ms = link->ops->wall_ms(link);
        LIST_EACH (node, &shared->waits) /* in case the clock was set back */
            now_ms = MAX_OF(now_ms, CONTAINER_OF(node, struct wait, node)->asker->started_ms);
        exchange->until_ms = now_ms + (reply->status == REPLY_FAILED ? 1 : held_ms);
        shared->fact->valid.until_ms = exchange->until_ms;
    }
    list_remove(&shared->node);
    if (shared->network->recording)
        recording_add_shared(shared->network->recording, exchange);
    while (!list_empty(&shared->waits))
        complete(CONTAINER_OF(list_pop(&shared->waits), struct wait, node)->asker, exchange);
}

static void finish_request(struct request *request, enum reply_status status)
{
    if (status != REPLY_ANSWERED)
        request->exchange.reply = reply_without_content(status);
    if (request->exchange.shared) {
        finish_shared(CONTAINER_OF(request, struct shared, request));
    } else {
        note_outcome(own_of(request));
        complete(request->owner, &request->exchange);
    }
}

const struct transport_user asker_transport_user = {accept_reply, note_other_source,
                                                    finish_request};

/* Asking */

/* Fills the request from the recording. */
static bool replay(struct asker *asker, struct request *request)
{
    const struct exchange_source *source = asker->network->replay;
    struct exchange *ours = &request->exchange;
    const struct exchange *found = source->find(source->self, &ours->address, &ours->question,
                                                ours->shared, asker->started_ms);
    if (found && !reply_answered(found->reply))
        ours->reply = reply_without_content(found->reply->status);
    else if (!found || !accept_reply(request, found->reply->wire, found->reply->wire_size)) {
        asker->failure = "a question is not in the recording";
        ours->reply = reply_without_content(REPLY_FAILED);
        return false;
    }
    if (found->other_source)
        note_other_source(request, found->other_source);
    ours->rtt_us = found->rtt_us;
    ours->sends = found->sends;
    ours->from_ms = found->from_ms;
    ours->until_ms = found->until_ms;
    if (asker->on_exchange)
        asker->on_exchange(asker->context, ours);
    return true;
}

static void narrow(struct validity *valid, struct validity other)
{
    valid->from_ms = MAX_OF(valid->from_ms, other.from_ms);
    valid->until_ms = MIN_OF(valid->until_ms, other.until_ms);
}

static struct shared *start_shared(struct asker *asker, const struct fact_key *key,
                                   const struct fact *newest, struct exchange exchange)
{
    struct knowledge *knowledge = asker->knowledge;
    struct shared *shared = arena_alloc(&knowledge->arena, sizeof *shared);
    *shared = (struct shared){
        .request = {exchange, .owner = shared}, .knowledge = knowledge, .network = asker->network};
    struct exchange *ours = &shared->request.exchange;
    ours->question.name = name_copy(&knowledge->arena, exchange.question.name);
    ours->shared = true;
    ours->from_ms =
        MIN_OF(newest ? newest->valid.until_ms : knowledge->created_ms, asker->started_ms);
    ours->until_ms = INT64_MAX;
    shared->failures = newest ? ((const struct shared *)newest->value)->failures + 1 : 0;
    list_init(&shared->waits);
    if (!asker->network->replay) {
        list_push_back(&knowledge->under_way, &shared->node);
        transport_submit(asker->network->transport, &shared->request);
    } else if (!replay(asker, &shared->request) || asker->started_ms < ours->from_ms ||
               asker->started_ms >= ours->until_ms) {
        ours->from_ms = asker->started_ms;
        ours->until_ms = asker->started_ms + 1;
    }
    struct validity valid = {ours->from_ms, ours->until_ms};
    shared->fact = knowledge_add(knowledge, key, valid, shared);
    return shared;
}

static const struct exchange *ask_shared(struct asker *asker, const struct address *address,
                                         const struct question *question, unsigned flags)
{
    uint8_t detail[sizeof *address + sizeof question->form];
    memcpy(mempcpy(detail, address, sizeof *address), &question->form, sizeof question->form);
    struct fact_key key;
    fact_key_set(&key, FACT_EXCHANGE, detail, sizeof detail, question->name);
    const struct fact *newest;
    const struct fact *fact = knowledge_find(asker->knowledge, &key, asker->started_ms, &newest);
    if (!fact && (flags & ASK_PEEK))
        return NULL;
    struct shared *shared = fact ? fact->value : NULL;
    if (!shared) {
        struct exchange exchange = {*question, reply_without_content(REPLY_PENDING),
                                    .address = *address};
        shared = start_shared(asker, &key, newest, exchange);
        shared->resolving = flags & ASK_RESOLVING;
    }
    narrow(&asker->valid, shared->fact->valid);
    if (!shared->request.query)
        return &shared->request.exchange;
    if (flags & ASK_PEEK)
        return NULL;
    if (list_empty(&shared->waits) ||
        CONTAINER_OF(shared->waits.previous, struct wait, node)->asker != asker) {
        struct wait *wait = arena_alloc(&asker->arena, sizeof *wait);
        *wait = (struct wait){.next = asker->waits, .asker = asker};
        asker->waits = wait;
        list_push_back(&shared->waits, &wait->node);
        asker->pending++;
    }
    return &shared->request.exchange;
}

static bool same_question(const struct question *a, const struct question *b)
{
    return !memcmp(&a->form, &b->form, sizeof a->form) && name_equal(a->name, b->name);
}

static struct topic *find_topic(struct asker *asker, const struct question *question, bool create)
{
    if (asker->last_topic && same_question(&asker->last_topic->question, question))
        return asker->last_topic;
    uint64_t halves[2];
    memcpy(halves, &question->form, sizeof halves);
    uint64_t hash = hash_mix(halves[0], halves[1]);
    bool at_apex = asker->apex && name_equal(question->name, asker->apex);
    if (!at_apex)
        hash = hash_bytes(question->name, name_size(question->name), hash);
    struct topic **bucket = &asker->topics[hash % ASKER_TOPICS], *topic = *bucket;
    while (topic && !same_question(&topic->question, question))
        topic = topic->next;
    if (!topic && create) {
        topic = arena_alloc(&asker->arena, sizeof *topic);
        const dname *name = at_apex ? asker->apex : name_copy(&asker->arena, question->name);
        *topic = (struct topic){*bucket, {name, question->form}, NULL};
        *bucket = topic;
    }
    return asker->last_topic = topic;
}

static bool within_caps(struct asker *asker)
{
    if (asker->queries >= ASKER_QUERIES_MAX) {
        asker->limit = "queries";
        asker->failure = "the domain needs too many queries";
    } else if (asker->arena.bytes >= ASKER_BYTES_MAX) {
        asker->limit = "memory";
        asker->failure = "the domain's replies need too much memory";
    }
    return !asker->limit;
}

static const struct exchange *ask_own(struct asker *asker, struct contact *contact,
                                      const struct question *question, unsigned flags)
{
    static const struct reply failed = {.status = REPLY_FAILED};
    static const struct exchange over_cap = {.reply = &failed};
    struct topic *topic = find_topic(asker, question, !(flags & ASK_PEEK));
    for (struct own *own = topic ? topic->owns : NULL; own; own = own->next)
        if (own->contact == contact)
            return &own->request.exchange;
    if (!topic || (flags & ASK_PEEK))
        return NULL;
    if (!within_caps(asker))
        return &over_cap;
    struct own *own = arena_alloc(&asker->arena, sizeof *own);
    *own = (struct own){
        .next = topic->owns,
        .contact = contact,
        .topic = topic,
        .request = {.exchange = {topic->question, reply_without_content(REPLY_PENDING),
                                 .address = contact->address},
                    .owner = asker,
                    .gating = flags & ASK_GATING,
                    .presumable = contact->silent && !contact->answered},
    };
    topic->owns = own;
    asker->queries++;
    if (asker->network->replay) {
        replay(asker, &own->request);
        note_outcome(own);
    } else {
        asker->pending++;
        transport_submit(asker->network->transport, &own->request);
    }
    return &own->request.exchange;
}

const struct exchange *asker_exchange(struct asker *asker, const struct address *address,
                                      const struct question *question, unsigned flags)
{
    struct contact *contact = asker_contact(asker, address);
    if (contact->withheld)
        return NULL;
    struct question sent = *question;
    sent.form.keep_truncated = false;
    const struct exchange *exchange = flags & ASK_SHARED ? ask_shared(asker, address, &sent, flags)
                                                         : ask_own(asker, contact, &sent, flags);
    if (!exchange)
        return NULL;
    enum reply_status status = exchange->reply->status;
    /* The function that finds that there is no route starts again, and then skips the address. */
    if (status == REPLY_WITHHELD)
        contact->withheld = WITHHELD_NO_ROUTE;
    if (status == REPLY_FAILED && !asker->failure)
        asker->failure = "the scanner's own network failed";
    asker->misses += status != REPLY_ANSWERED && status != REPLY_SILENT;
    return exchange;
}

const struct reply *asker_ask(struct asker *asker, const struct address *address,
                              struct question question, unsigned flags)
{
    const struct exchange *exchange = asker_exchange(asker, address, &question, flags);
    if (exchange && exchange->reply->tc && !question.form.tcp && !question.form.keep_truncated) {
        question.form.tcp = true;
        exchange = asker_exchange(asker, address, &question, flags & ~(unsigned)ASK_GATING);
    }
    if (!exchange)
        return reply_without_content(REPLY_WITHHELD);
    bool final = reply_answered(exchange->reply) || exchange->reply->status == REPLY_SILENT;
    return final ? exchange->reply : reply_without_content(REPLY_PENDING);
}

const struct exchange **asker_exchanges(struct asker *asker, size_t *count)
{
    const struct exchange **all =
        arena_alloc(&asker->network->scratch, asker->queries * sizeof(void *));
    *count = 0;
    for (size_t i = 0; i < ASKER_TOPICS; i++)
        for (const struct topic *topic = asker->topics[i]; topic; topic = topic->next)
            for (const struct own *own = topic->owns; own; own = own->next)
                if (!own->request.query)
                    all[(*count)++] = &own->request.exchange;
    return all;
}

/* Shared facts */

void *asker_recall(struct asker *asker, const struct fact_key *key)
{
    const struct fact *fact = knowledge_find(asker->knowledge, key, asker->started_ms, NULL);
    if (!fact)
        return NULL;
    narrow(&asker->valid, fact->valid);
    return fact->value;
}

struct learning asker_start_learning(struct asker *asker)
{
    struct learning learning = {.misses = asker->misses, .outer = asker->valid};
    asker->valid = VALID_ALWAYS;
    return learning;
}

bool asker_learnt(struct asker *asker, struct learning *learning)
{
    learning->inner = asker->valid;
    narrow(&asker->valid, learning->outer);
    return asker->misses == learning->misses;
}

void asker_remember(struct asker *asker, const struct learning *learning,
                    const struct fact_key *key, void *value)
{
    knowledge_add(asker->knowledge, key, learning->inner, value);
}
