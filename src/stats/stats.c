/* Counts one record into the statistics. */
#include "stats/stats.h"

#include <stdlib.h>

static void keep_text(struct buffer *buffer, const char *text)
{
    buffer->size = 0;
    buffer_add_text(buffer, text);
    buffer_text(buffer);
}

static void keep_example(struct tag_count *tag, const struct result *result,
                         const struct result_message *message)
{
    bool unknown = result->outcome == OUTCOME_UNKNOWN;
    if (tag->example.data &&
        (unknown != tag->example_unknown ? unknown
                                         : strcmp(result->domain, tag->example.data) >= 0))
        return;
    keep_text(&tag->example, result->domain);
    tag->example_unknown = unknown;
    tag->example_args.size = 0;
    jr_write(&tag->example_args, message->args);
    buffer_text(&tag->example_args);
}

static void count_tags(struct stats *stats, const struct result *result)
{
    for (size_t i = 0; i < result->message_count; i++) {
        const struct result_message *message = &result->messages[i];
        struct tag_count *tag = &stats->tags[message->kind->id];
        tag->level = MAX_OF(tag->level, message->level);
        if (tag->record == stats->totals.domains)
            continue;
        tag->record = stats->totals.domains;
        tag->kind = message->kind;
        tag->domains++;
        if (result->outcome == OUTCOME_UNKNOWN)
            tag->unknown++;
        else if (result->cases[message->kind->case_id] != CASE_RAN)
            tag->not_run++;
        keep_example(tag, result, message);
    }
}

static void count_as(struct stats *stats, const struct result *result,
                     const struct result_server *server)
{
    char digits[FIGURE_SIZE] = {0}, *name = digits + sizeof digits - 1;
    for (int64_t rest = server->asn; rest || !*name; rest /= 10)
        *--name = (char)('0' + rest % 10);
    struct group *group = groups_count(&stats->groups[BY_AS], name, result, stats->totals.domains);
    if (!group->label && server->as_org)
        group->label = xstrdup(server->as_org);
}

static void count_servers(struct stats *stats, const struct result *result)
{
    uint64_t record = stats->totals.domains;
    struct group *(*groups)[CAUSE_KIND_COUNT] =
        (void *)buffer_room(&stats->scratch, result->server_count * sizeof *groups);
    for (size_t i = 0; i < result->server_count; i++) {
        const struct result_server *server = &result->servers[i];
        for (enum cause_kind kind = 0; kind < CAUSE_KIND_COUNT; kind++) {
            const char *name = cause_name(server, kind);
            groups[i][kind] =
                name ? groups_count(&stats->groups[kind], name, result, record) : NULL;
        }
        struct group *operator_group = groups[i][CAUSE_OPERATOR];
        if (operator_group)
            groups_count_survey(operator_group, result);
        if (operator_group && operator_group->domains == 1 && !operator_group->label) {
            const char *title = providers_title(stats->providers, operator_group->name);
            operator_group->label = title ? xstrdup(title) : NULL;
        }
        if (server->asn >= 0)
            count_as(stats, result, server);
    }
    if (result->outcome != OUTCOME_UNKNOWN)
        causes_add(stats, result, groups);
}

static void count_software(struct stats *stats, const struct result *result)
{
    struct groups *groups = &stats->groups[BY_SOFTWARE];
    uint64_t record = stats->totals.domains;
    if (result->cases[TESTCASE_NAMESERVER15] != CASE_RAN)
        return;
    stats->software_of++;
    for (size_t i = 0; i < result->server_count; i++)
        if (result->servers[i].software)
            groups_count(groups, result->servers[i].software, result, record);
    /* A record with only the contract's fields has it in a message. */
    for (size_t i = 0; !result->facts && i < result->message_count; i++) {
        const char *text = jr_string(jr_get(result->messages[i].args, "string"));
        if (text && kind_is(result->messages[i].kind, TAG_N15_SOFTWARE_VERSION))
            groups_count(groups, text, result, record);
    }
}

static void count_algorithms(struct stats *stats, const struct result *result)
{
    bool any = false;
    for (size_t i = 0; result->is_signed == TRUTH_YES && i < COUNT_OF(result->algorithms); i++) {
        for (uint64_t rest = result->algorithms[i]; rest; rest &= rest - 1) {
            stats->algorithms[i * 64 + (size_t)__builtin_ctzll(rest)]++;
            any = true;
        }
    }
    stats->algorithms_of += any;
}

/* Shortens the zone, which is kept with its leading dot, until the domain lies below it. */
static void narrow_zone(struct buffer *zone, const char *domain)
{
    if (!zone->data)
        keep_text(zone, strchrnul(domain, '.'));
    size_t size = strlen(domain);
    while (zone->size > size || strcmp(domain + size - zone->size, zone->data) != 0) {
        buffer_consume(zone, 1 + strcspn(zone->data + 1, "."));
        buffer_text(zone);
    }
}

