/* Counts the domains that each address, server and operator harms, affects and would clear. */
#include <stdlib.h>

#include "base/hash.h"
#include "stats/stats.h"

/* One record, while its faults are gone through from the worst down. */
struct verdict {
    const struct result *result;
    struct group *(*groups)[CAUSE_KIND_COUNT];
    uint64_t record;
    const struct result_message *message; /* NULL while problems are gone through */
    struct at_fault deciding;             /* of the faults that a repair must remove */
    bool beyond_repair;                   /* an error blames no server */
};

/* `problem` is NULL for a message of release 1; `kind` is NULL for a problem with no message. */
static void count_fault(struct group *group, const struct problem_count *problem,
                        const struct kind *kind)
{
    int id = kind ? kind->id : -1;
    size_t i = 0;
    while (i < group->fault_count &&
           (group->faults[i].problem != problem || (!problem && group->faults[i].kind != id)))
        i++;
    if (i == group->fault_count) {
        group->faults = xrealloc(group->faults, ++group->fault_count * sizeof *group->faults);
        group->faults[i] = (struct fault_count){problem, id, 0};
    }
    group->faults[i].kind = MAX_OF(group->faults[i].kind, id); /* the same in any order */
    group->faults[i].domains++;
}

/* `part` is the address of a server or the server of an operator that was blamed, or NULL. */
static void note_part(struct group *group, const char *part)
{
    if (group->several_parts)
        return;
    uint32_t hash = part ? (uint32_t)hash_bytes(part, strlen(part), 0) : 0;
    group->several_parts = !part || (group->affected && hash != group->sole_part);
    group->sole_part = hash;
}

static struct group *cleared_by(const struct verdict *v, enum cause_kind kind)
{
    if (v->beyond_repair || !v->deciding.shared[kind])
        return NULL;
    return v->groups[v->deciding.server - v->result->servers][kind];
}

static void count_affected(void *context, const struct result_server *server,
                           enum cause_kind narrowest)
{
    struct verdict *v = context;
    struct group **groups = v->groups[server - v->result->servers];
    bool wider_clears = false;
    for (int kind = CAUSE_OPERATOR; kind >= (int)narrowest; kind--) {
        struct group *group = groups[kind];
        note_part(group, kind > (int)narrowest ? cause_name(server, kind - 1) : NULL);
        bool clears = group == cleared_by(v, kind);
        if (group->affected_record != v->record) {
            group->affected_record = v->record;
            group->affected++;
            group->cleared += clears;
            group->cleared_wider += wider_clears;
            group->named_in_messages |= v->message != NULL;
            if (v->message)
                count_fault(group, NULL, v->message->kind);
        }
        wider_clears |= clears;
    }
}

static void find_deciding(struct verdict *v)
{
    bool failing = v->result->outcome == OUTCOME_FAIL;
    for (size_t i = 0; i < v->result->message_count && !v->beyond_repair; i++) {
        const struct result_message *message = &v->result->messages[i];
        if (failing && message->level < LEVEL_ERROR)
            continue;
        struct at_fault at_fault = {0};
        at_fault_each(v->result, message, at_fault_add, &at_fault);
        at_fault_merge(&v->deciding, &at_fault);
        v->beyond_repair = failing && !at_fault.server;
    }
}

/* A record of release 1 has no problems, so its messages stand in for them. */
static void count_messages(struct verdict *v)
{
    find_deciding(v);
    for (enum level level = LEVEL_CRITICAL; level >= LEVEL_WARNING; level--) {
        for (size_t i = 0; i < v->result->message_count; i++) {
            v->message = &v->result->messages[i];
            if (v->message->level == level)
                at_fault_each(v->result, v->message, count_affected, v);
        }
    }
}

