/* --share-probes: a few zones at an address are probed, and if they agree they stand for the rest.
 */
#include "scan/domain.h"

enum {
    VOTES_NEEDED = 3,
    RECHECK_EVERY = 128, /* zones; a server whose behaviour differs is then no longer shared */
    /* In a recording, a verdict that was taken from others is an unanswered question of this
     * class. Its name is the test case's, its type the variant, its round trip the verdict. */
    CLASS_VERDICT = 0xff00,
};

/* What the zones at one address have shown. */
struct ballot {
    uint32_t verdict;
    unsigned votes, probing, uses;
    bool split;
};

/* What one domain has done about one ballot. */
struct probe_note {
    struct probe_note *next;
    struct ballot *ballot;
    struct subject {
        struct address address;
        uint8_t testcase, variant;
    } subject;
    uint32_t verdict;
    enum {
        PROBING,
        PROBED,
        TAKEN
    } state;
};

static void wake_napping(struct engine *engine)
{
    while (!list_empty(&engine->napping)) {
        struct asker *asker =
            &CONTAINER_OF(list_pop(&engine->napping), struct domain, nap_node)->asker;
        if (!asker->pending && !list_linked(&asker->node))
            list_push_back(&engine->network.run_queue, &asker->node);
    }
}

void probes_abandon(struct domain *domain)
{
    list_remove(&domain->nap_node);
    for (const struct probe_note *note = domain->probes; note; note = note->next) {
        if (note->state == PROBING && note->ballot) {
            note->ballot->probing--;
            wake_napping(domain->engine);
        }
    }
}

static struct question verdict_question(struct arena *arena, const struct subject *subject)
{
    dname name[NAME_SIZE_MAX];
    name_from_text(testcases[subject->testcase].name, name);
    return (struct question){name_copy(arena, name),
                             {.type = subject->variant, .class = CLASS_VERDICT}};
}

const struct exchange **probes_as_exchanges(struct domain *domain,
                                            const struct exchange **exchanges, size_t *count)
{
    struct arena *scratch = &domain->asker.network->scratch;
    size_t more = 0;
    for (const struct probe_note *note = domain->probes; note; note = note->next)
        more += note->state == TAKEN;
    const struct exchange **all = arena_alloc(scratch, (*count + more) * sizeof(void *));
    memcpy(all, exchanges, *count * sizeof(void *));
    for (const struct probe_note *note = domain->probes; note; note = note->next) {
        if (note->state != TAKEN)
            continue;
        struct exchange verdict = {verdict_question(scratch, &note->subject),
                                   reply_without_content(REPLY_SILENT), .rtt_us = note->verdict,
                                   .address = note->subject.address};
        all[(*count)++] = arena_copy(scratch, &verdict, sizeof verdict);
    }
    return all;
}

static void take_from_recording(struct asker *asker, struct probe_note *note)
{
    const struct exchange_source *source = asker->network->replay;
    struct question question = verdict_question(&asker->network->scratch, &note->subject);
    const struct exchange *found =
        source->find(source->self, &note->subject.address, &question, false, asker->started_ms);
    if (found) {
        note->state = TAKEN;
        note->verdict = found->rtt_us;
    }
}

/* Returns false where the domain must wait for the zones that are being probed. */
static bool join_ballot(struct asker *asker, struct probe_note *note)
{
    struct fact_key key;
    fact_key_set(&key, FACT_PROBE, &note->subject, sizeof note->subject, NAME_ROOT);
    struct ballot *ballot = asker_recall(asker, &key);
    if (!ballot) {
        ballot = arena_zero(&asker->knowledge->arena, sizeof *ballot);
        knowledge_add(asker->knowledge, &key, VALID_ALWAYS, ballot);
    }
    bool settled = ballot->votes >= VOTES_NEEDED;
    if (!ballot->split && !settled && ballot->votes + ballot->probing >= VOTES_NEEDED)
        return false;
    if (!ballot->split && settled && ++ballot->uses % RECHECK_EVERY) {
        note->state = TAKEN;
        note->verdict = ballot->verdict;
    } else {
        note->ballot = ballot;
        ballot->probing++;
    }
    return true;
}

static struct probe_note *note_for(struct domain *domain, const struct subject *subject)
{
    for (struct probe_note *note = domain->probes; note; note = note->next)
        if (!memcmp(&note->subject, subject, sizeof *subject))
            return note;
    struct probe_note note = {.next = domain->probes, .subject = *subject};
    if (domain->asker.network->replay)
        take_from_recording(&domain->asker, &note);
    else if (!join_ballot(&domain->asker, &note))
        return NULL;
    return domain->probes = arena_copy(&domain->asker.arena, &note, sizeof note);
}

static void vote(struct engine *engine, struct probe_note *note, uint32_t verdict)
{
    struct ballot *ballot = note->ballot;
    note->state = PROBED;
    note->verdict = verdict;
    if (!ballot)
        return;
    ballot->probing--;
    ballot->split |= ballot->votes && ballot->verdict != verdict;
    ballot->verdict = verdict;
    if (++ballot->votes == VOTES_NEEDED || (ballot->split && ballot->votes < VOTES_NEEDED))
        wake_napping(engine);
}

uint32_t check_probe(struct check *c, const struct server *server, unsigned variant,
                     uint32_t (*probe)(struct check *c, const struct server *server))
{
    struct run *run = run_of(c);
    struct domain *domain = run->domain;
    /* How a server treats a zone that it does not have says nothing of its other zones. */
    if (!c->shares_probes ||
        !reply_has_soa_of(check_peek(c, server, question_dns(c->zone->name, TYPE_SOA)),
                          c->zone->name))
        return probe(c, server);

    struct subject subject = {server->address, (uint8_t)run->testcase, (uint8_t)variant};
    struct probe_note *note = note_for(domain, &subject);
    if (!note) {
        if (!list_linked(&domain->nap_node))
            list_push_back(&domain->engine->napping, &domain->nap_node);
        c->waiting = true;
        return 0;
    }
    if (note->state == PROBING) {
        bool was_waiting = c->waiting;
        c->waiting = false;
        uint32_t verdict = probe(c, server);
        if (!c->waiting)
            vote(domain->engine, note, verdict);
        c->waiting |= was_waiting;
    }
    run->shared_probe |= note->state == TAKEN;
    return note->verdict;
}
