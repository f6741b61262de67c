/* Counts the places of each item on disk, and then keeps the largest. */
#include "diff/morning.h"

#include <stdlib.h>

#include "diff/change.h"

/* A key is this, and the place's name with a NUL. */
struct place_key {
    uint16_t item, kind;
};

/* A value is this, and then the server's name and the examples, each with a NUL. */
struct place_count {
    uint64_t domains;
    int64_t expires_s;
};

struct making {
    struct morning *morning;
    struct disk_map *places;
    struct buffer key, value;
};

/* MORNING_ITEMS_MAX if there is no room. */
static size_t find_item(struct morning *morning, enum story story,
                        const struct kept_problem *problem)
{
    size_t i = 0;
    for (; i < morning->item_count; i++)
        if (morning->items[i]->story == story && morning->items[i]->harm == problem->harm &&
            morning->items[i]->who == problem->who &&
            !strcmp(morning->items[i]->kind, problem->kind))
            return i;
    if (i < MORNING_ITEMS_MAX) {
        struct morning_item *item = morning->items[morning->item_count++] = xmalloc(sizeof *item);
        *item = (struct morning_item){story, problem->harm, problem->who,
                                      .kind = xstrdup(problem->kind)};
    }
    return i;
}

static void add_text(struct buffer *buffer, const char *text)
{
    buffer_add(buffer, text ? text : "", text ? strlen(text) + 1 : 1);
}

static void count(struct making *m, enum story story, const char *domain,
                  const struct snapshot *snapshot, const struct kept_problem *problem)
{
    const struct result_server *server =
        problem->server ? &snapshot->servers[problem->server - 1] : NULL;
    size_t item = find_item(m->morning, story, problem);
    m->morning->harms[story][problem->harm]++;
    if (item == MORNING_ITEMS_MAX)
        return;
    m->morning->items[item]->domains++;
    m->key.size = m->value.size = 0;
    buffer_add(&m->key, &(struct place_key){(uint16_t)item, problem->place},
               sizeof(struct place_key));
    add_text(&m->key, server ? cause_name(server, problem->place) : NULL);
    struct bytes key = {m->key.data, m->key.size}, value;
    struct place_count sum = {0};
    if (disk_map_get(m->places, key, &value)) {
        buffer_add(&m->value, value.data, value.size);
        memcpy(&sum, value.data, sizeof sum);
    } else {
        buffer_add(&m->value, &sum, sizeof sum);
        add_text(&m->value, server && problem->place == CAUSE_ADDRESS ? server->name : NULL);
    }
    if (sum.domains++ < MORNING_EXAMPLES)
        add_text(&m->value, domain);
    if (story == STORY_WILL_BREAK && problem->expires_s &&
        (!sum.expires_s || problem->expires_s < sum.expires_s))
        sum.expires_s = problem->expires_s;
    memcpy(m->value.data, &sum, sizeof sum);
    disk_map_put(m->places, key, (struct bytes){m->value.data, m->value.size});
}

static bool is_judged(const struct standing *standing)
{
    return standing && standing->diagnosed && !standing->only_surveyed &&
           standing->outcome != OUTCOME_UNKNOWN;
}

static bool is_expiring(const struct kept_problem *problem)
{
    return !strcmp(problem->kind, problem_kinds[PROBLEM_SIGNATURES_EXPIRING].name);
}

/* After a night of `unknown` only the problem's age tells; after one of release 1, nothing does. */
static bool is_new(const struct standing *before, const struct kept_problem *problem)
{
    return before->outcome == OUTCOME_UNKNOWN && !problem->aged;
}

static void take_pair(void *context, const struct domain_pair *pair, struct arena *arena)
{
    struct making *m = context;
    const struct snapshot *old = &pair->sides[SIDE_OLD], *new = &pair->sides[SIDE_NEW];
    const struct standing *before = m->morning->compared ? old->standing : NULL;
    (void)arena;
    if (!is_judged(new->standing))
        return;
    enum harm harm = new->standing->harm;
    bool worse = harm >= HARM_AT_RISK && (!is_judged(before) || harm > before->harm);
    for (const struct kept_problem *p = new->problems; p &&p < new->problems + new->problem_count;
         p++) {
        if (is_expiring(p)) {
            if (harm < HARM_DOWN)
                count(m, STORY_WILL_BREAK, pair->name, new, p);
        } else if (worse && p->harm == harm && !(before && standing_is_blind_to(before, p)) &&
                   (!before || is_judged(before) || is_new(before, p))) {
            count(m, STORY_WENT_DOWN, pair->name, new, p);
            worse = false;
        }
    }
    if (is_judged(before) && before->harm >= HARM_DEGRADED && harm < before->harm &&
        !standing_is_blind_to(new->standing, snapshot_worst(old)) &&
        standing_covers(new->standing, before, CASE_SKIPPED))
        count(m, STORY_CAME_BACK, pair->name, old, snapshot_worst(old));
}

