/* Boils a record down to what `diff` compares. */
#include "diff/snapshot.h"

#include <stdlib.h>

static const void *intern(struct snapshots *all, const void *part, size_t size)
{
    void *kept = table_get(&all->parts, part, size);
    if (!kept) {
        kept = arena_copy(&all->arena, part, size);
        table_put(&all->parts, kept, size, kept);
    }
    return kept;
}

static const struct standing *keep_standing(struct snapshots *all, const struct result *result)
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
    return intern(all, &standing, sizeof standing);
}

static int compare_servers(const void *left, const void *right)
{
    const struct result_server *a = *(const struct result_server *const *)left;
    const struct result_server *b = *(const struct result_server *const *)right;
    int order = strcmp(a->name, b->name);
    return order ? order : strcmp(a->address ? a->address : "", b->address ? b->address : "");
}

/* `order` gets the servers, sorted. */
static const char *keep_servers(struct snapshots *all, const struct result *result,
                                const struct result_server **order)
{
    for (size_t i = 0; i < result->server_count; i++)
        order[i] = &result->servers[i];
    qsort(order, result->server_count, sizeof(void *), compare_servers);
    all->text.size = 0;
    for (size_t i = 0; i < result->server_count; i++) {
        buffer_add_text(&all->text, order[i]->name);
        buffer_add_char(&all->text, '/');
        buffer_add_text(&all->text, order[i]->address ? order[i]->address : "");
        buffer_add_char(&all->text, '\0');
    }
    buffer_add_char(&all->text, '\0');
    return intern(all, all->text.data, all->text.size);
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
            at_fault_each(result, &result->messages[i], at_fault_add, &at_fault);
        }
    }
    finding->kind = (uint16_t)kind->id;
    memcpy(finding->shared, at_fault.shared, sizeof at_fault.shared);
    for (size_t i = 0; at_fault.server && i < result->server_count; i++)
        if (order[i] == at_fault.server)
            finding->server = (uint32_t)i + 1;
}

static const struct kept_finding *keep_findings(struct snapshots *all, const struct result *result,
                                                const struct result_server **order)
{
    size_t count = 0, room = (result->message_count + 1) * sizeof(struct kept_finding);
    struct kept_finding *findings = memset(buffer_room(&all->findings, room), 0, room);
    uint64_t seen[KINDS_MAX / 64] = {0};
    for (size_t i = 0; i < result->message_count; i++) {
        int id = result->messages[i].kind->id;
        if (!(seen[id / 64] >> id % 64 & 1))
            sum_up(&findings[count++], result, i, order);
        seen[id / 64] |= (uint64_t)1 << id % 64;
    }
    qsort(findings, count, sizeof *findings, compare_findings);
    findings[count++].kind = KINDS_MAX;
    return intern(all, findings, count * sizeof *findings);
}

static const char *keep_text(struct snapshots *all, const char *text)
{
    return text ? intern(all, text, strlen(text) + 1) : NULL;
}

static void note_traits(struct snapshots *all, struct scan_traits *scan,
                        const struct result *result)
{
    if (!scan->domains) {
        all->text.size = 0;
        jr_write(&all->text, jr_get(result->json, "tests"));
        scan->tests = keep_text(all, buffer_text(&all->text));
        scan->settings = keep_text(all, result->settings);
        scan->shard = keep_text(all, result->shard);
        scan->level = result->level;
    }
    scan->level = MIN_OF(scan->level, result->level);
    scan->mixed_settings |= !same_text(scan->settings, result->settings);
    scan->mixed_shards |= !same_text(scan->shard, result->shard);
}

bool snapshots_add(void *snapshots, const struct result *result, size_t side, struct error *error)
{
    (void)error;
    struct snapshots *all = snapshots;
    size_t size = strlen(result->domain);
    struct domain_pair *pair = table_get(&all->domains, result->domain, size);
    if (!pair) {
        pair = arena_zero(&all->arena, sizeof *pair + size + 1);
        table_put(&all->domains, memcpy(pair->name, result->domain, size), size, pair);
    }
    struct snapshot *snapshot = &pair->sides[side];
    note_traits(all, &all->scans[side], result);
    all->scans[side].domains += !snapshot->standing;
    all->scans[side].repeated += snapshot->standing != NULL;
    if (snapshot->standing && result->outcome == OUTCOME_UNKNOWN)
        return true;
    const struct result_server **order =
        (void *)buffer_room(&all->order, result->server_count * sizeof(void *));
    snapshot->standing = keep_standing(all, result);
    snapshot->servers = keep_servers(all, result, order);
    snapshot->findings = keep_findings(all, result, order);
    return true;
}

void snapshots_free(struct snapshots *snapshots)
{
    table_free(&snapshots->domains);
    table_free(&snapshots->parts);
    arena_free(&snapshots->arena);
    buffer_free(&snapshots->order);
    buffer_free(&snapshots->text);
    buffer_free(&snapshots->findings);
}

struct result_server *snapshot_servers(struct arena *arena, const struct snapshot *snapshot,
                                       const char *domain, size_t *count)
{
    struct result_server *servers = NULL;
    *count = 0;
    for (const char *at = snapshot->servers; at && *at; at += strlen(at) + 1) {
        const char *slash = strrchr(at, '/');
        const char *name = arena_text(arena, at, (size_t)(slash - at));
        servers = arena_extend(arena, servers, *count, sizeof *servers);
        servers[(*count)++] = (struct result_server){.name = name,
                                                     .operator_name = operator_of(name, domain),
                                                     .address = slash[1] ? slash + 1 : NULL};
    }
    return servers;
}
