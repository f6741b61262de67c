/* Finds the domains that differ, and gives each the cause that it shares with most others. */
#include "diff/diff.h"

enum {
    MASS_MIN = 3, /* two may be chance */
    SUSPECTS_MAX = CAUSE_KIND_COUNT + 1,
};

/* The possible causes of one change, narrowest first. */
struct suspects {
    struct mass_change items[SUSPECTS_MAX];
    size_t count;
    bool blamed; /* the problem or the messages name servers */
};

static void suspect(struct suspects *suspects, struct mass_change mass, const char *kind,
                    const char *name)
{
    mass.kind = kind;
    mass.name = name;
    suspects->items[suspects->count++] = mass;
}

static const struct change_side *leading_side(const struct change *change)
{
    bool old = change->verdict == VERDICT_REPAIRED || change->verdict == VERDICT_GONE ||
               (change->verdict == VERDICT_OTHER && !change->sides[SIDE_NEW].worst);
    return &change->sides[old ? SIDE_OLD : SIDE_NEW];
}

/* The problem or else the tag that the change is about, with no place yet. */
static struct mass_change subject_of(const struct diff *diff, const struct change *change)
{
    const struct change_side *side = leading_side(change);
    const struct kept_problem *problem = side->worst_problem;
    if (change->verdict >= VERDICT_NEW)
        return (struct mass_change){0};
    if (!problem)
        return (struct mass_change){.finding = side->worst};
    return (struct mass_change){
        .problem = problem->kind,
        .finding = problem->finding < 0 ? NULL : diff->rules.vocabulary->kinds[problem->finding]};
}

static struct suspects suspects_of(const struct diff *diff, const struct change *change,
                                   struct arena *arena)
{
    const struct change_side *side = leading_side(change);
    const struct change_side *old = &change->sides[SIDE_OLD], *new = &change->sides[SIDE_NEW];
    const char *from = old->operator_list, *to = new->operator_list;
    bool in_both = change->verdict < VERDICT_NEW;
    struct mass_change subject = subject_of(diff, change);
    struct suspects suspects = {.blamed = in_both && side->at_fault.server};
    if (in_both && (old->servers.count || new->servers.count) && strcmp(from, to) != 0) {
        char *name = arena_alloc(arena, strlen(from) + strlen(to) + sizeof " to ");
        stpcpy(stpcpy(stpcpy(name, from), " to "), to);
        suspect(&suspects, change->verdict == VERDICT_OTHER ? (struct mass_change){0} : subject,
                "move", name);
    } else {
        const struct at_fault *at_fault = suspects.blamed ? &side->at_fault : &side->all_servers;
        for (int kind = suspects.blamed ? 0 : CAUSE_OPERATOR; kind < CAUSE_KIND_COUNT; kind++)
            if (at_fault->shared[kind])
                suspect(&suspects, subject, cause_kind_text(kind),
                        cause_name(at_fault->server, kind));
    }
    if (subject.problem || subject.finding)
        suspect(&suspects, subject, "finding",
                subject.problem ? subject.problem : subject.finding->tag);
    return suspects;
}

struct mass_count {
    uint64_t suspected, chosen;
};

/* Leaves the mass's key in diff->key. */
static struct mass_count get_count(struct diff *diff, const struct change *change,
                                   const struct mass_change *mass)
{
    const char *subject = mass->problem ? mass->problem : mass->finding ? mass->finding->tag : "";
    struct mass_count count = {0};
    struct bytes value;
    diff->key.size = 0;
    buffer_printf(&diff->key, "%d %d %s %s%c%s", change->verdict, change->harm, mass->kind,
                  mass->name, '\0', subject);
    if (disk_map_get(diff->counts, (struct bytes){diff->key.data, diff->key.size}, &value))
        memcpy(&count, value.data, sizeof count);
    return count;
}