static void place_free(struct morning_place *place)
{
    free(place->name);
    free(place->server);
    for (int i = 0; i < MORNING_EXAMPLES; i++)
        free(place->examples[i]);
}

/* Keeps the place if it is among the item's largest. */
static void offer_place(struct morning *morning, struct bytes key, struct bytes value)
{
    struct place_key head;
    struct place_count sum;
    memcpy(&head, key.data, sizeof head);
    memcpy(&sum, value.data, sizeof sum);
    struct morning_item *item = morning->items[head.item];
    size_t at = item->place_count;
    while (at && item->places[at - 1].domains < sum.domains)
        at--;
    if (at == MORNING_PLACES)
        return;
    if (item->place_count == MORNING_PLACES)
        place_free(&item->places[--item->place_count]);
    struct morning_place *place = &item->places[at];
    memmove(place + 1, place, (item->place_count++ - at) * sizeof *place);
    const char *name = (const char *)key.data + sizeof head;
    const char *text = (const char *)value.data + sizeof sum;
    *place = (struct morning_place){head.kind,
                                    *name ? xstrdup(name) : NULL,
                                    *text ? xstrdup(text) : NULL,
                                    sum.domains,
                                    sum.expires_s,
                                    {0}};
    for (size_t i = 0; i < MIN_OF(sum.domains, MORNING_EXAMPLES); i++) {
        text += strlen(text) + 1;
        place->examples[i] = xstrdup(text);
    }
}

static int compare_items(const void *left, const void *right)
{
    const struct morning_item *a = *(const struct morning_item *const *)left;
    const struct morning_item *b = *(const struct morning_item *const *)right;
    if (a->story != b->story)
        return (int)a->story - (int)b->story;
    if (a->harm != b->harm)
        return (int)b->harm - (int)a->harm;
    if (a->domains != b->domains)
        return a->domains > b->domains ? -1 : 1;
    int order = strcmp(a->kind, b->kind);
    return order ? order : (int)a->who - (int)b->who;
}

bool morning_make(struct morning *morning, const struct snapshots *old, const struct snapshots *new,
                  struct error *error)
{
    struct making m = {.morning = morning, .places = disk_map_new("the night's changes")};
    struct bytes key, value;
    morning->compared = old->traits.judged && new->traits.judged;
    bool good = snapshots_compare(old, new, take_pair, &m, error);
    disk_map_seek(m.places, (struct bytes){0});
    while (disk_map_next(m.places, &key, &value))
        offer_place(morning, key, value);
    qsort(morning->items, morning->item_count, sizeof(void *), compare_items);
    good = good && disk_map_ok(m.places, error);
    disk_map_free(m.places);
    buffer_free(&m.key);
    buffer_free(&m.value);
    return good;
}

void morning_free(struct morning *morning)
{
    for (size_t i = 0; i < morning->item_count; i++) {
        for (size_t k = 0; k < morning->items[i]->place_count; k++)
            place_free(&morning->items[i]->places[k]);
        free(morning->items[i]->kind);
        free(morning->items[i]);
    }
    morning->item_count = 0;
}

uint64_t morning_domains(const struct morning *morning, enum story story)
{
    uint64_t domains = 0;
    for (int harm = 0; harm < HARM_COUNT; harm++)
        domains += morning->harms[story][harm];
    return domains;
}

void morning_headline(struct buffer *out, const struct morning *morning)
{
    const uint64_t *worse = morning->harms[STORY_WENT_DOWN];
    const struct {
        uint64_t domains;
        const char *words;
    } parts[] = {{worse[HARM_DOWN], "went down"},
                 {worse[HARM_DEGRADED], "became degraded"},
                 {worse[HARM_AT_RISK], "came to be at risk"},
                 {morning_domains(morning, STORY_CAME_BACK), "came back"}};
    if (!morning->compared)
        return;
    buffer_printf(out, "Since the scan before, %s domain%s %s",
                  parts[0].domains ? figure_count(parts[0].domains).text : "no",
                  parts[0].domains > 1 ? "s" : "", parts[0].words);
    for (size_t i = 1; i < COUNT_OF(parts); i++)
        if (parts[i].domains)
            buffer_printf(out, ", %s %s", figure_count(parts[i].domains).text, parts[i].words);
    buffer_add_char(out, '.');
}
