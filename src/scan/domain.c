/* The stages of a domain's test. */
#include "scan/domain.h"

#include <stdlib.h>

#include "recording/recording.h"
#include "resolve/parent_reach.h"

/* A run that asked nothing new and still waits has met an address with no route. */
enum {
    RUNS_WITHOUT_WAITING_MAX = 1000
};

static struct servers copy_servers(struct arena *arena, struct servers from)
{
    struct servers copy = {0};
    SERVERS_EACH (server, from)
        servers_add(arena, &copy, server_new(arena, server->name, &server->address));
    return copy;
}

static const struct delegation *copy_delegation(struct arena *arena, const struct delegation *from)
{
    struct delegation *copy = arena_zero(arena, sizeof *copy);
    NAMES_EACH (name, from->names)
        names_add(arena, &copy->names, name_copy(arena, name));
    copy->glue = copy_servers(arena, from->glue);
    struct rr *ds = arena_copy(arena, from->ds.at, from->ds.count * sizeof *ds);
    for (size_t i = 0; i < from->ds.count; i++) {
        ds[i].owner = name_copy(arena, ds[i].owner);
        ds[i].rdata = arena_copy(arena, ds[i].rdata, ds[i].size);
    }
    copy->ds = (struct section){ds, from->ds.count};
    return copy;
}

/* Shared facts are true only for the DNS as it is, seen through the scan's own plan. In a replay,
 * the recording decides which version of a shared reply each domain saw. */
static bool needs_own_knowledge(const struct engine *engine, const struct job *job)
{
    const struct plan *common = &engine->setup.settings->plan;
    return job->fresh || engine->network.replay || (job->given && job->given->names.count) ||
           job->plan->asn_zone != common->asn_zone ||
           memcmp(job->plan->family_off, common->family_off, sizeof common->family_off) != 0;
}

/* Begins the test, or begins it again with the replies that it has. */
static void start_from_top(struct domain *domain)
{
    const struct job *job = &domain->job;
    discovery_init(&domain->discovery, &domain->asker, job->name, job->given);
    domain->stage = job->name ? STAGE_FIND_DELEGATION : STAGE_RUN_CHECKS;
    for (int i = 0; i < TESTCASE_COUNT; i++)
        domain->testcases[i] = (struct testcase_state){
            .status = job->plan->selected[i] ? TESTCASE_OPEN : TESTCASE_UNSELECTED};
    memset(domain->worst, 0, sizeof domain->worst);
    memset(domain->seen, 0, sizeof domain->seen);
    domain->findings = NULL;
    memset(domain->memos, 0, sizeof domain->memos);
    domain->limit_count = 0;
    domain->survey = (struct survey){0};
}

struct domain *domain_new(struct engine *engine, const struct job *job, int64_t started_ms)
{
    struct domain *domain = xcalloc(1, sizeof *domain);
    domain->engine = engine;
    domain->job = *job;
    struct job *own = &domain->job;
    if (!own->plan)
        own->plan = &engine->setup.settings->plan;

    struct knowledge *fresh = needs_own_knowledge(engine, own) ? knowledge_new(started_ms) : NULL;
    struct asker *asker = &domain->asker;
    asker_init(asker, &engine->network, fresh ? fresh : engine->knowledge, own->plan, &engine->pool,
               started_ms);
    if (fresh)
        asker_release_knowledge(&engine->network, fresh);
    asker->on_exchange = job->on_exchange;
    asker->context = job->context;

    char text[NAME_TEXT_SIZE];
    if (job->name) {
        own->name = name_copy(&asker->arena, job->name);
        own->text = arena_text(&asker->arena, text, name_to_text(job->name, text));
    } else {
        own->text = arena_text(&asker->arena, job->text, strlen(job->text));
    }
    own->given = job->given ? copy_delegation(&asker->arena, job->given) : NULL;
    start_from_top(domain);
    steady_begin(domain);
    return domain;
}

