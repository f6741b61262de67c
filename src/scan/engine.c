/* The engine's set-up, and the turn of its loop: timers, domains whose round is complete, new
 * domains, and then everything that was asked goes out together. */
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

#include "base/random.h"
#include "dns/dnssec/verify.h"
#include "net/socket_link.h"
#include "resolve/asn_db.h"
#include "scan/domain.h"

enum {
    BUSY_FROM_DOMAINS = 16,
    TURN_DOMAINS_MAX = 128, /* advanced in one turn, so that the sockets are read often */
    GATING_QUEUED_MIN = 8,
};

static void end_domain(struct engine *engine, struct domain *domain)
{
    domain_free(domain);
    engine->active--;
    concurrency_note_done(&engine->concurrency);
}

static void queue(struct domain *domain)
{
    if (!list_linked(&domain->asker.node))
        list_push_back(&domain->engine->network.run_queue, &domain->asker.node);
}

static void stop(struct domain *domain, const char *why)
{
    if (!domain->asker.failure)
        domain->asker.failure = why;
    queue(domain);
}

static void watch_time_and_network(struct engine *engine, int64_t now_us)
{
    const char *failure = transport_failure(engine->network.transport);
    LIST_EACH (node, &engine->domains) {
        struct domain *domain = CONTAINER_OF(node, struct domain, node);
        if (failure) {
            stop(domain, failure);
        } else if (domain->deadline_us <= now_us) {
            domain_note_limit(domain, "time");
            stop(domain, "the test took too long");
        } else {
            break;
        }
    }
    if (failure && !engine->failure_told && engine->setup.on_network_failed)
        engine->setup.on_network_failed(engine->setup.context, failure);
    engine->failure_told = failure;
}

static void advance_domains(struct engine *engine)
{
    struct list *run_queue = &engine->network.run_queue;
    for (int i = 0; i < TURN_DOMAINS_MAX && !list_empty(run_queue); i++) {
        struct domain *domain = CONTAINER_OF(list_pop(run_queue), struct domain, asker.node);
        if (domain_advance(domain))
            end_domain(engine, domain);
    }
}

static void turn(void *self)
{
    struct engine *engine = self;
    struct link *link = engine->network.link;
    struct transport *transport = engine->network.transport;
    int64_t now_us = link->ops->now_us(link);
    transport_expire(transport);
    watch_time_and_network(engine, now_us);
    concurrency_adjust(&engine->concurrency, transport_congestion(transport), engine->active,
                       now_us);
    advance_domains(engine);
    watch_time_and_network(engine, now_us); /* a domain may just have found a failure */
    if (engine->setup.on_turn)
        engine->setup.on_turn(engine->setup.context);
    advance_domains(engine);
    int64_t next_us = transport_flush(transport);
    link->busy = engine->active >= BUSY_FROM_DOMAINS && list_empty(&engine->network.run_queue);
    if (!list_empty(&engine->domains))
        next_us =
            MIN_OF(next_us, CONTAINER_OF(engine->domains.next, struct domain, node)->deadline_us);
    link->ops->wake_at(link, list_empty(&engine->network.run_queue) ? next_us : now_us);
}

static bool connect_network(struct engine *engine, struct error *error)
{
    const struct settings *settings = engine->setup.settings;
    struct link *link = engine->setup.link;
    if (!link)
        link = socket_link_new(engine->setup.base, &settings->net, error);
    if (!link)
        return false;
    struct servers roots = {0};
    SERVERS_EACH (root, settings->roots)
        if (!settings->plan.family_off[root->address.family] &&
            !settings_withhold(settings, &root->address))
            servers_add(&engine->arena, &roots, root);
    link->on_turn = turn;
    link->turn_context = engine;
    engine->network.link = link;
    engine->network.transport = transport_new(link, &settings->net, roots, &asker_transport_user);
    return true;
}

int64_t engine_wall_ms(const struct engine *engine)
{
    struct link *link = engine->network.link;
    return link ? link->ops->wall_ms(link) : 1000 * (int64_t)time(NULL);
}

bool engine_can_start(const struct settings *settings, struct error *error)
{
    struct asn_db *db = settings->asn_db ? asn_db_open(settings->asn_db, error) : NULL;
    if (db)
        asn_db_close(db);
    return db || !settings->asn_db;
}

