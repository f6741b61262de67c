/* Boils a record down to what is compared, and puts that on disk. */
#include "diff/snapshot.h"

#include <stdlib.h>

#include "config/number.h"
#include "diff/snapshot_parts.h"

enum {
    PARTS_BYTES_MAX = 24 << 20,
    PART_OVERHEAD = 128, /* what the table and the list of parts may take for each */
};

/* Moves `all->part` to the end of `all->value`: itself, or its number. */
static void end_part(struct snapshot_parts *all)
{
    struct bytes part = {buffer_text(&all->part), all->part.size};
    const uint32_t *head = table_get(&all->numbers, part.data, part.size);
    if (!head && all->bytes + part.size + PART_OVERHEAD <= PARTS_BYTES_MAX) {
        uint32_t number = PART_IS_KEPT | (uint32_t)(all->kept.size / sizeof part);
        part.data = arena_text(&all->arena, part.data, part.size);
        void *copy = arena_copy(&all->arena, &number, sizeof number);
        table_put(&all->numbers, part.data, part.size, copy);
        buffer_add(&all->kept, &part, sizeof part);
        all->bytes += part.size + PART_OVERHEAD;
        head = copy;
    }
    buffer_add(&all->value, head ? head : &(uint32_t){(uint32_t)part.size}, sizeof *head);
    buffer_add(&all->value, part.data, head ? 0 : part.size);
    all->part.size = 0;
}

static void add_text(struct buffer *part, const char *text)
{
    buffer_add_text(part, text ? text : "");
    buffer_add_char(part, '\0');
}

static uint64_t bit_of_kind(const char *name)
{
    _Static_assert(PROBLEM_KIND_COUNT <= 64, "a kind is a bit of `unconfirmed`");
    int kind = problem_kind_from_text(name);
    return kind < 0 ? 0 : UINT64_C(1) << kind;
}

bool standing_is_blind_to(const struct standing *standing, const struct kept_problem *problem)
{
    return standing->unconfirmed && problem && (standing->unconfirmed & bit_of_kind(problem->kind));
}

static void add_standing(struct buffer *part, const struct result *result,
                         const struct selection *selection)
{
    struct standing standing;
    memset(&standing, 0, sizeof standing); /* the padding is compared too */
    memcpy(standing.dnssec.algorithms, result->algorithms, sizeof result->algorithms);
    memcpy(standing.cases, result->cases, sizeof result->cases);
    standing.dnssec.is_signed = (uint8_t)result->is_signed;
    standing.dnssec.ds = (uint8_t)result->ds;
    standing.dnssec.denial = (uint8_t)result->denial;
    standing.outcome = (uint8_t)result->outcome;
    standing.level = (uint8_t)result->level;
    standing.resolves = (uint8_t)result->resolves;
    standing.security = (uint8_t)result->security;
    standing.harm = (uint8_t)result->harm;
    standing.diagnosed = result->diagnosed;
    standing.only_surveyed = result->only_surveyed;
    for (size_t i = 0; i < result->unconfirmed_count; i++)
        standing.unconfirmed |= bit_of_kind(result->problems[result->problem_count + i].kind);
    standing.owners_selected =
        selection_takes_owners(selection, result->registrar, result->operator_name);
    standing.selected = selection_takes(selection, result);
    buffer_add(part, &standing, sizeof standing);
}

static int compare_servers(const void *left, const void *right)
{
    const struct result_server *a = *(const struct result_server *const *)left;
    const struct result_server *b = *(const struct result_server *const *)right;
    int order = strcmp(a->name, b->name);
    return order ? order : strcmp(a->address ? a->address : "", b->address ? b->address : "");
}

/* `order` gets the servers, sorted. */
static void add_servers(struct buffer *part, const struct result *result,
                        const struct result_server **order)
{
    for (size_t i = 0; i < result->server_count; i++)
        order[i] = &result->servers[i];
    qsort(order, result->server_count, sizeof(void *), compare_servers);
    for (size_t i = 0; i < result->server_count; i++) {
        add_text(part, order[i]->name);
        add_text(part, order[i]->address);
        add_text(part, order[i]->operator_name);
    }
}

