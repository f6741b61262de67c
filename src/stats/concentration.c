/* Finds what all the working servers of a domain have in common. */
#include "stats/concentration.h"

#include <inttypes.h>
#include <stdio.h>

enum {
    SOLE_MAX = 1 << 15 /* only the largest are shown, and those lose under 0.01% of all domains */
};

const struct reliance_name reliance_names[RELIANCE_COUNT] = {
    [RELIANCE_OPERATOR] = {"operator", "operator"},
    [RELIANCE_AS] = {"as", "AS"},
    [RELIANCE_PREFIX] = {"prefix", "prefix"},
};

static bool is_at_fault(const struct result *result, const struct result_server *server)
{
    static const char *const kinds[] = {"server_silent", "server_lame", "server_address_private"};
    for (size_t i = 0; i < COUNT_OF(kinds); i++) {
        const struct result_problem *problem = result_problem(result, kinds[i]);
        const struct jr_node *servers = problem ? problem->servers : NULL;
        JR_EACH (named, servers) {
            const char *slash = strrchr(named->text, '/');
            if (slash && !strcmp(slash + 1, server->address))
                return true;
        }
    }
    return false;
}

/* A resolver starts from the delegation. An address that we kept away from is taken to work. */
static bool is_way_in(const struct result *result, const struct result_server *server)
{
    return server->address && !jr_is(jr_get(server->json, "parent"), JR_FALSE) &&
           !jr_is(jr_get(server->json, "answered"), JR_FALSE) && !is_at_fault(result, server);
}

/* NULL where it is not known. */
static const char *name_of(const struct result_server *server, enum reliance reliance,
                           struct figure *spare)
{
    if (reliance == RELIANCE_OPERATOR)
        return server->operator_name;
    if (reliance == RELIANCE_PREFIX)
        return jr_string(jr_get(server->json, "prefix"));
    snprintf(spare->text, sizeof spare->text, "%" PRId64, server->asn);
    return server->asn >= 0 ? spare->text : NULL;
}

/* What the servers so far have in common. */
struct common {
    const struct result_server *first;
    const char *name;
    struct figure spare;
    bool several, gap;
};

static void compare(struct common *common, const struct result_server *server,
                    enum reliance reliance)
{
    struct figure spare;
    const char *name = name_of(server, reliance, common->first ? &spare : &common->spare);
    if (!name) {
        common->gap = true;
    } else if (!common->first) {
        common->first = server;
        common->name = name;
    } else {
        common->several |= strcmp(name, common->name) != 0;
    }
}

static void count_ipv6(struct concentration *concentration, const struct result *result)
{
    bool reached = false, untried = false;
    for (size_t i = 0; i < result->server_count; i++) {
        const struct result_server *server = &result->servers[i];
        if (!server->address || !strchr(server->address, ':') || !is_way_in(result, server))
            continue;
        bool answered = jr_is(jr_get(server->json, "answered"), JR_TRUE);
        reached |= answered;
        untried |= !answered;
    }
    concentration->ipv6_untried |= untried;
    concentration->ipv6.of += reached || !untried;
    concentration->ipv6.domains += reached;
}

void concentration_add(struct concentration *concentration, const struct result *result,
                       uint64_t record, const struct providers *providers)
{
    if (!result_is_judged(result) || result->harm == HARM_DOWN || !resolves_text(result->resolves))
        return;
    count_ipv6(concentration, result);
    struct common commons[RELIANCE_COUNT] = {0};
    for (size_t i = 0; i < result->server_count; i++)
        if (is_way_in(result, &result->servers[i]))
            for (enum reliance reliance = 0; reliance < RELIANCE_COUNT; reliance++)
                compare(&commons[reliance], &result->servers[i], reliance);
    for (enum reliance reliance = 0; reliance < RELIANCE_COUNT; reliance++) {
        const struct common *common = &commons[reliance];
        if (!common->first || common->gap)
            continue;
        concentration->single[reliance].of++;
        if (common->several)
            continue;
        concentration->single[reliance].domains++;
        groups_trim_to(&concentration->sole[reliance], 1, SOLE_MAX);
        struct group *group =
            groups_count(&concentration->sole[reliance], common->name, result, record);
        if (group->domains > 1 || reliance == RELIANCE_PREFIX)
            continue;
        const char *label = reliance == RELIANCE_AS ? common->first->as_org
                                                    : providers_title(providers, common->name);
        group->label = label ? xstrdup(label) : NULL;
    }
}

const struct group **concentration_ranked(const struct concentration *concentration,
                                          enum reliance reliance, size_t top, bool public,
                                          size_t *count)
{
    const struct groups *all = &concentration->sole[reliance];
    const struct group **groups = groups_ranked(all);
    *count = 0;
    for (size_t i = 0; i < all->table.count && *count < top; i++)
        if (!public || reliance == RELIANCE_AS || groups[i]->label)
            groups[(*count)++] = groups[i];
    return groups;
}

void concentration_free(struct concentration *concentration)
{
    for (enum reliance reliance = 0; reliance < RELIANCE_COUNT; reliance++)
        groups_free(&concentration->sole[reliance]);
}
