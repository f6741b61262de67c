/* Compares the two snapshots of a domain. */
#include "diff/change.h"

#include <stdlib.h>

struct comparison {
    struct change *change;
    const struct change_rules *rules;
    struct arena *arena;
    const struct result_server *servers[SIDE_COUNT];
    size_t server_counts[SIDE_COUNT];
};

const char *verdict_text(enum verdict verdict)
{
    static const char *const names[] = {"broken", "repaired", "other", "new", "gone"};
    return names[verdict];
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

/* Takes a finding that only `side` has, if the other scan would have shown it. */
static void take_finding(struct comparison *c, enum side side, const struct kept_finding *finding)
{
    const struct kind *kind = c->rules->vocabulary->kinds[finding->kind];
    const struct standing *other = c->change->sides[!side].standing;
    struct change_side *own = &c->change->sides[side];
    if (finding->level < c->rules->lowest || (other && finding->level < other->level))
        return;
    if (other && side == SIDE_OLD && other->cases[kind->case_id] != CASE_RAN) {
        list_add(c->arena, &c->change->untested, kind->tag);
        return;
    }
    if (other && other->cases[kind->case_id] == CASE_NOT_SELECTED)
        return;
    list_add(c->arena, &own->tags, kind->tag);
    if (!own->worst || finding->level > own->worst_level) {
        own->worst = kind;
        own->worst_level = finding->level;
    }
    if (finding->server) {
        struct at_fault at_fault = {.server = &c->servers[side][finding->server - 1]};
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

static const char *joined(struct arena *arena, const char *a, const char *between, const char *b)
{
    char *text = arena_alloc(arena, strlen(a) + strlen(between) + strlen(b) + 1);
    stpcpy(stpcpy(stpcpy(text, a), between), b);
    return text;
}

static bool has_server(const struct comparison *c, enum side side,
                       const struct result_server *server)
{
    for (size_t i = 0; i < c->server_counts[side]; i++)
        if (!strcmp(c->servers[side][i].name, server->name) &&
            same_text(c->servers[side][i].address, server->address))
            return true;
    return false;
}

static void compare_servers(struct comparison *c, enum side side)
{
    struct change_side *own = &c->change->sides[side];
    struct text_list operators = {0};
    for (size_t i = 0; i < c->server_counts[side]; i++) {
        const struct result_server *server = &c->servers[side][i];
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

/* Whether each test case that is at least at `state` in `a` is so in `b` too. */
static bool covers(const struct standing *b, const struct standing *a, enum case_state state)
{
    for (int i = 0; i < CASES_MAX; i++)
        if (a->cases[i] >= state && b->cases[i] < state)
            return false;
    return true;
}

static enum verdict verdict_of(const struct change *change)
{
    const struct change_side *old = &change->sides[SIDE_OLD], *new = &change->sides[SIDE_NEW];
    bool lost = old->worst_level >= LEVEL_WARNING, gained = new->worst_level >= LEVEL_WARNING;
    if (new->standing->outcome > old->standing->outcome)
        return gained || covers(old->standing, new->standing, CASE_SKIPPED) ? VERDICT_BROKEN
                                                                            : VERDICT_OTHER;
    if (new->standing->outcome < old->standing->outcome) {
        enum level was = old->standing->outcome == OUTCOME_FAIL ? LEVEL_ERROR : LEVEL_WARNING;
        return old->worst_level >= was || covers(new->standing, old->standing, CASE_RAN)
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

bool change_find(struct change *change, const struct domain_pair *pair,
                 const struct change_rules *rules, struct arena *arena)
{
    if (!memcmp(&pair->sides[SIDE_OLD], &pair->sides[SIDE_NEW], sizeof *pair->sides) ||
        pair_is_unknown(pair))
        return false;
    struct comparison c = {.change = change, .rules = rules, .arena = arena};
    *change = (struct change){.domain = pair->name};
    for (enum side side = 0; side < SIDE_COUNT; side++) {
        change->sides[side].standing = pair->sides[side].standing;
        c.servers[side] =
            snapshot_servers(arena, &pair->sides[side], pair->name, &c.server_counts[side]);
    }
    compare_findings(&c, pair);
    compare_servers(&c, SIDE_OLD);
    compare_servers(&c, SIDE_NEW);
    const struct change_side *old = &change->sides[SIDE_OLD], *new = &change->sides[SIDE_NEW];
    if (!old->standing || !new->standing) {
        change->verdict = old->standing ? VERDICT_GONE : VERDICT_NEW;
        return true;
    }
    change->verdict = verdict_of(change);
    change->dnssec_differs = dnssec_differs(&old->standing->dnssec, &new->standing->dnssec);
    return change->verdict != VERDICT_OTHER || change->dnssec_differs || old->tags.count ||
           new->tags.count || old->servers.count || new->servers.count;
}
