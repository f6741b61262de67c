/* Matches the servers in a message's arguments with those of the record. */
#include "records/servers_at_fault.h"

const char *cause_kind_text(enum cause_kind kind)
{
    static const char *const names[] = {"address", "server", "operator"};
    return names[kind];
}

const char *cause_name(const struct result_server *server, enum cause_kind kind)
{
    return kind == CAUSE_ADDRESS  ? server->address
           : kind == CAUSE_SERVER ? server->name
                                  : server->operator_name;
}

/* These list servers that have done nothing wrong. */
static bool blames_nobody(const struct kind *kind)
{
    return kind->case_id == TESTCASE_DELEGATION01 || kind_is(kind, TAG_DS07_NOT_SIGNED_ON_SERVER);
}

/* These name no server, but follow from what is wrong with all of them. */
static bool blames_all(const struct kind *kind)
{
    return kind_is(kind, TAG_B02_NO_WORKING_NS) || kind_is(kind, TAG_CHILD_ZONE_LAME) ||
           kind_is(kind, TAG_A01_NO_GLOBALLY_REACHABLE_ADDR) || kind_is(kind, TAG_NO_RESOLUTION) ||
           kind_is(kind, TAG_CASE_QUERIES_RESULTS_DIFFER);
}

/* `text` is NAME/ADDRESS, an address or a name. */
static bool names_server(const char *text, const struct result_server *server,
                         enum cause_kind narrowest)
{
    if (narrowest == CAUSE_SERVER)
        return !strcmp(text, server->name);
    if (!server->address)
        return false;
    const char *slash = strrchr(text, '/');
    if (!slash)
        return !strcmp(text, server->address);
    size_t size = (size_t)(slash - text);
    return !strcmp(slash + 1, server->address) && !strncmp(text, server->name, size) &&
           !server->name[size];
}

static bool is_server_argument(const char *key, enum cause_kind narrowest)
{
    if (narrowest == CAUSE_SERVER)
        return !strcmp(key, "nsname") || !strcmp(key, "nsname_list");
    return !strcmp(key, "ns") || !strncmp(key, "ns_", 3) || !strcmp(key, "server");
}

static bool at_fault_arguments(const struct result *result, const struct jr_node *args,
                               enum cause_kind narrowest, at_fault_fn *take, void *context)
{
    bool any = false;
    JR_EACH (arg, args) {
        if (!is_server_argument(arg->key, narrowest))
            continue;
        any = true;
        for (const struct jr_node *item = arg; item < arg + arg->span; item++)
            for (size_t i = 0; item->type == JR_STRING && i < result->server_count; i++)
                if (names_server(item->text, &result->servers[i], narrowest))
                    take(context, &result->servers[i], narrowest);
    }
    return any;
}

static void count_blamed(void *count, const struct result_server *server, enum cause_kind narrowest)
{
    (void)server;
    (void)narrowest;
    ++*(size_t *)count;
}

/* A fault of the zone's data shows on every server that answers, and is none of theirs. */
static bool is_in_zone_data(const struct result *result, const struct result_message *message)
{
    const char *testcase = message->kind->testcase;
    if (strncmp(testcase, "DNSSEC", 6) != 0 && strncmp(testcase, "ZONE", 4) != 0)
        return false;
    size_t blamed = 0, answering = 0;
    at_fault_arguments(result, message->args, CAUSE_ADDRESS, count_blamed, &blamed);
    for (size_t i = 0; blamed && i < result->server_count; i++) {
        const struct jr_node *answered = jr_get(result->servers[i].json, "answered");
        answering += result->servers[i].address && (!answered || answered->type == JR_TRUE);
    }
    return blamed > 1 && blamed >= answering;
}

void at_fault_each(const struct result *result, const struct result_message *message,
                   at_fault_fn *take, void *context)
{
    if (message->level < LEVEL_WARNING || blames_nobody(message->kind))
        return;
    if (blames_all(message->kind)) {
        for (size_t i = 0; i < result->server_count; i++)
            take(context, &result->servers[i],
                 result->servers[i].address ? CAUSE_ADDRESS : CAUSE_SERVER);
    } else if (is_in_zone_data(result, message)) {
        at_fault_arguments(result, message->args, CAUSE_OPERATOR, take, context);
    } else if (!at_fault_arguments(result, message->args, CAUSE_ADDRESS, take, context)) {
        at_fault_arguments(result, message->args, CAUSE_SERVER, take, context);
    }
}

void at_fault_merge(struct at_fault *at_fault, const struct at_fault *other)
{
    if (!other->server)
        return;
    if (!at_fault->server) {
        *at_fault = *other;
        return;
    }
    for (enum cause_kind kind = 0; kind < CAUSE_KIND_COUNT; kind++)
        at_fault->shared[kind] =
            at_fault->shared[kind] && other->shared[kind] &&
            same_text(cause_name(at_fault->server, kind), cause_name(other->server, kind));
}

void at_fault_add(void *at_fault, const struct result_server *server, enum cause_kind narrowest)
{
    at_fault_merge(
        at_fault,
        &(struct at_fault){server, {narrowest == CAUSE_ADDRESS, narrowest <= CAUSE_SERVER, true}});
}