void domain_free(struct domain *domain)
{
    probes_abandon(domain);
    list_remove(&domain->node);
    list_remove(&domain->nap_node);
    asker_free(&domain->asker);
    free(domain);
}

void domain_note_limit(struct domain *domain, const char *name)
{
    for (size_t i = 0; i < domain->limit_count; i++)
        if (!strcmp(domain->limits[i], name))
            return;
    if (domain->limit_count < DOMAIN_LIMITS_MAX)
        domain->limits[domain->limit_count++] = name;
}

/* The DS records of the first parent server that has any. False while that is pending. */
static bool fetch_ds(struct domain *domain, struct section *ds)
{
    const struct zone_view *zone = &domain->discovery.zone;
    uint64_t misses = domain->asker.misses;
    SERVERS_EACH (server, zone->parent_ips) {
        const struct reply *reply =
            asker_ask(&domain->asker, &server->address, question_dnssec(zone->name, TYPE_DS), 0);
        if (ds->count || !reply_authoritative(reply))
            continue;
        struct rr *records =
            arena_alloc(&domain->asker.network->scratch, reply->answer.count * sizeof *records);
        ds->at = records;
        RR_EACH (rr, reply->answer, zone->name, TYPE_DS)
            records[ds->count++] = *rr;
    }
    return domain->asker.misses == misses;
}

static bool offer_delegation(struct domain *domain)
{
    const struct zone_view *zone = &domain->discovery.zone;
    struct delegation found = {zone->del_names, zone->del, zone->given_ds};
    if (domain->offered)
        return true;
    if (domain->job.want_ds && !fetch_ds(domain, &found.ds))
        return false;
    struct dns_operator *op = domain_assign_servers(domain);
    if (domain->job.on_delegation && !domain->job.on_delegation(domain->job.context, &found, op))
        domain->cancelled = true;
    return domain->offered = true;
}

/* A domain whose every server is kept from us by our own options or network was not tested. */
static const char *hindrance_of(struct domain *domain)
{
    bool by_us = false;
    SERVERS_EACH (server, domain->discovery.zone.del) {
        enum withheld withheld = asker_contact(&domain->asker, &server->address)->withheld;
        if (!withheld)
            return domain->discovery.hindrance;
        by_us |= withheld != WITHHELD_PRIVATE;
    }
    return by_us ? "no name server of the domain may be contacted" : domain->discovery.hindrance;
}

/* False while that is pending, or if the test fails for it. */
static bool parent_is_reached(struct domain *domain)
{
    enum parent_reach reach = parent_reach(&domain->asker, domain->discovery.walk);
    if ((reach == PARENT_UNREACHABLE || reach == PARENT_WAS_AWAY) && !domain->asker.failure) {
        domain->asker.failure = "the parent's servers did not answer us";
        domain->parent_unreachable = reach == PARENT_UNREACHABLE;
    }
    return reach == PARENT_REACHED;
}

bool domain_start_again(struct domain *domain)
{
    start_from_top(domain);
    return false;
}

/* Returns whether the checks have all ended. */
static bool step(struct domain *domain)
{
    if (domain->stage == STAGE_FIND_DELEGATION) {
        if (!discover_delegation(&domain->discovery) || !offer_delegation(domain) ||
            domain->cancelled)
            return false;
        if (!steady_delegation_holds(domain))
            return domain_start_again(domain);
        steady_ask_ahead(domain);
        domain->stage = STAGE_FIND_ZONE;
    }
    if (domain->stage == STAGE_FIND_ZONE) {
        if (!discover_zone(&domain->discovery) || !parent_is_reached(domain))
            return false;
        if (!steady_servers_agree(domain))
            return domain_start_again(domain);
        if (!domain->asker.failure)
            domain->asker.failure = hindrance_of(domain);
        domain->stage = STAGE_RUN_CHECKS;
    }
    /* While the survey waits, its lookups must not count against the test cases. */
    bool surveying = domain->stage == STAGE_SURVEY && !domain->survey.text;
    if (domain->asker.failure ||
        (!surveying && (!run_checks(domain) || !parent_is_reached(domain))))
        return false;
    if (domain->stage == STAGE_RUN_CHECKS && !steady_answers_hold(domain))
        return domain_start_again(domain);
    if (!domain->job.plan->survey)
        return true;
    domain->stage = STAGE_SURVEY;
    return survey_advance(domain);
}

