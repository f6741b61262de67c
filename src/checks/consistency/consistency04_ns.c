/* CONSISTENCY04: all servers have the same NS records, down to class and TTL. */
#include <stdlib.h>

#include "checks/consistency/consistency.h"
#include "checks/tally.h"

struct ns_set {
    const struct reply *reply; /* the first that had it */
    struct rr *records;        /* sorted */
    size_t count;
    struct servers servers;
};

struct ns_sets {
    struct ns_set *at;
    size_t count;
};

static int compare_records(const void *left, const void *right)
{
    const struct rr *a = left, *b = right;
    if (a->ttl != b->ttl)
        return a->ttl < b->ttl ? -1 : 1;
    return a->class != b->class ? a->class - b->class : rr_compare_rdata(a, b);
}

static struct ns_set read_set(struct check *c, const struct reply *reply)
{
    struct ns_set set = {.reply = reply};
    set.records = arena_alloc(c->scratch, reply->answer.count * sizeof *set.records);
    RR_EACH (rr, reply->answer, c->zone->name, TYPE_NS)
        set.records[set.count++] = *rr;
    qsort(set.records, set.count, sizeof *set.records, compare_records);
    return set;
}

static bool same_records(const struct ns_set *a, const struct ns_set *b)
{
    if (a->count != b->count)
        return false;
    for (size_t i = 0; i < a->count; i++)
        if (compare_records(&a->records[i], &b->records[i]))
            return false;
    return true;
}

/* The reply's set, which is added if it is new. */
static struct ns_set *set_of(struct check *c, struct ns_sets *sets, const struct reply *reply)
{
    for (size_t i = 0; i < sets->count; i++)
        if (sets->at[i].reply == reply)
            return &sets->at[i];
    struct ns_set set = read_set(c, reply);
    for (size_t i = 0; i < sets->count; i++)
        if (same_records(&sets->at[i], &set))
            return &sets->at[i];
    sets->at = arena_extend(c->scratch, sets->at, sets->count, sizeof set);
    sets->at[sets->count] = set;
    return &sets->at[sets->count++];
}

static struct names names_of(struct check *c, const struct ns_set *set)
{
    struct names names = {0};
    for (size_t i = 0; i < set->count; i++)
        names_add(c->scratch, &names, rr_target(&set->records[i]));
    return names;
}

static void report_sets(struct check *c, struct ns_sets sets)
{
    if (sets.count == 1) {
        REPORT(c, TAG_ONE_NS_SET, arg_names("nsname_list", names_of(c, &sets.at[0])));
    } else if (sets.count) {
        REPORT(c, TAG_MULTIPLE_NS_SET, arg_number("count", sets.count));
        for (size_t i = 0; i < sets.count; i++)
            REPORT(c, TAG_NS_SET, arg_names("nsname_list", names_of(c, &sets.at[i])),
                   arg_servers("servers", sets.at[i].servers));
    }
}

void consistency04_run(struct check *c)
{
    struct ns_sets sets = {0};
    SERVERS_EACH (server, c->zone->all) {
        if (check_skips(c, server, TYPE_NS))
            continue;
        const struct reply *reply = check_ask(c, server, question_dns(c->zone->name, TYPE_NS));
        if (c->waiting)
            continue;
        if (!reply_answered(reply))
            REPORT(c, TAG_NO_RESPONSE, arg_server("ns", server));
        else if (!reply->aa || !section_first(reply->answer, c->zone->name, TYPE_NS))
            REPORT(c, TAG_NO_RESPONSE_NS_QUERY, arg_server("ns", server));
        else
            set_add(c, &set_of(c, &sets, reply)->servers, server);
    }
    if (!c->waiting)
        report_sets(c, sets);
}