/* From 1; 0 for NULL. */
static uint32_t server_number(const struct result *result, const struct result_server **order,
                              const struct result_server *server)
{
    for (size_t i = 0; server && i < result->server_count; i++)
        if (order[i] == server)
            return (uint32_t)i + 1;
    return 0;
}

static int compare_findings(const void *left, const void *right)
{
    return ((const struct kept_finding *)left)->kind - ((const struct kept_finding *)right)->kind;
}

/* Sums up the messages of the same kind as message number `first`. */
static void sum_up(struct kept_finding *finding, const struct result *result, size_t first,
                   const struct result_server **order)
{
    const struct kind *kind = result->messages[first].kind;
    struct at_fault at_fault = {0};
    for (size_t i = first; i < result->message_count; i++) {
        if (result->messages[i].kind == kind) {
            finding->level = MAX_OF(finding->level, result->messages[i].level);
            if (!result->diagnosed)
                at_fault_each(result, &result->messages[i], at_fault_add, &at_fault);
        }
    }
    finding->kind = (uint16_t)kind->id;
    memcpy(finding->shared, at_fault.shared, sizeof at_fault.shared);
    finding->server = server_number(result, order, at_fault.server);
}

static void add_findings(struct buffer *part, const struct result *result,
                         const struct result_server **order)
{
    size_t count = 0, room = (result->message_count + 1) * sizeof(struct kept_finding);
    struct kept_finding *findings = memset(buffer_room(part, room), 0, room);
    uint64_t seen[KINDS_MAX / 64] = {0};
    for (size_t i = 0; i < result->message_count; i++) {
        int id = result->messages[i].kind->id;
        if (!(seen[id / 64] >> id % 64 & 1))
            sum_up(&findings[count++], result, i, order);
        seen[id / 64] |= (uint64_t)1 << id % 64;
    }
    qsort(findings, count, sizeof *findings, compare_findings);
    findings[count++].kind = KINDS_MAX;
    part->size += count * sizeof *findings;
}

struct tag_cases {
    struct case_set cases;
    enum level level; /* by default */
};

/* From the catalogue, since `--level` may have kept a problem's messages out of the record. */
static const struct tag_cases *cases_of_tag(struct snapshot_parts *all, const char *tag)
{
    struct table *table = &all->cases_of_tags;
    for (size_t i = table->count ? CATALOGUE_ROWS : 0; i < CATALOGUE_ROWS; i++) {
        const struct catalogue_row *row = &catalogue[i];
        struct tag_cases *known = table_get(table, row->name, strlen(row->name));
        known = known ? known : arena_zero(&all->arena, sizeof *known);
        known->cases.bits[row->testcase / 64] |= (uint64_t)1 << row->testcase % 64;
        known->level = MAX_OF(known->level, row->level);
        table_put(table, row->name, strlen(row->name), known);
    }
    return table_get(table, tag, strlen(tag));
}

static void add_problem(struct snapshot_parts *all, const struct result *result,
                        const struct result_problem *problem, const struct result_server **order)
{
    struct kept_problem kept;
    memset(&kept, 0, sizeof kept);
    const struct result_message *message = problem_message(result, problem);
    const char *expires = jr_string(jr_get(problem->json, "expires"));
    struct place place = problem_place(result, problem);
    JR_EACH (tag, problem->tags) {
        const struct tag_cases *known = cases_of_tag(all, tag->text);
        for (size_t i = 0; known && i < COUNT_OF(kept.cases.bits); i++)
            kept.cases.bits[i] |= known->cases.bits[i];
        kept.level = MAX_OF(kept.level, known ? known->level : LEVEL_DEBUG);
    }
    if (expires)
        time_from_text(expires, &kept.expires_s);
    kept.level = message ? message->level : MAX_OF(kept.level, LEVEL_NOTICE);
    kept.finding = message ? message->kind->id : -1;
    kept.server = server_number(result, order, place.server);
    kept.place = (uint8_t)place.kind;
    kept.aged = problem->age_days > 0;
    kept.harm = (uint8_t)problem->harm;
    kept.who = (uint8_t)MAX_OF(who_from_text(problem->who), 0);
    buffer_add(&all->part, &kept, sizeof kept);
    add_text(&all->part, problem->kind);
}

