/* How long each problem has been there, also across nights that could not look for it. */
#include "base/json.h"
#include "config/number.h"
#include "records/result.h"
#include "scan/domain.h"

/* The earlier record's lists of open problems. */
static const char *const lists[] = {"problems", "unconfirmed"};

const struct jr_node *ages_find(const struct domain *domain, enum problem_kind kind)
{
    for (size_t i = 0; i < COUNT_OF(lists); i++)
        JR_EACH (problem, jr_get(domain->steady.earlier, lists[i]))
            if (same_text(jr_string(jr_get(problem, "kind")), problem_kinds[kind].name))
                return problem;
    return NULL;
}

int64_t ages_since_s(const struct domain *domain, enum problem_kind kind)
{
    const char *since = jr_string(jr_get(ages_find(domain, kind), "since"));
    int64_t since_s, as_of_s = domain_as_of_s(domain);
    return since && time_from_text(since, &since_s) ? MIN_OF(since_s, as_of_s) : as_of_s;
}

/* Other skips follow from the domain's own state, as when it is no longer signed. */
static bool is_left_out_by_us(const struct domain *domain, enum testcase testcase)
{
    if (domain->testcases[testcase].status != TESTCASE_SKIPPED)
        return domain->testcases[testcase].status == TESTCASE_UNSELECTED;
    return testcase == TESTCASE_NAMESERVER03 || domain->asker.budget.heeded;
}

/* Whether every test case that reports one of these tags was left out. */
static bool cases_were_left_out(const struct domain *domain, const struct jr_node *tags)
{
    bool any = false;
    JR_EACH (tag, tags) {
        for (int row = 0; row < CATALOGUE_ROWS; row++) {
            if (!same_text(jr_string(tag), catalogue[row].name))
                continue;
            if (!is_left_out_by_us(domain, catalogue[row].testcase))
                return false;
            any = true;
        }
    }
    return any;
}

static bool is_kept_from_us(struct domain *domain, const char *text)
{
    SERVERS_EACH (server, domain->discovery.zone.all) {
        if (!same_text(server->text, text))
            continue;
        enum withheld withheld = asker_contact(&domain->asker, &server->address)->withheld;
        return withheld && withheld != WITHHELD_PRIVATE;
    }
    return false;
}

/* Whether these are all still the domain's servers, and none could be contacted. */
static bool servers_were_left_out(struct domain *domain, const struct jr_node *servers)
{
    JR_EACH (server, servers)
        if (!is_kept_from_us(domain, jr_string(server)))
            return false;
    return jr_first(servers) != NULL;
}

static bool was_looked_for(struct domain *domain, int kind, const struct jr_node *problem)
{
    const struct plan *plan = domain->job.plan;
    if (domain->asker.failure)
        return false;
    if (kind == PROBLEM_SPF_TOO_MANY_LOOKUPS ||
        (kind == PROBLEM_MAIL_DOMAIN_UNREGISTERED && !jr_first(jr_get(problem, "tags"))))
        return plan->survey;
    return !plan_only_surveys(plan) && !cases_were_left_out(domain, jr_get(problem, "tags")) &&
           !servers_were_left_out(domain, jr_get(problem, "servers"));
}

void ages_write_unconfirmed(struct buffer *out, struct domain *domain, const struct diagnosis *d)
{
    jw_key(out, "unconfirmed");
    if (!domain->steady.earlier) {
        jw_null(out);
        return;
    }
    jw_open(out, '[');
    for (size_t i = 0; i < COUNT_OF(lists); i++) {
        JR_EACH (problem, jr_get(domain->steady.earlier, lists[i])) {
            const char *name = jr_string(jr_get(problem, "kind"));
            int kind = name ? problem_kind_from_text(name) : -1;
            if (kind >= 0 && !d->problems[kind] && !was_looked_for(domain, kind, problem))
                jr_write(out, problem);
        }
    }
    jw_close(out, ']');
}
