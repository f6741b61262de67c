/* How long each problem has been there. */
#include "base/json.h"
#include "config/number.h"
#include "scan/domain.h"

/* The problems of the last test that finished. */
static const struct jr_node *open_problems(const struct domain *domain)
{
    const struct jr_node *earlier = domain->steady.earlier;
    const struct jr_node *held = jr_get(jr_get(earlier, "steady"), "ages");
    return held ? held : jr_get(earlier, "problems");
}

const struct jr_node *ages_find(const struct domain *domain, enum problem_kind kind)
{
    const struct jr_node *problems = open_problems(domain);
    JR_EACH (problem, problems) {
        const char *name = jr_string(jr_get(problem, "kind"));
        if (name && !strcmp(name, problem_kinds[kind].name))
            return problem;
    }
    return NULL;
}

int64_t ages_since_s(const struct domain *domain, enum problem_kind kind)
{
    const char *since = jr_string(jr_get(ages_find(domain, kind), "since"));
    int64_t since_s, as_of_s = domain_as_of_s(domain);
    return since && time_from_text(since, &since_s) ? MIN_OF(since_s, as_of_s) : as_of_s;
}

void ages_write_open(struct buffer *out, const struct domain *domain)
{
    const struct jr_node *problems = open_problems(domain);
    if (problems)
        jr_write(jw_key(out, "ages"), problems);
}
