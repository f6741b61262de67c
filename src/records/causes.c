/* Matches the servers of a problem with those of the record. */
#include "records/causes.h"

/* A server that stands for the domain's operator, or NULL if it has none. */
static const struct result_server *operators_server(const struct result *result)
{
    for (size_t i = 0; i < result->server_count; i++)
        if (same_text(result->servers[i].operator_name, result->operator_name))
            return &result->servers[i];
    return result->server_count ? result->servers : NULL;
}

/* How narrowly the problem names the server; CAUSE_KIND_COUNT if not at all. */
static enum cause_kind named_as(const struct result_problem *problem,
                                const struct result_server *server)
{
    size_t size = strlen(server->name);
    JR_EACH (item, problem->servers) {
        if (strncmp(item->text, server->name, size) != 0)
            continue;
        if (!item->text[size])
            return CAUSE_SERVER;
        if (item->text[size] == '/' && same_text(item->text + size + 1, server->address))
            return CAUSE_ADDRESS;
    }
    return CAUSE_KIND_COUNT;
}

void problem_at_fault_each(const struct result *result, const struct result_problem *problem,
                           at_fault_fn *take, void *context)
{
    bool any = false;
    for (size_t i = 0; i < result->server_count; i++) {
        enum cause_kind narrowest = named_as(problem, &result->servers[i]);
        if (narrowest == CAUSE_KIND_COUNT)
            continue;
        take(context, &result->servers[i], narrowest);
        any = true;
    }
    if (!any && result->server_count)
        take(context, operators_server(result), CAUSE_OPERATOR);
}

struct place problem_place(const struct result *result, const struct result_problem *problem)
{
    struct at_fault at_fault = {0};
    bool spares_some = false, spares_operator = true;
    problem_at_fault_each(result, problem, at_fault_add, &at_fault);
    if (!at_fault.server)
        return (struct place){CAUSE_OPERATOR, NULL, NULL};
    const struct result_server *server = at_fault.server;
    for (const struct result_server *each = result->servers;
         each < result->servers + result->server_count; each++) {
        if (named_as(problem, each) == CAUSE_KIND_COUNT) {
            spares_some = true;
        } else if (!at_fault.shared[CAUSE_OPERATOR] && spares_operator &&
                   same_text(each->operator_name, result->operator_name)) {
            spares_operator = false;
            server = each;
        }
    }
    enum cause_kind kind = spares_some ? CAUSE_ADDRESS : CAUSE_OPERATOR;
    while (kind < CAUSE_OPERATOR && !at_fault.shared[kind])
        kind++;
    return (struct place){kind, cause_name(server, kind), server};
}

const struct result_message *problem_message(const struct result *result,
                                             const struct result_problem *problem)
{
    const struct result_message *worst = NULL;
    for (const struct result_message *message = result->messages;
         message < result->messages + result->message_count; message++)
        JR_EACH (tag, problem->tags)
            if ((!worst || message->level > worst->level) && !strcmp(tag->text, message->kind->tag))
                worst = message;
    return worst;
}

void result_at_fault_each(const struct result *result, at_fault_fn *take, void *context)
{
    for (size_t i = 0; i < result->problem_count; i++)
        problem_at_fault_each(result, &result->problems[i], take, context);
    for (size_t i = 0; !result->diagnosed && i < result->message_count; i++)
        at_fault_each(result, &result->messages[i], take, context);
}

struct search {
    enum cause_kind kind;
    const char *name;
    bool found;
};

static void compare_cause(void *context, const struct result_server *server,
                          enum cause_kind narrowest)
{
    struct search *search = context;
    if (search->kind >= narrowest && same_text(cause_name(server, search->kind), search->name))
        search->found = true;
}

bool result_has_cause(const struct result *result, enum cause_kind kind, const char *name)
{
    struct search search = {kind, name, false};
    result_at_fault_each(result, compare_cause, &search);
    return search.found && result->outcome != OUTCOME_UNKNOWN;
}

const struct problem_info *problem_info_of(const char *kind)
{
    int id = problem_kind_from_text(kind);
    return id < 0 ? NULL : &problem_kinds[id];
}

const char *problem_title(const char *kind)
{
    const struct problem_info *info = problem_info_of(kind);
    return info ? info->title : kind;
}

const char *harm_label(enum harm harm)
{
    return harm == HARM_NONE ? "sound" : harm == HARM_AT_RISK ? "at risk" : harm_text(harm);
}