static void count_registry_fields(struct stats *stats, const struct result *result)
{
    const struct jr_node *cds = jr_get(result->json, "cds");
    const char *reason = jr_string(jr_get(cds, "reason"));
    if (result->registrar)
        groups_count_survey(groups_count(&stats->groups[BY_REGISTRAR], result->registrar, result,
                                         stats->totals.domains),
                            result);
    if (reason && result_is_judged(result) &&
        same_text(jr_string(jr_get(cds, "action")), "refused"))
        groups_count(&stats->groups[BY_CDS_REFUSAL], reason, result, stats->totals.domains);
}

void stats_add(struct stats *stats, const struct result *result)
{
    totals_add(&stats->totals, result, stats->now_s);
    for (int i = 0; i < GROUPING_COUNT; i++)
        groups_trim(&stats->groups[i], result->server_count);
    count_tags(stats, result);
    count_registry_fields(stats, result);
    if (result_is_judged(result))
        problem_counts_add(&stats->problems, result, stats->totals.domains);
    count_servers(stats, result);
    concentration_add(&stats->concentration, result, stats->totals.domains, stats->providers);
    method_add(&stats->method, result, stats->totals.domains);
    narrow_zone(&stats->zone, result->domain);
    if (result->outcome == OUTCOME_UNKNOWN)
        return;
    uint64_t *ran = stats->ran[result->level];
    for (int i = 0; i < CASES_MAX; i++)
        ran[i] += result->cases[i] == CASE_RAN;
    count_software(stats, result);
    count_algorithms(stats, result);
}

void stats_clear(struct stats *stats)
{
    for (int i = 0; i < KINDS_MAX; i++) {
        buffer_free(&stats->tags[i].example);
        buffer_free(&stats->tags[i].example_args);
    }
    for (int i = 0; i < GROUPING_COUNT; i++)
        groups_free(&stats->groups[i]);
    concentration_free(&stats->concentration);
    method_free(&stats->method);
    problem_counts_free(&stats->problems);
    buffer_free(&stats->zone);
    buffer_free(&stats->scratch);
    int64_t now_s = stats->now_s;
    const struct providers *providers = stats->providers;
    memset(stats, 0, sizeof *stats);
    stats->now_s = now_s;
    stats->providers = providers;
}

struct share stats_tag_share(const struct stats *stats, const struct tag_count *tag)
{
    struct share share = {tag->domains - tag->unknown, tag->not_run};
    for (enum level level = 0; level <= tag->level; level++)
        share.of += stats->ran[level][tag->kind->case_id];
    return share;
}

bool stats_tag_is_adoption(const struct tag_count *tag)
{
    return kind_is(tag->kind, TAG_DS07_NOT_SIGNED) ||
           kind_is(tag->kind, TAG_DS07_NOT_SIGNED_ON_SERVER);
}

static int compare_tags(const void *left, const void *right)
{
    const struct tag_count *a = *(const struct tag_count *const *)left;
    const struct tag_count *b = *(const struct tag_count *const *)right;
    if (a->level != b->level)
        return a->level > b->level ? -1 : 1;
    if (a->domains - a->unknown != b->domains - b->unknown)
        return a->domains - a->unknown > b->domains - b->unknown ? -1 : 1;
    int order = strcmp(a->kind->testcase, b->kind->testcase);
    return order ? order : strcmp(a->kind->tag, b->kind->tag);
}

const struct tag_count **stats_tags(const struct stats *stats, size_t *count)
{
    const struct tag_count **tags = xcalloc(KINDS_MAX, sizeof(void *));
    *count = 0;
    for (int i = 0; i < KINDS_MAX; i++)
        if (stats->tags[i].kind)
            tags[(*count)++] = &stats->tags[i];
    qsort(tags, *count, sizeof(void *), compare_tags);
    return tags;
}

/* An operator, a server and a server's word for its software may each be a domain of the zone. */
static bool is_public(enum grouping by, const struct group *group)
{
    return by == BY_OPERATOR ? group->label != NULL
                             : by == BY_AS || by == BY_REGISTRAR || by == BY_CDS_REFUSAL;
}

const struct group **stats_groups(const struct stats *stats, struct stats_view view,
                                  enum grouping by, bool by_harm, size_t *count)
{
    const struct groups *all = &stats->groups[by];
    const struct group **groups = by_harm ? groups_by_harm(all) : groups_ranked(all);
    *count = 0;
    for (size_t i = 0; i < all->table.count && *count < view.top; i++)
        if (!view.public || is_public(by, groups[i]))
            groups[(*count)++] = groups[i];
    return groups;
}
