/* Runs a domain's checks, with Basic as the gate of the rest, and gives them check.h. */
#include "scan/domain.h"

const struct check_area *const check_areas[] = {
    &basic_area,  &address_area,    &connectivity_area, &consistency_area, &delegation_area,
    &dnssec_area, &nameserver_area, &syntax_area,       &zone_area,        &zonesweep_area,
};

void run_begin(struct run *run, struct domain *domain, enum testcase testcase)
{
    const struct plan *plan = domain->job.plan;
    *run = (struct run){
        .check = {.zone = &domain->discovery.zone,
                  .input = domain->job.text,
                  .plan = plan,
                  .now_s = plan->now_s ? plan->now_s : domain->asker.started_ms / 1000,
                  .scratch = &domain->asker.network->scratch,
                  .kept = &domain->asker.arena,
                  .verifier = domain->engine->verifier,
                  .shares_probes = domain->engine->setup.settings->share_probes,
                  .earlier = domain->steady.earlier,
                  .steady = !domain->steady.whole,
                  .new_serial = domain->steady.new_serial},
        .domain = domain,
        .failed_before = domain->asker.failure,
        .testcase = testcase,
    };
}

static void tell(struct domain *domain, enum testcase testcase, const char *skipped)
{
    if (!domain->job.on_testcase || domain->cancelled || (!skipped && domain_silence(domain)))
        return;
    const struct testcase_state *state = &domain->testcases[testcase];
    struct buffer array = {0};
    buffer_add_char(&array, '[');
    buffer_add(&array, state->text, state->size);
    buffer_add_char(&array, ']');
    domain->job.on_testcase(domain->job.context, testcase, buffer_text(&array), array.size,
                            skipped);
    buffer_free(&array);
}

static void skip(struct domain *domain, enum testcase testcase, const char *reason)
{
    domain->testcases[testcase] = (struct testcase_state){reason, 0, TESTCASE_SKIPPED};
    tell(domain, testcase, reason);
}

void run_skip_rest(struct domain *domain, const char *reason)
{
    for (int i = 0; i < TESTCASE_COUNT; i++)
        if (domain->testcases[i].status == TESTCASE_OPEN)
            skip(domain, i, reason);
}

void run_take_back(struct domain *domain)
{
    for (int i = 0; i < TESTCASE_COUNT; i++)
        if (domain->testcases[i].status == TESTCASE_RAN)
            domain->testcases[i] =
                (struct testcase_state){domain->asker.failure, 0, TESTCASE_SKIPPED};
}

static void commit(struct run *run)
{
    struct domain *domain = run->domain;
    const struct buffer *messages = &domain->engine->messages;
    if (run->shared_probe)
        message_mark_shared(run);
    const char *text = arena_copy(&domain->asker.arena, messages->data, messages->size);
    domain->testcases[run->testcase] =
        (struct testcase_state){text, (uint32_t)messages->size, TESTCASE_RAN};
    domain->worst[run->testcase] = run->worst;
    findings_keep(run);
    for (size_t i = 0; i < COUNT_OF(run->seen); i++)
        domain->seen[i] |= run->seen[i];
    tell(domain, run->testcase, NULL);
}

static bool all_withheld(struct check *c)
{
    SERVERS_EACH (server, c->zone->del)
        if (!check_withheld(c, server))
            return false;
    return c->zone->del.count;
}

/* Why Basic keeps the other areas from running, or NULL. */
static const char *basic_gate(struct check *c)
{
    if (check_ran(c, TESTCASE_BASIC01) && !check_saw(c, TESTCASE_BASIC01, TAG_B01_CHILD_FOUND))
        return "zone does not exist";
    if (check_ran(c, TESTCASE_BASIC02) &&
        !check_saw(c, TESTCASE_BASIC02, TAG_B02_AUTH_RESPONSE_SOA))
        return "zone has no working name server";
    return NULL;
}

/* Why the case does not run whatever its own gate says, or NULL. */
static const char *common_gate(struct check *c, enum testcase testcase, bool private_only)
{
    if (testcase == TESTCASE_BASIC00)
        return NULL;
    if (!c->zone->name)
        return "name is not valid";
    bool basic = testcase <= TESTCASE_BASIC03;
    bool needs_no_server = testcase == TESTCASE_BASIC01 || testcase == TESTCASE_ADDRESS01 ||
                           (testcase >= TESTCASE_SYNTAX01 && testcase <= TESTCASE_SYNTAX04);
    if (c->plan->named[testcase] ||
        testcase == TESTCASE_ZONESWEEP02) /* it may say why none works */
        return NULL;
    if (private_only && !needs_no_server)
        return "every name server has a private address";
    return basic ? NULL : basic_gate(c);
}

