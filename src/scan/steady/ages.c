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

static bool names_one_of(const struct jr_node *problem, struct servers servers)
{
    JR_EACH (named, jr_get(problem, "servers"))
        SERVERS_EACH (server, servers)
            if (jr_string(named) && !strcmp(jr_string(named), server->text))
                return true;
    return false;
}

int64_t ages_since_s(const struct domain *domain, const char *kind, struct servers servers)
{
    int64_t as_of_s = domain_as_of_s(domain), of_kind_s = as_of_s, of_server_s = INT64_MAX;
    const struct jr_node *problems = open_problems(domain);
    JR_EACH (problem, problems) {
        const char *its_kind = jr_string(jr_get(problem, "kind"));
        const char *since = jr_string(jr_get(problem, "since"));
        int64_t since_s;
        if (!its_kind || strcmp(its_kind, kind) != 0 || !since || !time_from_text(since, &since_s))
            continue;
        of_kind_s = MIN_OF(of_kind_s, since_s);
        if (names_one_of(problem, servers))
            of_server_s = MIN_OF(of_server_s, since_s);
    }
    return of_server_s <= as_of_s ? of_server_s : of_kind_s;
}

void ages_write_open(struct buffer *out, const struct domain *domain)
{
    const struct jr_node *problems = open_problems(domain);
    if (problems)
        jr_write(jw_key(out, "ages"), problems);
}
