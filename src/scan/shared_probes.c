/* --share-probes: a few zones at an address are probed, and if they agree they stand for the rest.
 */
#include "scan/domain.h"

enum {
    VOTES_NEEDED = 3,
    RECHECK_EVERY = 128, /* zones; a server whose behaviour differs is then no longer shared */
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
    struct probe_verdict verdict;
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

/* Returns false where the domain must wait for the zones that are being probed. */
static bool join_ballot(struct asker *asker, struct probe_note *note)
{
    struct fact_key key;
    fact_key_set(&key, FACT_PROBE, &note->verdict.subject, sizeof note->verdict.subject, NAME_ROOT);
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
        note->verdict.value = ballot->verdict;
    } else {
        note->ballot = ballot;
        ballot->probing++;
    }
    return true;
}

static struct probe_note *note_for(struct domain *domain, const struct probe_subject *subject)
{
    for (struct probe_note *note = domain->probes; note; note = note->next)
        if (!memcmp(&note->verdict.subject, subject, sizeof *subject))
            return note;
    struct probe_note note = {.next = domain->probes, .verdict.subject = *subject};
    const struct exchange_source *replay = domain->asker.network->replay;
    if (replay && replay->find_verdict(replay->self, &note.verdict))
        note.state = TAKEN;
    else if (!replay && !join_ballot(&domain->asker, &note))
        return NULL;
    note.verdict.next = domain->verdicts_taken;
    domain->probes = arena_copy(&domain->asker.arena, &note, sizeof note);
    if (note.state == TAKEN)
        domain->verdicts_taken = &domain->probes->verdict;
    return domain->probes;
}

static void vote(struct engine *engine, struct probe_note *note, uint32_t verdict)
{
    struct ballot *ballot = note->ballot;
    note->state = PROBED;
    note->verdict.value = verdict;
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

    struct probe_subject subject = {server->address, (uint8_t)run->testcase, (uint8_t)variant};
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
    return note->verdict.value;
}
