/* The questions that are asked once for all domains. */
#include "recording/recording.h"
#include "resolve/asking.h"

enum {
    FAILURE_HELD_MS = 30000, /* doubles each time that the failure is seen again */
    FAILURE_DOUBLINGS_MAX = 4,
    /* A reply that takes no more is always kept, so that one zone's huge replies fail nobody else.
     * The budget for lookups keeps a domain's small ones below its cap on memory. */
    SMALL_REPLY_BYTES = ASKER_BYTES_MAX / BUDGET_QUESTIONS,
};

static const struct reply too_large = {.status = REPLY_FAILED};

struct shared {
    struct request request;
    struct knowledge *knowledge;
    struct network *network;
    struct fact *fact;
    struct list node, waits;
    unsigned failures; /* of the versions before it */
    bool resolving, failed;
};

/* A domain that waits for a shared exchange. */
struct wait {
    struct list node;
    struct wait *next;
    struct asker *asker;
};

static struct shared *shared_of(struct request *request)
{
    return CONTAINER_OF(request, struct shared, request);
}

void asker_release_knowledge(struct network *network, struct knowledge *knowledge)
{
    if (--knowledge->users)
        return;
    LIST_EACH (node, &knowledge->under_way)
        transport_cancel(network->transport, &CONTAINER_OF(node, struct shared, node)->request);
    knowledge_free(knowledge);
}

void asker_age_knowledge(struct knowledge *knowledge, int64_t now_ms, int64_t oldest_test_ms)
{
    const struct list *under_way = &knowledge->under_way;
    knowledge_age(knowledge, now_ms, oldest_test_ms,
                  list_empty(under_way)
                      ? UINT32_MAX
                      : CONTAINER_OF(under_way->next, struct shared, node)->fact->generation);
}

void shared_question_stop_waiting(struct asker *asker)
{
    for (struct wait *wait = asker->waits; wait; wait = wait->next)
        list_remove(&wait->node);
}

static bool fits(const struct knowledge *knowledge, const uint8_t *wire, size_t size)
{
    size_t most = reply_parsed_size_max(size);
    if (most <= SMALL_REPLY_BYTES || knowledge_has_room(knowledge, most))
        return true;
    size_t bytes = reply_parsed_size(wire, size);
    return bytes <= SMALL_REPLY_BYTES || knowledge_has_room(knowledge, bytes);
}

bool shared_question_accept(struct request *request, const uint8_t *wire, size_t size)
{
    struct knowledge *knowledge = shared_of(request)->knowledge;
    const struct reply *reply =
        fits(knowledge, wire, size) ? reply_parse(&knowledge->arena, wire, size) : &too_large;
    if (reply)
        request->exchange.reply = reply;
    return reply;
}

void shared_question_finish(struct request *request)
{
    struct shared *shared = shared_of(request);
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
        exchange->until_ms = now_ms + (reply->status == REPLY_FAILED ? 1
                                       : exchange->silence           ? UNSETTLED_HELD_MS
                                                                     : held_ms);
        shared->failed = !exchange->silence;
        shared->fact->valid.silence = exchange->silence;
        shared->fact->valid.until_ms = exchange->until_ms;
    }
    list_remove(&shared->node);
    if (shared->network->recording)
        recording_add_shared(shared->network->recording, exchange);
    while (!list_empty(&shared->waits))
        asker_complete(CONTAINER_OF(list_pop(&shared->waits), struct wait, node)->asker, exchange);
}

static struct shared *start_shared(struct asker *asker, const struct fact_key *key,
                                   const struct fact *newest, struct exchange exchange)
{
    struct knowledge *knowledge = asker->knowledge;
    struct shared *shared = arena_alloc(&knowledge->arena, sizeof *shared);
    *shared = (struct shared){.request = {exchange, .owner = shared, .domain = asker->number},
                              .knowledge = knowledge,
                              .network = asker->network};
    struct exchange *ours = &shared->request.exchange;
    ours->question.name = name_copy(&knowledge->arena, exchange.question.name);
    ours->shared = true;
    ours->from_ms =
        MIN_OF(newest ? knowledge_until_ms(knowledge, newest) : knowledge->complete_from_ms,
               asker->started_ms);
    ours->until_ms = INT64_MAX;
    const struct shared *before = newest ? newest->value : NULL;
    shared->failures = before && before->failed ? before->failures + 1 : 0;
    list_init(&shared->waits);
    if (!asker->network->replay) {
        list_push_back(&knowledge->under_way, &shared->node);
        transport_submit(asker->network->transport, &shared->request);
    } else if (!asker_replay(asker, &shared->request) || asker->started_ms < ours->from_ms ||
               asker->started_ms >= ours->until_ms) {
        ours->from_ms = asker->started_ms;
        ours->until_ms = asker->started_ms + 1;
    }
    struct validity valid = {ours->from_ms, ours->until_ms, UINT32_MAX, 0};
    shared->fact = knowledge_add(knowledge, key, valid, shared);
    ours->until_ms = shared->fact->valid.until_ms;
    return shared;
}

const struct reply *shared_question_ask(struct asker *asker, const struct address *address,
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
    validity_narrow(&asker->valid, shared->fact->valid);
    if (shared->request.exchange.reply == &too_large && !(flags & ASK_PEEK))
        asker_run_out_of_memory(asker);
    if (!shared->request.query)
        return shared->request.exchange.reply;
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
    return shared->request.exchange.reply;
}
