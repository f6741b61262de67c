/* Reads a record's status and problems, its registrar and its operator. */
#include "records/result_fields.h"

enum {
    SERVERS_COMPARED_MAX = 64, /* keeps a record with a huge list from taking quadratic time */
};

static const struct jr_node *optional_texts(struct fields *f, const struct jr_node *object,
                                            const char *key)
{
    const struct jr_node *list = typed(f, object, key, JR_ARRAY, false);
    JR_EACH (item, list)
        expect(f, jr_is(item, JR_STRING), key);
    return list;
}

static struct result_problem read_problem(struct fields *f, const struct jr_node *item,
                                          int64_t as_of_s)
{
    const char *kind = needed_text(f, item, "kind");
    int harm = harm_from_text(needed_text(f, item, "harm"));
    expect(f, harm > HARM_NONE, "harm");
    int64_t since_s = optional_time(f, item, "since");
    since_s = since_s ? since_s : as_of_s;
    return (struct result_problem){
        .kind = kind,
        .who = needed_text(f, item, "who"),
        .harm = harm < 0 ? HARM_NONE : (enum harm)harm,
        .since_s = since_s,
        .age_days = (int)MAX_OF(as_of_s / DAY_S - since_s / DAY_S, 0),
        .servers = optional_texts(f, item, "servers"),
        .tags = optional_texts(f, item, "tags"),
        .json = item,
    };
}

void result_read_diagnosis(struct fields *f, struct result *result)
{
    const struct jr_node *status = typed(f, result->json, "status", JR_OBJECT, false);
    const char *resolution = optional_text(f, status, "resolves");
    const char *dnssec = optional_text(f, status, "dnssec");
    int resolves = resolution ? resolves_from_text(resolution) : RESOLVES_UNSETTLED;
    int security = dnssec ? security_from_text(dnssec) : SECURITY_UNSETTLED;
    expect(f, resolves >= 0 && security >= 0, "status");
    result->resolves = (enum resolves)MAX_OF(resolves, 0);
    result->security = (enum security)MAX_OF(security, 0);

    const struct jr_node *list = typed(f, result->json, "problems", JR_ARRAY, false);
    const struct jr_node *unconfirmed = typed(f, result->json, "unconfirmed", JR_ARRAY, false);
    size_t count = (list ? list->size : 0) + (unconfirmed ? unconfirmed->size : 0);
    struct result_problem *problems =
        (void *)buffer_room(&f->parser->problems, count * sizeof *problems);
    result->diagnosed = list != NULL;
    result->problems = problems;
    JR_EACH (item, list) {
        struct result_problem problem = read_problem(f, item, result->as_of_s);
        problems[result->problem_count++] = problem;
        result->harm = MAX_OF(result->harm, problem.harm);
    }
    JR_EACH (item, unconfirmed)
        problems[result->problem_count + result->unconfirmed_count++] =
            read_problem(f, item, result->as_of_s);
}

/* The operator of most of the servers; of several, the first by name. */
static const char *commonest_operator(const struct result *result)
{
    const char *best = NULL;
    size_t best_count = 0, looked_at = MIN_OF(result->server_count, SERVERS_COMPARED_MAX);
    for (size_t i = 0; i < looked_at && best_count <= looked_at / 2; i++) {
        const char *name = result->servers[i].operator_name;
        size_t count = 0;
        for (size_t k = 0; k < looked_at; k++)
            count += !strcmp(name, result->servers[k].operator_name);
        if (!best || count > best_count || (count == best_count && strcmp(name, best) < 0)) {
            best = name;
            best_count = count;
        }
    }
    return best;
}

/* The scan may have known more than the names tell: its own table of providers, or addresses. Its
 * word then holds for the servers that it must have meant. */
void result_read_owners(struct fields *f, struct result *result)
{
    struct result_server *servers = (void *)f->parser->servers.data;
    const char *written = optional_text(f, result->json, "operator");
    result->registrar = optional_text(f, result->json, "registrar");
    result->operator_name = written;
    for (size_t i = 0; written && i < result->server_count; i++)
        if (!strcmp(servers[i].operator_name, written))
            return;
    const char *commonest = commonest_operator(result);
    result->operator_name =
        written ? operator_present_name(f->parser->providers, written) : commonest;
    for (size_t i = 0; written && i < result->server_count; i++)
        if (!strcmp(servers[i].operator_name, result->operator_name))
            return;
    for (size_t i = 0; written && i < result->server_count; i++)
        if (!strcmp(servers[i].operator_name, commonest))
            servers[i].operator_name = result->operator_name;
}

const char *operator_present_name(const struct providers *providers, const char *name)
{
    const char *found = providers_operator(providers, name, name);
    bool is_suffix = strlen(found) <= strlen(name) && found == name + strlen(name) - strlen(found);
    return is_suffix ? name : found;
}
