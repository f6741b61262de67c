/* Compares the two snapshots of a domain. */
#include "diff/change.h"

#include <stdlib.h>

struct comparison {
    struct change *change;
    const struct change_rules *rules;
    struct arena *arena;
    const struct snapshot *snapshots; /* by side */
};

const char *verdict_text(enum verdict verdict)
{
    static const char *const names[] = {"broken", "repaired", "other", "new", "gone"};
    return names[verdict];
}

const char *denial_kind_text(enum denial_kind denial)
{
    static const char *const names[] = {NULL, "nsec", "nsec3"};
    return names[denial];
}

/* Keeps the list sorted, and without repeats. */
static void list_add(struct arena *arena, struct text_list *list, const char *text)
{
    size_t place = list->count;
    while (place && strcmp(list->items[place - 1], text) > 0)
        place--;
    if (place && !strcmp(list->items[place - 1], text))
        return;
    list->items = arena_extend(arena, list->items, list->count, sizeof *list->items);
    memmove(list->items + place + 1, list->items + place,
            (list->count++ - place) * sizeof *list->items);
    list->items[place] = text;
}

/* Release 1 lists no test cases where it ran all of them, and had none of our own. */
static enum case_state state_of(const struct standing *standing, int case_id)
{
    bool own = case_id < TESTCASE_COUNT && !strcmp(testcases[case_id].area, "ZONESWEEP");
    return own && !standing->diagnosed ? CASE_NOT_SELECTED : standing->cases[case_id];
}

bool standing_covers(const struct standing *b, const struct standing *a, enum case_state state)
{
    for (int i = 0; i < CASES_MAX; i++)
        if (state_of(a, i) >= state && state_of(b, i) < state)
            return false;
    return true;
}

/* Whether a fault that the test case finds in NEW is a new one. After a skip it is so only if the
 * domain itself has changed, as by being signed; zone transfers are skipped to spare the server. */
static bool was_looked_for(const struct change *change, int case_id)
{
    const struct standing *old = change->sides[SIDE_OLD].standing;
    const struct standing *new = change->sides[SIDE_NEW].standing;
    if (state_of(old, case_id) != CASE_SKIPPED)
        return state_of(old, case_id) == CASE_RAN;
    return case_id != TESTCASE_NAMESERVER03 &&
           (change->dnssec_differs || change->resolves_differs || change->security_differs ||
            (!change->by_problems && old->outcome != new->outcome));
}

/* Takes a finding that only `side` has, if the other scan would have shown it. */
static void take_finding(struct comparison *c, enum side side, const struct kept_finding *finding)
{
    const struct kind *kind = c->rules->vocabulary->kinds[finding->kind];
    const struct standing *other = c->change->sides[!side].standing;
    struct change_side *own = &c->change->sides[side];
    if (finding->level < c->rules->lowest || (other && finding->level < other->level))
        return;
    if (other && side == SIDE_OLD && state_of(other, kind->case_id) != CASE_RAN) {
        list_add(c->arena, &c->change->untested, kind->tag);
        return;
    }
    if (other && side == SIDE_NEW && !was_looked_for(c->change, kind->case_id))
        return;
    list_add(c->arena, &own->tags, kind->tag);
    if (!own->worst || finding->level > own->worst_level) {
        own->worst = kind;
        own->worst_level = finding->level;
    }
    if (finding->server) {
        struct at_fault at_fault = {.server = &c->snapshots[side].servers[finding->server - 1]};
        memcpy(at_fault.shared, finding->shared, sizeof at_fault.shared);
        at_fault_merge(&own->at_fault, &at_fault);
    }
}

static void compare_findings(struct comparison *c, const struct domain_pair *pair)
{
    static const struct kept_finding none = {.kind = KINDS_MAX};
    const struct kept_finding *old = pair->sides[SIDE_OLD].findings;
    const struct kept_finding *new = pair->sides[SIDE_NEW].findings;
    old = old ? old : &none;
    new = new ? new : &none;
    while (old->kind < KINDS_MAX || new->kind < KINDS_MAX) {
        if (old->kind < new->kind) {
            take_finding(c, SIDE_OLD, old++);
        } else if (new->kind < old->kind) {
            take_finding(c, SIDE_NEW, new ++);
        } else {
            old++;
            new ++;
        }
    }
}

