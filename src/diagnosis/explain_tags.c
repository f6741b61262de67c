/* Gives each finding to the causes that explain it, and makes a problem of what is left. */
#include "diagnosis/rules.h"
#include "diagnosis/tag_rules.h"

bool finding_is_wanted(int row)
{
    const struct catalogue_row *entry = &catalogue[row];
    return entry->level >= LEVEL_WARNING || entry->tag == TAG_AXFR_AVAILABLE ||
           entry->tag == TAG_EXTRA_NAME_CHILD ||
           (entry->testcase == TESTCASE_ZONESWEEP02 && entry->level == LEVEL_NOTICE);
}

/* Whether one of the causes has the server; with NULL, whether the domain has one at all. */
static bool give_to_causes(struct diagnosis *d, uint64_t causes, enum tag tag,
                           const struct server *server)
{
    bool explained = false;
    for (; causes; causes &= causes - 1) {
        struct problem *problem = d->problems[__builtin_ctzll(causes)];
        if (problem && (!server || servers_have_address(problem->servers, &server->address))) {
            problem_add_tag(problem, tag);
            explained = true;
        }
    }
    return explained;
}

static void explain(struct diagnosis *d, const struct tag_rule *rule, uint64_t causes, enum tag tag,
                    const struct server *server)
{
    if (give_to_causes(d, causes, tag, server) || rule->otherwise == NO_PROBLEM ||
        (rule->allowed && rule->allowed(d, server)))
        return;
    problem_add_tag(diagnosis_add(d, rule->otherwise, (struct servers){&server, server != NULL}),
                    tag);
}

void explain_tags(struct diagnosis *d)
{
    /* Only what the other rules found is a cause, so the order of the findings does not matter. */
    uint64_t found = 0, with_hosts = 0;
    for (int kind = 0; kind < PROBLEM_KIND_COUNT; kind++) {
        found |= (uint64_t)(d->problems[kind] != NULL) << kind;
        with_hosts |= (uint64_t)(d->problems[kind] && d->problems[kind]->hosts.count) << kind;
    }
    for (const struct finding *finding = d->findings; finding; finding = finding->next) {
        enum tag tag = catalogue[finding->row].tag;
        const struct tag_rule *rule = tag_rule_of(tag);
        if (!rule ||
            (rule->counts_servers && give_to_causes(d, with_hosts & NO_ADDRESS, tag, NULL)))
            continue;
        if (!finding->servers.count)
            explain(d, rule, rule->causes & found, tag, NULL);
        SERVERS_EACH (server, finding->servers)
            explain(d, rule, rule->causes & found, tag, server);
    }
}
