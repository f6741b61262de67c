/* A domain's contacts, the choice between own and shared questions, and shared facts. */
#include "dns/special.h"
#include "resolve/asking.h"
#include "resolve/sampling.h"

void asker_init(struct asker *asker, struct network *network, struct knowledge *knowledge,
                const struct plan *plan, struct arena_pool *pool, int64_t started_ms)
{
    *asker = (struct asker){.network = network,
                            .knowledge = knowledge,
                            .plan = plan,
                            .arena.pool = pool,
                            .started_ms = started_ms,
                            .number = ++network->askers,
                            .valid = VALID_ALWAYS};
    list_init(&asker->under_way);
    knowledge->users++;
}

void asker_free(struct asker *asker)
{
    domain_question_cancel_all(asker);
    shared_question_stop_waiting(asker);
    list_remove(&asker->node);
    asker_release_knowledge(asker->network, asker->knowledge);
    arena_free(&asker->arena);
}

void asker_run_out_of_memory(struct asker *asker)
{
    if (!asker->limit) {
        asker->limit = "memory";
        asker->failure = "the domain's replies need too much memory";
    }
}

bool asker_has_room(struct asker *asker, size_t bytes)
{
    if (asker->arena.bytes + bytes <= ASKER_BYTES_MAX)
        return true;
    asker_run_out_of_memory(asker);
    return false;
}

enum withheld settings_withhold(const struct settings *settings, const struct address *address)
{
    for (size_t i = 0; i < settings->excluded_prefix_count; i++)
        if (prefix_contains(&settings->excluded_prefixes[i], address))
            return WITHHELD_EXCLUDED;
    return settings->allow_private || address_is_global(address) ? WITHHELD_NO : WITHHELD_PRIVATE;
}

struct contact *asker_meet(struct asker *asker, const struct address *address)
{
    struct contact **bucket = asker_bucket(asker, address);
    struct contact *contact = arena_alloc(&asker->arena, sizeof *contact);
    *contact =
        (struct contact){.next = *bucket, .address = *address, .number = asker->contact_count++};
    contact->withheld = asker->plan->family_off[address->family]
                            ? WITHHELD_FAMILY
                            : settings_withhold(asker->network->settings, address);
    return *bucket = contact;
}

static bool accept_reply(struct request *request, const uint8_t *wire, size_t size)
{
    return (request->exchange.shared ? shared_question_accept : domain_question_accept)(request,
                                                                                        wire, size);
}

static void note_other_source(struct request *request, const struct address *source)
{
    if (!request->exchange.shared)
        domain_question_note_source(request, source);
}

static void finish_request(struct request *request, enum reply_status status)
{
    if (status != REPLY_ANSWERED)
        request->exchange.reply = reply_without_content(status);
    (request->exchange.shared ? shared_question_finish : domain_question_finish)(request);
}

const struct transport_user asker_transport_user = {accept_reply, note_other_source,
                                                    finish_request};

void asker_complete(struct asker *asker, const struct exchange *exchange)
{
    if (asker->on_exchange)
        asker->on_exchange(asker->context, exchange);
    if (!--asker->pending && !list_linked(&asker->node))
        list_push_back(&asker->network->run_queue, &asker->node);
}

static const char unrecorded[] = "a question is not in the recording";
static const struct reply unrecorded_reply = {.status = REPLY_FAILED};

bool asker_forgive_unrecorded(struct asker *asker)
{
    if (asker->failure != unrecorded)
        return false;
    asker->failure = NULL;
    return true;
}

bool asker_replay(struct asker *asker, struct request *request)
{
    const struct exchange_source *source = asker->network->replay;
    struct exchange *ours = &request->exchange;
    const struct exchange *found = source->find(source->self, &ours->address, &ours->question,
                                                ours->shared, asker->started_ms);
    if (found && !reply_answered(found->reply))
        ours->reply = reply_without_content(found->reply->status);
    else if (!found || !accept_reply(request, found->reply->wire, found->reply->wire_size)) {
        ours->reply = &unrecorded_reply;
        return false;
    }
    if (found->other_source)
        note_other_source(request, found->other_source);
    ours->rtt_us = found->rtt_us;
    ours->sends = found->sends;
    ours->away = found->away;
    ours->from_ms = found->from_ms;
    ours->until_ms = found->until_ms;
    if (asker->on_exchange)
        asker->on_exchange(asker->context, ours);
    return true;
}

static const struct reply *ask_once(struct asker *asker, struct contact *contact,
                                    const struct question *question, unsigned flags)
{
    const struct reply *reply = flags & ASK_SHARED
                                    ? shared_question_ask(asker, &contact->address, question, flags)
                                    : domain_question_ask(asker, contact, question, flags);
    /* A question that was forgiven for not being in the recording counts as never asked. */
    if (!reply || (reply == &unrecorded_reply && (flags & ASK_PEEK)))
        return reply_without_content(REPLY_WITHHELD);
    if (reply->status == REPLY_ANSWERED || reply->status == REPLY_SILENT ||
        (reply->status == REPLY_WITHHELD && question->form.type == TYPE_AXFR))
        return reply;
    /* The function that finds that there is no route starts again, and then skips the address. */
    if (reply->status == REPLY_WITHHELD)
        contact->withheld = WITHHELD_NO_ROUTE;
    if (reply->status == REPLY_FAILED && !asker->failure)
        asker->failure =
            reply == &unrecorded_reply ? unrecorded : "the scanner's own network failed";
    asker->misses++;
    return reply_without_content(REPLY_PENDING);
}

const struct reply *asker_ask_itself(struct asker *asker, struct contact *contact,
                                     struct question question, unsigned flags)
{
    if (contact->withheld)
        return reply_without_content(REPLY_WITHHELD);
    bool stay = question.form.tcp || question.form.keep_truncated;
    if (question.form.keep_truncated)
        question.form.keep_truncated = false; /* it is the same question on the wire */
    const struct reply *reply = ask_once(asker, contact, &question, flags);
    if (!reply->tc || stay)
        return reply;
    question.form.tcp = true;
    return ask_once(asker, contact, &question, flags & ~(unsigned)ASK_GATING);
}

const struct reply *asker_ask(struct asker *asker, const struct address *address,
                              struct question question, unsigned flags)
{
    struct contact *contact = asker_contact(asker, address);
    const struct reply *reply = asker->sampling && !(flags & ASK_SHARED) && !contact->withheld
                                    ? sampling_ask(asker, contact, &question, flags)
                                    : NULL;
    return reply ? reply : asker_ask_itself(asker, contact, question, flags);
}

void asker_end_sampling(struct asker *asker)
{
    asker->sampling = NULL;
    for (size_t i = 0; i < ASKER_CONTACTS; i++)
        for (struct contact *contact = asker->contacts[i]; contact; contact = contact->next)
            contact->passed = contact->passed_before = contact->likeness = LIKENESS_NONE;
    domain_question_hide_all(asker);
}

void *asker_recall(struct asker *asker, const struct fact_key *key)
{
    const struct fact *fact = knowledge_find(asker->knowledge, key, asker->started_ms, NULL);
    if (!fact)
        return NULL;
    validity_narrow(&asker->valid, fact->valid);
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
    validity_narrow(&asker->valid, learning->outer);
    return asker->misses == learning->misses;
}

void asker_remember(struct asker *asker, const struct learning *learning,
                    const struct fact_key *key, void *value)
{
    knowledge_add(asker->knowledge, key, learning->inner, value);
}