/* Whether the other scan would have shown a problem that only `side` has. */
static bool would_show(const struct comparison *c, enum side side,
                       const struct kept_problem *problem)
{
    const struct standing *own = c->change->sides[side].standing;
    const struct standing *other = c->change->sides[!side].standing;
    bool has_cases = false;
    if ((problem->harm == HARM_FLAWED && problem->level < c->rules->lowest) ||
        standing_is_blind_to(other, problem))
        return false;
    for (int i = 0; i < CASES_MAX; i++) {
        if (!(problem->cases.bits[i / 64] >> i % 64 & 1) || own->cases[i] != CASE_RAN)
            continue;
        has_cases = true;
        if (side == SIDE_NEW ? was_looked_for(c->change, i) : other->cases[i] == CASE_RAN)
            return true;
    }
    if (!standing_covers(other, own, CASE_SKIPPED) ||
        (side == SIDE_OLD && other->resolves == RESOLVES_NO))
        return false;
    /* What harms users shows in the status, whichever test cases had a reason to be skipped. */
    return !has_cases || problem->harm >= HARM_DEGRADED;
}

static bool has_problem(const struct snapshot *snapshot, const struct kept_problem *problem)
{
    for (size_t i = 0; i < snapshot->problem_count; i++)
        if (snapshot->problems[i].harm == problem->harm &&
            !strcmp(snapshot->problems[i].kind, problem->kind))
            return true;
    return false;
}

static void compare_problems(struct comparison *c, enum side side)
{
    const struct snapshot *snapshot = &c->snapshots[side], *other = &c->snapshots[!side];
    struct change_side *own = &c->change->sides[side];
    own->problems = arena_alloc(c->arena, snapshot->problem_count * sizeof(void *));
    for (size_t i = 0; i < snapshot->problem_count; i++) {
        const struct kept_problem *problem = &snapshot->problems[i];
        if (other->standing && (has_problem(other, problem) || !would_show(c, side, problem)))
            continue;
        own->problems[own->problem_count++] = problem;
        if (!own->worst_problem || problem->harm > own->worst_problem->harm)
            own->worst_problem = problem;
    }
    const struct kept_problem *worst = own->worst_problem;
    if (worst && worst->server)
        at_fault_add(&own->at_fault, &snapshot->servers[worst->server - 1], worst->place);
}

static const char *joined(struct arena *arena, const char *a, const char *between, const char *b)
{
    char *text = arena_alloc(arena, strlen(a) + strlen(between) + strlen(b) + 1);
    stpcpy(stpcpy(stpcpy(text, a), between), b);
    return text;
}

static bool has_server(const struct comparison *c, enum side side,
                       const struct result_server *server)
{
    for (size_t i = 0; i < c->snapshots[side].server_count; i++)
        if (!strcmp(c->snapshots[side].servers[i].name, server->name) &&
            same_text(c->snapshots[side].servers[i].address, server->address))
            return true;
    return false;
}

static void compare_servers(struct comparison *c, enum side side)
{
    struct change_side *own = &c->change->sides[side];
    struct text_list operators = {0};
    for (size_t i = 0; i < c->snapshots[side].server_count; i++) {
        const struct result_server *server = &c->snapshots[side].servers[i];
        at_fault_add(&own->all_servers, server, CAUSE_SERVER);
        list_add(c->arena, &operators, server->operator_name);
        if (!has_server(c, !side, server))
            list_add(c->arena, &own->servers,
                     server->address ? joined(c->arena, server->name, "/", server->address)
                                     : server->name);
    }
    own->operator_list = operators.count ? operators.items[0] : "nowhere";
    for (size_t i = 1; i < operators.count; i++)
        own->operator_list = joined(c->arena, own->operator_list, ", ", operators.items[i]);
}

/* Zero stands for unknown in each of these. */
static bool known_and_differ(uint8_t a, uint8_t b)
{
    return a && b && a != b;
}

static bool has_keys(const struct dnssec_state *state)
{
    return state->algorithms[0] | state->algorithms[1] | state->algorithms[2] |
           state->algorithms[3];
}

