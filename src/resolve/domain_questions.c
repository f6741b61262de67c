/* The questions that a domain asks for itself. Checks look a reply up about a thousand times for
 * each domain, so the replies to one question lie side by side, and a request's bulk is only
 * borrowed while it is under way. */
#include "base/hash.h"
#include "base/prefetch.h"
#include "resolve/asking.h"

enum {
    FIRST_SLOTS = 8,
    REPLIES_COMPARED = 16, /* with a new one, to find the same bytes */
    PARSED_SLACK = 16 << 10,
};

/* What one address has made of one question. */
struct slot {
    const struct reply *reply; /* NULL: not asked */
    uint32_t rtt_us;
    uint8_t sends;
    bool away;
    bool hidden; /* see asker_end_sampling */
};

/* A question, with a slot for each contact from number `first` on. */
struct topic {
    struct topic *next;
    struct question question;
    uint32_t first, count;
    struct slot *slots;
};

/* A request under way. */
struct own {
    struct list node;
    struct contact *contact;
    struct topic *topic;
    struct request request;
};

/* A reply that came from the wrong address. */
struct stray {
    struct stray *next;
    const struct contact *contact;
    const struct topic *topic;
    struct address source;
};

static struct own *own_of(struct request *request)
{
    return CONTAINER_OF(request, struct own, request);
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
        const dname *name = at_apex ? asker->apex : name_copy(&asker->arena, question->name);
        topic = arena_alloc(&asker->arena, sizeof *topic);
        *topic = (struct topic){.next = *bucket, .question = {name, question->form}};
        *bucket = topic;
    }
    return asker->last_topic = topic;
}

static struct slot *slot_of(const struct topic *topic, const struct contact *contact)
{
    uint32_t place = contact->number - topic->first;
    return place < topic->count ? &topic->slots[place] : NULL;
}

static struct slot *make_slot(struct asker *asker, struct topic *topic,
                              const struct contact *contact)
{
    if (slot_of(topic, contact))
        return slot_of(topic, contact);
    struct topic old = *topic;
    uint32_t end = MAX_OF(contact->number + 1, old.first + old.count);
    topic->first = old.count ? MIN_OF(contact->number, old.first) : contact->number;
    /* The contacts that are known by now will most likely be asked next. */
    end = MAX_OF(end,
                 MIN_OF(asker->contact_count, topic->first + MAX_OF(2 * old.count, FIRST_SLOTS)));
    topic->count = end - topic->first;
    topic->slots = arena_zero(&asker->arena, topic->count * sizeof *topic->slots);
    if (old.count)
        memcpy(topic->slots + (old.first - topic->first), old.slots, old.count * sizeof *old.slots);
    return slot_of(topic, contact);
}

/* Near the cap, a reply is first parsed aside to learn its size. NULL where it is no message. */
static const struct reply *parse_within_cap(struct asker *asker, const uint8_t *wire, size_t size,
                                            const dname *asked)
{
    if (asker->arena.bytes + reply_parsed_size_max(size) + PARSED_SLACK > ASKER_BYTES_MAX) {
        size_t parsed = asker->limit ? 0 : reply_parsed_size(wire, size);
        if (asker->limit || (parsed && !asker_has_room(asker, parsed + PARSED_SLACK)))
            return reply_without_content(REPLY_FAILED);
        if (!parsed)
            return NULL;
    }
    return reply_parse_about(&asker->arena, wire, size, asked);
}

bool domain_question_accept(struct request *request, const uint8_t *wire, size_t size)
{
    const struct topic *topic = own_of(request)->topic;
    const struct reply *reply = NULL, *last = NULL;
    for (size_t i = 0; i < MIN_OF(topic->count, REPLIES_COMPARED) && !reply; i++) {
        const struct reply *known = topic->slots[i].reply;
        if (known && known != last && known->wire_size == size &&
            !memcmp(known->wire + 2, wire + 2, size - 2))
            reply = known;
        last = known;
    }
    if (!reply)
        reply = parse_within_cap(request->owner, wire, size, topic->question.name);
    if (reply)
        request->exchange.reply = reply;
    return reply;
}

void domain_question_note_source(struct request *request, const struct address *source)
{
    struct asker *asker = request->owner;
    const struct own *own = own_of(request);
    if (request->exchange.other_source)
        return;
    struct stray stray = {asker->strays, own->contact, own->topic, *source};
    asker->strays = arena_copy(&asker->arena, &stray, sizeof stray);
    request->exchange.other_source = &asker->strays->source;
}

static void give_back(struct asker *asker, struct own *own)
{
    list_remove(&own->node);
    list_push_front(&asker->network->spare_requests, &own->node);
}

static void keep_outcome(struct own *own)
{
    const struct exchange *exchange = &own->request.exchange;
    struct contact *contact = own->contact;
    *slot_of(own->topic, contact) = (struct slot){exchange->reply, exchange->rtt_us,
                                                  exchange->sends, exchange->away, .hidden = false};
    struct asker *asker = own->request.owner;
    bool spared =
        exchange->question.form.type == TYPE_AXFR && exchange->reply->status == REPLY_WITHHELD;
    asker->spared += spared;
    contact->queries += !spared;
    asker->met_silence |= exchange->silence != 0;
    contact->silence = MAX_OF(contact->silence, exchange->silence);
    contact->away |= exchange->away;
    contact->answered |= reply_answered(exchange->reply);
    contact->silent |= exchange->reply->status == REPLY_SILENT;
    if (exchange->rtt_us && (!contact->least_rtt_us || exchange->rtt_us < contact->least_rtt_us))
        contact->least_rtt_us = exchange->rtt_us;
}