/* Returns whether the case has ended. */
static bool run_entry(struct domain *domain, const struct check_entry *entry, bool private_only)
{
    struct run run;
    struct check *c = &run.check;
    run_begin(&run, domain, entry->testcase);
    domain->engine->messages.size = 0;
    run.skipped = common_gate(c, entry->testcase, private_only);
    if (!run.skipped && !c->waiting && entry->gate && !c->plan->named[entry->testcase])
        run.skipped = entry->gate(c);
    if (!run.skipped && !c->waiting)
        entry->run(c);
    /* A profile of release 1 gets our own cases unasked, and its recordings may lack their replies.
     */
    if (c->waiting && !strcmp(testcases[entry->testcase].area, "ZONESWEEP") &&
        !c->plan->named[entry->testcase] && check_unrecorded(c))
        run.skipped = SKIP_UNRECORDED;
    if (c->waiting)
        return false;
    if (run.skipped)
        skip(domain, entry->testcase, run.skipped);
    else
        commit(&run);
    return true;
}

/* Which lookups were made before the budget ran out depends on what other domains had asked. So
 * all cases run again, on the replies that are there, and those that need a lookup are skipped. */
static void start_over_without_lookups(struct domain *domain)
{
    domain->asker.budget.heeded = true;
    domain->asker.budget.caps = 1U << CAP_BUDGET;
    for (int i = 0; i < TESTCASE_COUNT; i++)
        if (domain->testcases[i].status != TESTCASE_UNSELECTED)
            domain->testcases[i] = (struct testcase_state){.status = TESTCASE_OPEN};
    memset(domain->worst, 0, sizeof domain->worst);
    memset(domain->seen, 0, sizeof domain->seen);
    domain->findings = NULL;
    domain->memos[MEMO_ZONESWEEP] = NULL;
}

/* Where no server was asked, a fault may still show, but the lack of one means nothing. */
static void conclude(struct domain *domain, bool private_only)
{
    struct asker *asker = &domain->asker;
    for (enum lookup_cap cap = 0; cap < LOOKUP_CAPS; cap++)
        if (asker->budget.caps & 1U << cap)
            domain_note_limit(domain, lookup_cap_name(cap));
    const struct zone_view *zone = &domain->discovery.zone;
    bool unasked = private_only || (zone->del_names.count && !asker->queries);
    for (int i = 0; i < TESTCASE_COUNT && unasked; i++)
        unasked = domain->worst[i] < LEVEL_ERROR;
    if (unasked && !asker->failure)
        asker->failure = private_only ? "no name server has an address that may be contacted"
                                      : "no name server has an address";
}

bool run_checks(struct domain *domain)
{
    const struct engine *engine = domain->engine;
    const struct lookup_budget *budget = &domain->asker.budget;
    if (budget_is_spent(budget) && !budget->heeded)
        start_over_without_lookups(domain);
    struct run run;
    run_begin(&run, domain, TESTCASE_BASIC00);
    bool private_only = all_withheld(&run.check), ended = true;
    for (size_t i = 0; i < engine->entry_count && !domain->cancelled; i++)
        if (domain->testcases[engine->entries[i]->testcase].status == TESTCASE_OPEN)
            ended &= run_entry(domain, engine->entries[i], private_only);
    if (budget_is_spent(budget) && !budget->heeded) {
        /* A replay comes to the lookups in another order, and so to some that were never made. */
        asker_forgive_unrecorded(&domain->asker);
        return false;
    }
    if (ended)
        conclude(domain, private_only);
    return ended;
}

/* check.h */

static struct asker *asker_of(struct check *c)
{
    return &run_of(c)->domain->asker;
}

static const struct reply *ask(struct check *c, const struct server *server,
                               struct question question, unsigned flags)
{
    const struct reply *reply = asker_ask(asker_of(c), &server->address, question, flags);
    c->waiting |= reply->status == REPLY_PENDING;
    return reply;
}

const struct reply *check_ask(struct check *c, const struct server *server,
                              struct question question)
{
    unsigned flags = question.form.type == TYPE_DS ? ASK_GATING : 0;
    if (question.form.type == TYPE_AXFR && ages_find(run_of(c)->domain, PROBLEM_OPEN_TRANSFER))
        flags = ASK_INSISTING;
    return ask(c, server, question, flags);
}

const struct reply *check_ask_shared(struct check *c, const struct server *server,
                                     struct question question)
{
    /* A test that stands alone has nobody to share with, and gives a dead address just one try. */
    const struct contact *contact = asker_contact(asker_of(c), &server->address);
    const struct net_limits *net = &asker_of(c)->network->settings->net;
    bool hopeless = contact->silent && !contact->answered && !net->tries && !net->puts_aside;
    const struct reply *reply = ask(c, server, question, hopeless ? 0 : ASK_SHARED);
    run_of(c)->domain->asked_shared = true;
    return reply;
}