static void add_count(struct diff *diff, const struct change *change,
                      const struct mass_change *mass, bool chosen)
{
    struct mass_count count = get_count(diff, change, mass);
    ++*(chosen ? &count.chosen : &count.suspected);
    disk_map_put(diff->counts, (struct bytes){diff->key.data, diff->key.size},
                 (struct bytes){&count, sizeof count});
}

/* A wider cause takes over only if it explains twice as many domains. The bare finding does not
 * take over from servers that are named. The mass gets the domains that have chosen it so far. */
static const struct mass_change *choose(struct diff *diff, const struct change *change,
                                        struct suspects *suspects)
{
    const struct mass_change *best = NULL;
    uint64_t needed = MASS_MIN;
    for (size_t i = 0; i < suspects->count; i++) {
        struct mass_change *mass = &suspects->items[i];
        struct mass_count count = get_count(diff, change, mass);
        mass->domains = count.chosen;
        if (count.suspected >= needed &&
            !(best && suspects->blamed && !strcmp(mass->kind, "finding"))) {
            best = mass;
            needed = 2 * count.suspected;
        }
    }
    return best;
}

static void take_pair(void *context, const struct domain_pair *pair, struct arena *arena)
{
    struct diff *diff = context;
    struct change change;
    diff->unknown += pair_is_unknown(pair);
    if (!change_find(&change, pair, &diff->rules, arena))
        return;
    diff->verdicts[change.verdict]++;
    diff->harms[change.verdict][change.harm]++;
    disk_map_put(diff->changed, (struct bytes){pair->name, strlen(pair->name)}, (struct bytes){0});
    struct suspects suspects = suspects_of(diff, &change, arena);
    for (size_t i = 0; i < suspects.count; i++)
        add_count(diff, &change, &suspects.items[i], false);
}

static bool is_ok(const struct diff *diff, struct error *error)
{
    const struct disk_map *maps[] = {diff->changed, diff->counts, diff->old->domains,
                                     diff->new->domains};
    for (size_t i = 0; i < COUNT_OF(maps); i++)
        if (!disk_map_ok(maps[i], error))
            return false;
    return true;
}

/* Passes on a mass only once it has `least` domains. */
static bool walk(struct diff *diff, uint64_t least, change_fn *take, void *context,
                 struct error *error)
{
    struct arena_pool pool = {0};
    struct arena arena = {.pool = &pool};
    struct bytes name, nothing;
    disk_map_seek(diff->changed, (struct bytes){0});
    for (bool more = true; more && disk_map_next(diff->changed, &name, &nothing);
         arena_free(&arena)) {
        struct domain_pair pair;
        struct change change;
        snapshots_pair(diff->old, diff->new, name, &pair, &arena);
        more = is_ok(diff, error) && change_find(&change, &pair, &diff->rules, &arena);
        if (!more)
            continue;
        struct suspects suspects = suspects_of(diff, &change, &arena);
        const struct mass_change *mass = choose(diff, &change, &suspects);
        more = take(context, &change, mass && mass->domains >= least ? mass : NULL);
    }
    arena_pool_free(&pool);
    return is_ok(diff, error);
}

static bool count_choice(void *diff, const struct change *change, const struct mass_change *mass)
{
    if (mass)
        add_count(diff, change, mass, true);
    return true;
}

bool diff_make(struct diff *diff, const struct snapshots *old, const struct snapshots *new,
               struct change_rules rules, struct error *error)
{
    *diff = (struct diff){old, new, rules, .changed = disk_map_new("the changed domains"),
                          .counts = disk_map_new("the causes of changes")};
    return snapshots_compare(old, new, take_pair, diff, error) &&
           walk(diff, 0, count_choice, diff, error);
}

bool diff_each(struct diff *diff, change_fn *take, void *context, struct error *error)
{
    return walk(diff, MASS_MIN, take, context, error);
}

void diff_free(struct diff *diff)
{
    disk_map_free(diff->changed);
    disk_map_free(diff->counts);
    buffer_free(&diff->key);
}