static bool dnssec_differs(const struct dnssec_state *a, const struct dnssec_state *b)
{
    return known_and_differ(a->is_signed, b->is_signed) || known_and_differ(a->ds, b->ds) ||
           known_and_differ(a->denial, b->denial) ||
           (has_keys(a) && has_keys(b) &&
            memcmp(a->algorithms, b->algorithms, sizeof a->algorithms) != 0);
}

static enum harm worst_harm(const struct change_side *side)
{
    return side->worst_problem ? side->worst_problem->harm : HARM_NONE;
}

static void judge_by_problems(struct change *change)
{
    enum harm lost = worst_harm(&change->sides[SIDE_OLD]),
              gained = worst_harm(&change->sides[SIDE_NEW]);
    change->harm = MAX_OF(lost, gained);
    change->verdict = !change->harm    ? VERDICT_OTHER
                      : gained >= lost ? VERDICT_BROKEN
                                       : VERDICT_REPAIRED;
}

/* Where a record is of release 1. */
static enum verdict verdict_by_messages(const struct change *change)
{
    const struct change_side *old = &change->sides[SIDE_OLD], *new = &change->sides[SIDE_NEW];
    bool lost = old->worst_level >= LEVEL_WARNING, gained = new->worst_level >= LEVEL_WARNING;
    if (new->standing->outcome > old->standing->outcome)
        return gained || standing_covers(old->standing, new->standing, CASE_SKIPPED)
                   ? VERDICT_BROKEN
                   : VERDICT_OTHER;
    if (new->standing->outcome < old->standing->outcome) {
        enum level was = old->standing->outcome == OUTCOME_FAIL ? LEVEL_ERROR : LEVEL_WARNING;
        return old->worst_level >= was || standing_covers(new->standing, old->standing, CASE_RAN)
                   ? VERDICT_REPAIRED
                   : VERDICT_OTHER;
    }
    if (gained && new->worst_level >= old->worst_level)
        return VERDICT_BROKEN;
    return lost ? VERDICT_REPAIRED : VERDICT_OTHER;
}

bool pair_is_unknown(const struct domain_pair *pair)
{
    const struct standing *old = pair->sides[SIDE_OLD].standing;
    const struct standing *new = pair->sides[SIDE_NEW].standing;
    return old && new && (old->outcome == OUTCOME_UNKNOWN || new->outcome == OUTCOME_UNKNOWN);
}

static void compare_standings(struct change *change)
{
    const struct standing *old = change->sides[SIDE_OLD].standing;
    const struct standing *new = change->sides[SIDE_NEW].standing;
    change->by_problems = (!old || old->diagnosed) && (!new || new->diagnosed);
    if (!old || !new)
        return;
    change->dnssec_differs = dnssec_differs(&old->dnssec, &new->dnssec);
    change->resolves_differs = known_and_differ(old->resolves, new->resolves);
    change->security_differs = known_and_differ(old->security, new->security);
}

bool change_find(struct change *change, const struct domain_pair *pair,
                 const struct change_rules *rules, struct arena *arena)
{
    if (pair->alike || pair_is_unknown(pair))
        return false;
    struct comparison c = {change, rules, arena, pair->sides};
    const struct snapshot *latest = &pair->sides[pair->sides[SIDE_NEW].standing != NULL];
    *change =
        (struct change){pair->name, latest->registrar, .operator_name = latest->operator_name};
    for (enum side side = 0; side < SIDE_COUNT; side++)
        change->sides[side].standing = pair->sides[side].standing;
    compare_standings(change);
    compare_findings(&c, pair);
    for (enum side side = 0; side < SIDE_COUNT; side++) {
        compare_servers(&c, side);
        if (change->by_problems)
            compare_problems(&c, side);
    }
    const struct change_side *old = &change->sides[SIDE_OLD], *new = &change->sides[SIDE_NEW];
    judge_by_problems(change);
    if (!old->standing || !new->standing)
        change->verdict = old->standing ? VERDICT_GONE : VERDICT_NEW;
    else if (!change->by_problems)
        change->verdict = verdict_by_messages(change);
    return change->verdict != VERDICT_OTHER || change->dnssec_differs || change->resolves_differs ||
           change->security_differs || old->tags.count || new->tags.count || old->servers.count ||
           new->servers.count;
}