const struct reply *check_peek(struct check *c, const struct server *server,
                               struct question question)
{
    struct asker *asker = asker_of(c);
    const struct reply *reply = asker_ask(asker, &server->address, question, ASK_PEEK);
    /* What only another domain has asked must not show in this one's record. */
    if (reply->status == REPLY_WITHHELD && run_of(c)->domain->asked_shared &&
        question.form.class == CLASS_CH && asker_contact(asker, &server->address)->answered)
        reply = asker_ask(asker, &server->address, question, ASK_PEEK | ASK_SHARED);
    return reply->status == REPLY_PENDING ? reply_without_content(REPLY_WITHHELD) : reply;
}

const struct address *check_other_source(struct check *c, const struct server *server,
                                         struct question question)
{
    ask(c, server, question, 0);
    return asker_other_source(asker_of(c), &server->address, &question);
}

static struct resolver *resolver_of(struct check *c)
{
    return &run_of(c)->domain->discovery.resolver;
}

static void note_lookup(struct check *c)
{
    const struct lookup_budget *budget = &asker_of(c)->budget;
    if (!budget_is_spent(budget))
        return;
    c->waiting |= !budget->heeded;
    check_skip(c, "the domain's lookups need too many queries");
}

struct lookup_mark run_begin_lookup(struct check *c)
{
    return (struct lookup_mark){resolver_of(c), asker_of(c)->misses};
}

void run_end_lookup(struct check *c, struct lookup_mark mark)
{
    c->waiting |= asker_of(c)->misses != mark.misses;
    note_lookup(c);
}

bool check_unrecorded(struct check *c)
{
    /* A replay has every reply at once, so the run waits for nothing else. */
    if (!c->waiting || run_of(c)->failed_before || !asker_forgive_unrecorded(asker_of(c)))
        return false;
    c->waiting = false;
    return true;
}

const struct lookup *check_lookup(struct check *c, const dname *name, uint16_t type)
{
    const struct lookup *lookup = resolver_lookup(resolver_of(c), name, type);
    c->waiting |= lookup->reply->status == REPLY_PENDING;
    note_lookup(c);
    return lookup;
}

struct servers check_addresses(struct check *c, const dname *name)
{
    struct lookup_mark mark = run_begin_lookup(c);
    const struct host *host = resolver_host(mark.resolver, name);
    run_end_lookup(c, mark);
    return host->servers;
}

const struct origin *check_origin(struct check *c, const struct address *address)
{
    static const struct origin unavailable = {.status = ORIGIN_UNAVAILABLE};
    struct asker *asker = asker_of(c);
    /* In a replay, a test case must still be charged for it: see run_checks. */
    bool to_be_charged = asker->network->replay && run_of(c)->testcase != TESTCASE_BASIC00;
    if (asker->failure && !asker->network->asn_db && !to_be_charged)
        return &unavailable;
    uint64_t misses = asker->misses;
    unsigned caps = asker->budget.caps;
    const struct origin *origin = resolver_origin(resolver_of(c), address);
    /* The record asks too, when its `limits` have been written. */
    c->waiting |= asker->misses != misses || asker->budget.caps != caps;
    if (!asker->network->asn_db && asker->plan->asn_zone)
        note_lookup(c);
    return origin;
}

bool check_withheld(struct check *c, const struct server *server)
{
    return asker_contact(asker_of(c), &server->address)->withheld;
}

bool check_skips(struct check *c, const struct server *server, uint16_t type)
{
    enum withheld withheld = asker_contact(asker_of(c), &server->address)->withheld;
    enum tag tag = server->address.family == FAMILY_IPV4 ? TAG_IPV4_DISABLED : TAG_IPV6_DISABLED;
    if (withheld == WITHHELD_FAMILY && catalogue_index(run_of(c)->testcase, tag) >= 0)
        REPORT(c, tag, arg_server("ns", server), arg_type("rrtype", type));
    return withheld;
}

void **check_memo(struct check *c, enum memo memo)
{
    return &run_of(c)->domain->memos[memo];
}

void check_reached_limit(struct check *c, const char *name)
{
    domain_note_limit(run_of(c)->domain, name);
}

bool check_ran(struct check *c, enum testcase testcase)
{
    const struct testcase_state *state = &run_of(c)->domain->testcases[testcase];
    c->waiting |= state->status == TESTCASE_OPEN;
    return state->status == TESTCASE_RAN;
}

bool check_saw(struct check *c, enum testcase testcase, enum tag tag)
{
    int row = catalogue_index(testcase, tag);
    return check_ran(c, testcase) && row >= 0 && run_of(c)->domain->seen[row / 64] >> row % 64 & 1;
}

void check_skip(struct check *c, const char *reason)
{
    run_of(c)->skipped = reason;
}