void domain_question_finish(struct request *request)
{
    keep_outcome(own_of(request));
    asker_complete(request->owner, &request->exchange);
    give_back(request->owner, own_of(request));
}

void domain_question_cancel_all(struct asker *asker)
{
    LIST_EACH (node, &asker->under_way) {
        struct own *own = CONTAINER_OF(node, struct own, node);
        transport_cancel(asker->network->transport, &own->request);
        give_back(asker, own);
    }
}

void domain_question_hide_all(struct asker *asker)
{
    for (size_t i = 0; i < ASKER_TOPICS; i++)
        for (const struct topic *topic = asker->topics[i]; topic; topic = topic->next)
            for (uint32_t place = 0; place < topic->count; place++)
                topic->slots[place].hidden = topic->slots[place].reply != NULL;
}

static bool within_caps(struct asker *asker)
{
    if (asker->queries >= ASKER_QUERIES_MAX) {
        asker->limit = "queries";
        asker->failure = "the domain needs too many queries";
    }
    return !asker->limit && asker_has_room(asker, 0);
}

static const struct reply *start(struct asker *asker, struct topic *topic, struct contact *contact,
                                 unsigned flags)
{
    struct network *network = asker->network;
    struct slot *slot = make_slot(asker, topic, contact);
    slot->reply = reply_without_content(REPLY_PENDING);
    struct own *own = list_empty(&network->spare_requests)
                          ? arena_alloc(&network->requests, sizeof *own)
                          : CONTAINER_OF(list_pop(&network->spare_requests), struct own, node);
    prefetch_bytes(network->spare_requests.next, sizeof *own);
    own->contact = contact;
    own->topic = topic;
    own->request = (struct request){
        .exchange = {topic->question, slot->reply, .address = contact->address},
        .owner = asker,
        .prefetched = {topic, topic->slots, slot},
        .domain = asker->number,
        .gating = flags & ASK_GATING,
        .urgent = flags & ASK_URGENT,
        .insists = flags & ASK_INSISTING,
        .presumable = contact->silent && !contact->answered,
    };
    list_push_back(&asker->under_way, &own->node);
    asker->queries++;
    if (network->replay) {
        asker_replay(asker, &own->request);
        keep_outcome(own);
        give_back(asker, own);
    } else {
        asker->pending++;
        transport_submit(network->transport, &own->request);
    }
    return slot->reply;
}

const struct reply *domain_question_ask(struct asker *asker, struct contact *contact,
                                        const struct question *question, unsigned flags)
{
    bool may_send = !(flags & ASK_PEEK) && !asker->limit;
    struct topic *topic = find_topic(asker, question, may_send);
    struct slot *slot = topic ? slot_of(topic, contact) : NULL;
    if (slot && !(flags & ASK_PEEK))
        slot->hidden = false;
    if (slot && slot->reply && !slot->hidden)
        return slot->reply;
    if (flags & ASK_PEEK)
        return NULL;
    return topic && within_caps(asker) ? start(asker, topic, contact, flags)
                                       : reply_without_content(REPLY_FAILED);
}

static const struct address *source_of(const struct asker *asker, const struct topic *topic,
                                       const struct contact *contact)
{
    for (const struct stray *stray = asker->strays; stray; stray = stray->next)
        if (stray->topic == topic && stray->contact == contact)
            return &stray->source;
    return NULL;
}

const struct address *asker_other_source(struct asker *asker, const struct address *address,
                                         const struct question *question)
{
    return source_of(asker, find_topic(asker, question, false), asker_contact(asker, address));
}

const struct exchange **asker_exchanges(struct asker *asker, size_t *count)
{
    struct arena *scratch = &asker->network->scratch;
    const struct contact **contacts = arena_zero(scratch, asker->contact_count * sizeof(void *));
    for (size_t i = 0; i < ASKER_CONTACTS; i++)
        for (const struct contact *contact = asker->contacts[i]; contact; contact = contact->next)
            contacts[contact->number] = contact;
    const struct exchange **all = arena_alloc(scratch, asker->queries * sizeof(void *));
    *count = 0;
    for (size_t i = 0; i < ASKER_TOPICS; i++) {
        for (const struct topic *topic = asker->topics[i]; topic; topic = topic->next) {
            for (uint32_t place = 0; place < topic->count; place++) {
                const struct slot *slot = &topic->slots[place];
                const struct contact *contact = contacts[topic->first + place];
                if (!slot->reply || slot->reply->status == REPLY_PENDING)
                    continue;
                struct exchange exchange = {
                    topic->question, slot->reply,      source_of(asker, topic, contact),
                    slot->rtt_us,    contact->address, slot->sends,
                    slot->away,      .shared = false};
                all[(*count)++] = arena_copy(scratch, &exchange, sizeof exchange);
            }
        }
    }
    return all;
}