static void save_exchanges(struct domain *domain)
{
    struct recorded_domain recorded = {domain->job.text, domain->asker.started_ms,
                                       domain->job.given, .verdicts = domain->verdicts_taken,
                                       .operator_name = domain->operator_name};
    const struct zone_view *zone = &domain->discovery.zone;
    const struct delegation from_input = {zone->del_names, zone->glue, zone->given_ds};
    if (zone->source == PARENT_INPUT)
        recorded.given = &from_input;
    recorded.exchanges = asker_exchanges(&domain->asker, &recorded.exchange_count);
    recording_add_domain(domain->asker.network->recording, &recorded);
}

/* Hands the domain back to be tested again, or else takes back all that it has found. */
static bool is_put_aside(struct domain *domain, uint32_t silence, struct job_result *result)
{
    struct transport *transport = domain->engine->network.transport;
    const char *stopped = transport_failure(transport);
    if (transport_silence(transport, silence).state == SILENCE_LOST)
        result->lost = silence;
    else if (!stopped && domain->job.on_silence &&
             domain->job.on_silence(domain->job.context, silence))
        return true;
    if (stopped)
        domain->asker.failure = stopped;
    else if (!domain->parent_unreachable)
        domain->asker.failure =
            result->lost ? "a server fell silent, and did not come back within --patience"
                         : "its servers kept falling silent";
    run_take_back(domain);
    return false;
}

static bool finish(struct domain *domain)
{
    struct engine *engine = domain->engine;
    struct job_result result = {.parent_unreachable = domain->parent_unreachable,
                                .whole = domain->steady.whole};
    uint32_t silence = domain_silence(domain);
    if (silence && is_put_aside(domain, silence, &result))
        return true;
    if (domain->asker.limit)
        domain_note_limit(domain, domain->asker.limit);
    if (domain->asker.failure && parent_in_doubt(&domain->asker, domain->discovery.walk))
        run_take_back(domain);
    if (domain->asker.failure)
        run_skip_rest(domain, domain->asker.failure);
    struct dns_operator *op = domain_name_operator(domain);
    /* The record's facts may need lookups of their own. */
    if (!record_write(domain, &result) || domain_silence(domain) != silence)
        return false;
    domain_note_load(domain, op);
    result.queries = domain->asker.queries - domain->asker.spared;
    if (engine->network.recording)
        save_exchanges(domain);
    result.record = engine->record.data;
    result.record_size = engine->record.size;
    if (!domain->cancelled)
        domain->job.on_done(domain->job.context, &result);
    return true;
}

bool domain_advance(struct domain *domain)
{
    struct asker *asker = &domain->asker;
    bool ended = false;
    list_remove(&domain->nap_node);
    verifier_use_log(domain->engine->verifier, &domain->steady.signatures);
    for (int runs = 1; !ended && !domain->cancelled; runs++) {
        bool checked = !asker->failure && step(domain);
        if (runs == RUNS_WITHOUT_WAITING_MAX && !asker->failure)
            asker->failure = "a test case did not come to an end";
        if (!domain->cancelled && (checked || asker->failure))
            ended = finish(domain);
        arena_free(&asker->network->scratch);
        if (!asker->failure && (asker->pending || list_linked(&domain->nap_node)))
            break;
    }
    verifier_use_log(domain->engine->verifier, NULL);
    return ended || domain->cancelled;
}