static struct bytes pack(struct snapshot_parts *all, const struct result *result,
                         const struct selection *selection)
{
    const struct result_server **order =
        (void *)buffer_room(&all->order, result->server_count * sizeof(void *));
    all->value.size = 0;
    add_standing(&all->part, result, selection);
    end_part(all);
    add_text(&all->part, result->registrar);
    add_text(&all->part, result->operator_name);
    end_part(all);
    add_servers(&all->part, result, order);
    end_part(all);
    add_findings(&all->part, result, order);
    end_part(all);
    for (size_t i = 0; i < result->problem_count; i++)
        add_problem(all, result, &result->problems[i], order);
    end_part(all);
    return (struct bytes){all->value.data, all->value.size};
}

static void note_traits(struct scan_traits *scan, const struct result *result)
{
    if (!scan->domains) {
        struct buffer tests = {0};
        jr_write(&tests, jr_get(result->json, "tests"));
        buffer_text(&tests);
        scan->tests = tests.data;
        scan->settings = result->settings ? xstrdup(result->settings) : NULL;
        scan->shard = result->shard ? xstrdup(result->shard) : NULL;
        scan->level = result->level;
    }
    scan->level = MIN_OF(scan->level, result->level);
    scan->mixed_settings |= !same_text(scan->settings, result->settings);
    scan->mixed_shards |= !same_text(scan->shard, result->shard);
    if (!scan->basis && result->basis)
        scan->basis = xstrdup(result->basis);
    scan->judged += result_is_judged(result) && !result->only_surveyed;
    scan->undiagnosed += !result->diagnosed && result->outcome != OUTCOME_UNKNOWN;
}

static struct standing standing_of(const struct snapshots *snapshots, struct bytes value)
{
    _Static_assert(PART_STANDING == 0, "the standing comes first");
    struct standing standing;
    const char *at = value.data;
    memcpy(&standing, part_next(snapshots->parts, &at, NULL).data, sizeof standing);
    return standing;
}

/* Takes the record that loses off the counts. */
static bool replaces(void *context, struct bytes older, struct bytes newer)
{
    struct snapshots *snapshots = context;
    bool wins = standing_of(snapshots, newer).outcome != OUTCOME_UNKNOWN;
    snapshots->traits.domains--;
    snapshots->traits.repeated++;
    snapshots->traits.selected -= standing_of(snapshots, wins ? older : newer).owners_selected;
    return wins;
}

struct snapshots *snapshots_new(struct snapshot_parts *parts, const struct selection *selection)
{
    struct snapshots *snapshots = xcalloc(1, sizeof *snapshots);
    *snapshots = (struct snapshots){parts, selection, .domains = disk_map_new("a scan's domains")};
    disk_map_choose_with(snapshots->domains, replaces, snapshots);
    return snapshots;
}

bool snapshots_add(struct snapshots *snapshots, const struct result *result, struct error *error)
{
    struct bytes name = {result->domain, strlen(result->domain)};
    struct bytes value = pack(snapshots->parts, result, snapshots->selection);
    note_traits(&snapshots->traits, result);
    snapshots->traits.domains++;
    snapshots->traits.selected += standing_of(snapshots, value).owners_selected;
    return disk_map_put(snapshots->domains, name, value) || disk_map_ok(snapshots->domains, error);
}

bool snapshots_finish(struct snapshots *snapshots, struct error *error)
{
    return disk_map_settle(snapshots->domains, error);
}

void snapshots_free(struct snapshots *snapshots)
{
    if (!snapshots)
        return;
    disk_map_free(snapshots->domains);
    free(snapshots->traits.settings);
    free(snapshots->traits.basis);
    free(snapshots->traits.shard);
    free(snapshots->traits.tests);
    free(snapshots);
}

void snapshot_parts_free(struct snapshot_parts *parts)
{
    table_free(&parts->numbers);
    table_free(&parts->cases_of_tags);
    arena_free(&parts->arena);
    buffer_free(&parts->kept);
    buffer_free(&parts->order);
    buffer_free(&parts->part);
    buffer_free(&parts->value);
    *parts = (struct snapshot_parts){0};
}