static void count_problem(struct verdict *v, struct stats *stats,
                          const struct result_problem *problem)
{
    struct place place = problem_place(v->result, problem);
    const struct problem_count *count = problem_counts_find(&stats->problems, problem);
    problem_at_fault_each(v->result, problem, count_affected, v);
    if (!place.server || !count)
        return;
    struct group *group = v->groups[place.server - v->result->servers][place.kind];
    if (group->caused_record == v->record)
        return;
    const struct result_message *message = problem_message(v->result, problem);
    group->caused_record = v->record;
    group->caused[problem->harm]++;
    count_fault(group, count, message ? message->kind : NULL);
    if (place.kind == CAUSE_ADDRESS && !group->label)
        group->label = xstrdup(place.server->name);
}

void causes_add(struct stats *stats, const struct result *result,
                struct group *(*groups)[CAUSE_KIND_COUNT])
{
    struct verdict v = {.result = result, .groups = groups, .record = stats->totals.domains};
    if (!result->diagnosed) {
        count_messages(&v);
        return;
    }
    for (size_t i = 0; i < result->problem_count; i++)
        if (result->problems[i].harm == result->harm)
            problem_at_fault_each(result, &result->problems[i], at_fault_add, &v.deciding);
    for (enum harm harm = result->harm; harm > HARM_NONE; harm--)
        for (size_t i = 0; i < result->problem_count; i++)
            if (result->problems[i].harm == harm)
                count_problem(&v, stats, &result->problems[i]);
}

/* What messages name is left out where one of its parts, or the whole that it is part of, tells
 * the same story better. */
static bool worth_listing(const struct group *group)
{
    return group->caused_record || (group->named_in_messages && group->several_parts &&
                                    (group->cleared || group->cleared_wider < group->affected));
}

static bool leads(const struct fault_count *a, const struct fault_count *b)
{
    enum harm harm_a = a->problem ? a->problem->harm : HARM_NONE;
    enum harm harm_b = b->problem ? b->problem->harm : HARM_NONE;
    if (harm_a != harm_b)
        return harm_a > harm_b;
    if (a->domains != b->domains)
        return a->domains > b->domains;
    return a->problem && b->problem ? strcmp(a->problem->kind, b->problem->kind) < 0
                                    : a->kind < b->kind;
}

static struct cause cause_of(const struct stats *stats, enum cause_kind kind,
                             const struct group *group)
{
    const struct fault_count *best = group->faults;
    for (const struct fault_count *f = group->faults; f < group->faults + group->fault_count; f++)
        if (leads(f, best))
            best = f;
    return (struct cause){kind, group, best->problem,
                          best->kind < 0 ? NULL : stats->tags[best->kind].kind, best->domains};
}

static int compare_causes(const void *left, const void *right)
{
    const struct cause *a = left, *b = right;
    int order = harms_compare(a->group->caused, b->group->caused, HARM_FLAWED);
    if (order)
        return order;
    if (a->group->cleared != b->group->cleared)
        return a->group->cleared > b->group->cleared ? -1 : 1;
    if (a->group->affected != b->group->affected)
        return a->group->affected > b->group->affected ? -1 : 1;
    return a->kind != b->kind ? (int)b->kind - (int)a->kind
                              : strcmp(a->group->name, b->group->name);
}

struct cause *stats_causes(const struct stats *stats, size_t *count)
{
    size_t most = 0;
    for (enum cause_kind kind = 0; kind < CAUSE_KIND_COUNT; kind++)
        most += stats->groups[kind].table.count;
    struct cause *causes = xcalloc(most, sizeof *causes);
    *count = 0;
    for (enum cause_kind kind = 0; kind < CAUSE_KIND_COUNT; kind++) {
        const struct table *table = &stats->groups[kind].table;
        for (size_t i = 0; i < table->capacity; i++) {
            const struct group *group = table->slots[i].value;
            if (group && worth_listing(group))
                causes[(*count)++] = cause_of(stats, kind, group);
        }
    }
    qsort(causes, *count, sizeof *causes, compare_causes);
    return causes;
}