struct engine *engine_new(const struct engine_setup *setup, struct error *error)
{
    struct engine *engine = xcalloc(1, sizeof *engine);
    const struct settings *settings = setup->settings;
    engine->setup = *setup;
    engine->network = (struct network){.settings = settings,
                                       .replay = setup->replay,
                                       .recording = setup->recording,
                                       .parent = setup->parent,
                                       .scratch.pool = &engine->pool};
    list_init(&engine->network.run_queue);
    list_init(&engine->network.spare_requests);
    list_init(&engine->domains);
    list_init(&engine->napping);
    concurrency_init(&engine->concurrency, &settings->net);
    for (size_t i = 0; i < COUNT_OF(check_areas); i++)
        for (size_t j = 0; j < check_areas[i]->count; j++)
            engine->entries[engine->entry_count++] = &check_areas[i]->entries[j];
    engine->verifier = verifier_new();
    engine->operators = setup->operators ? setup->operators : operators_new(settings);
    engine->knowledge = knowledge_new(0);
    if (settings->asn_db)
        engine->network.asn_db = engine->asn_db = asn_db_open(settings->asn_db, error);
    if ((settings->asn_db && !engine->asn_db) ||
        (!setup->replay && !connect_network(engine, error))) {
        engine_free(engine);
        return NULL;
    }
    engine->knowledge->now_ms = engine->knowledge->opened_ms = engine_wall_ms(engine);
    engine->knowledge->complete_from_ms = engine->knowledge->now_ms;
    if (!*engine->setup.identity.id)
        scan_identity_make_up(&engine->setup.identity, engine_wall_ms(engine) / 1000);
    engine->started_s = scan_identity_started_s(&engine->setup.identity);
    return engine;
}

void engine_free(struct engine *engine)
{
    if (!engine)
        return;
    LIST_EACH (node, &engine->domains)
        domain_free(CONTAINER_OF(node, struct domain, node));
    asker_release_knowledge(&engine->network, engine->knowledge);
    if (engine->network.transport)
        transport_free(engine->network.transport);
    if (engine->network.link && !engine->setup.link)
        engine->network.link->ops->free(engine->network.link);
    if (engine->asn_db)
        asn_db_close(engine->asn_db);
    if (!engine->setup.operators)
        operators_free(engine->operators);
    verifier_free(engine->verifier);
    buffer_free(&engine->messages);
    buffer_free(&engine->record);
    arena_free(&engine->arena);
    arena_free(&engine->network.requests);
    arena_free(&engine->network.scratch);
    arena_pool_free(&engine->pool);
    free(engine);
}

static struct domain *start(struct engine *engine, const struct job *job, int64_t started_ms)
{
    const struct list *oldest = engine->domains.next;
    if (!engine->network.replay)
        asker_age_knowledge(engine->knowledge, started_ms,
                            list_empty(&engine->domains)
                                ? started_ms
                                : CONTAINER_OF(oldest, struct domain, node)->asker.started_ms);
    struct domain *domain = domain_new(engine, job, started_ms);
    list_push_back(&engine->domains, &domain->node);
    engine->active++;
    return domain;
}

struct domain *engine_submit(struct engine *engine, const struct job *job)
{
    struct link *link = engine->network.link;
    struct domain *domain = start(engine, job, engine_wall_ms(engine));
    domain->deadline_us =
        link->ops->now_us(link) + (engine->setup.deadline_ms ? engine->setup.deadline_ms
                                                             : INT64_C(1000) * DOMAIN_TIME_MAX_S) *
                                      1000;
    queue(domain);
    engine_wake(engine);
    return domain;
}

void engine_cancel(struct engine *engine, struct domain *domain)
{
    domain->cancelled = true;
    domain->asker.on_exchange = NULL;
    queue(domain);
    engine_wake(engine);
}

void engine_replay(struct engine *engine, const struct job *job, int64_t started_ms)
{
    struct domain *domain = start(engine, job, started_ms);
    domain_advance(domain);
    end_domain(engine, domain);
}

bool engine_has_room(const struct engine *engine)
{
    const struct net_limits *limits = &engine->setup.settings->net;
    struct congestion congestion = transport_congestion(engine->network.transport);
    /* About a second of the parent's work may wait. More would delay the domains of the busiest
     * operator, which decide how long the scan takes. */
    double gating_max = MAX_OF(4 * limits->server_rate / limits->shards, GATING_QUEUED_MIN);
    if (limits->server_rate > 0 && (double)congestion.gating_queued > gating_max)
        return false;
    return (double)engine->active + 1 <= engine->concurrency.size && !congestion.rate_bound &&
           !congestion.outage && !transport_failure(engine->network.transport);
}

void engine_give_up(struct engine *engine, const char *why)
{
    transport_fail(engine->network.transport, why);
    engine_wake(engine);
}

struct transport *engine_transport(const struct engine *engine)
{
    return engine->network.transport;
}

int64_t engine_now_us(const struct engine *engine)
{
    return engine->network.link->ops->now_us(engine->network.link);
}

void engine_wake(struct engine *engine)
{
    struct link *link = engine->network.link;
    if (link)
        link->ops->wake_at(link, 0);
}

size_t engine_active(const struct engine *engine)
{
    return engine->active;
}

const struct net_counters *engine_counters(const struct engine *engine)
{
    static const struct net_counters none = {0};
    return engine->network.transport ? transport_counters(engine->network.transport) : &none;
}

const struct scan_identity *engine_identity(const struct engine *engine)
{
    return &engine->setup.identity;
}
