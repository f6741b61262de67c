/* Checks the fields of a record, and takes out those that the commands use. */
#include "records/result.h"

#include <stdlib.h>

#include "catalogue/message.h"
#include "catalogue/score.h"
#include "config/number.h"

enum {
    SCHEMA_VERSION = 1,
    DAY_S = 86400,
    SERVERS_COMPARED_MAX = 64, /* keeps a record with a huge list from taking quadratic time */
};

/* The fields of one line as they are read. The first one of a wrong type spoils the record. */
struct fields {
    struct result_parser *parser;
    const char *bad;
};

static const struct jr_node *typed(struct fields *f, const struct jr_node *object, const char *key,
                                   enum jr_type type, bool needed)
{
    const struct jr_node *node = jr_get(object, key);
    if (jr_is(node, type))
        return node;
    if ((needed || !jr_is(node, JR_NULL)) && !f->bad)
        f->bad = key;
    return NULL;
}

static void expect(struct fields *f, bool good, const char *key)
{
    if (!good && !f->bad)
        f->bad = key;
}

static const char *optional_text(struct fields *f, const struct jr_node *object, const char *key)
{
    return jr_string(typed(f, object, key, JR_STRING, false));
}

static const char *needed_text(struct fields *f, const struct jr_node *object, const char *key)
{
    const struct jr_node *node = typed(f, object, key, JR_STRING, true);
    return node ? node->text : "";
}

/* -1 for null. */
static int64_t optional_count(struct fields *f, const struct jr_node *object, const char *key,
                              int64_t most)
{
    const struct jr_node *node = typed(f, object, key, JR_NUMBER, false);
    int64_t number = -1;
    bool good = !node || (jr_integer(node, &number) && number >= 0 && number <= most);
    expect(f, good, key);
    return good ? number : -1;
}

static int64_t optional_time(struct fields *f, const struct jr_node *object, const char *key)
{
    const char *text = optional_text(f, object, key);
    int64_t seconds = 0;
    expect(f, !text || time_from_text(text, &seconds), key);
    return seconds;
}

static enum truth truth_of(struct fields *f, const struct jr_node *object, const char *key)
{
    const struct jr_node *node = jr_get(object, key);
    if (jr_is(node, JR_TRUE) || jr_is(node, JR_FALSE))
        return node->type == JR_TRUE ? TRUTH_YES : TRUTH_NO;
    expect(f, jr_is(node, JR_NULL), key);
    return TRUTH_UNKNOWN;
}

static enum level level_of(struct fields *f, const char *text)
{
    int level = level_from_text(text);
    expect(f, level >= 0, "level");
    return level < 0 ? LEVEL_DEBUG : (enum level)level;
}

/* A name stands once for each of its addresses, and is looked up only for the first. */
static const char *operator_of_server(const struct result_parser *parser,
                                      const struct result *result, const char *name)
{
    const struct result_server *end = result->servers + result->server_count;
    if (result->server_count && !strcmp(end[-1].name, name))
        return end[-1].operator_name;
    return providers_operator(parser->providers, name, result->domain);
}

static void read_servers(struct fields *f, struct result *result)
{
    const struct jr_node *list = typed(f, result->json, "nameservers", JR_ARRAY, false);
    struct result_server *servers =
        (void *)buffer_room(&f->parser->servers, list ? list->size * sizeof *servers : 0);
    result->servers = servers;
    JR_EACH (item, list) {
        const char *name = needed_text(f, item, "name");
        servers[result->server_count] = (struct result_server){
            .name = name,
            .operator_name = operator_of_server(f->parser, result, name),
            .address = optional_text(f, item, "address"),
            .asn = optional_count(f, item, "asn", UINT32_MAX),
            .as_org = optional_text(f, item, "as_org"),
            .software = optional_text(f, item, "software"),
            .json = item,
        };
        result->server_count++;
    }
}

static void read_messages(struct fields *f, struct result *result)
{
    const struct jr_node *list = typed(f, result->json, "messages", JR_ARRAY, true);
    struct result_message *messages =
        (void *)buffer_room(&f->parser->messages, list ? list->size * sizeof *messages : 0);
    result->messages = messages;
    JR_EACH (item, list) {
        const char *testcase = needed_text(f, item, "testcase"), *tag = needed_text(f, item, "tag");
        struct result_message message = {
            .kind = vocabulary_kind(&f->parser->vocabulary, testcase, tag),
            .level = level_of(f, needed_text(f, item, "level")),
            .args = typed(f, item, "args", JR_OBJECT, false),
            .json = item,
        };
        expect(f, message.kind, "tag");
        if (f->bad)
            return;
        messages[result->message_count++] = message;
        result->level = MIN_OF(result->level, message.level);
    }
}

static void set_case(struct fields *f, struct result *result, const char *testcase,
                     enum case_state state)
{
    int id = testcase ? vocabulary_case(&f->parser->vocabulary, testcase) : -1;
    expect(f, id >= 0, state == CASE_RAN ? "tests" : "skipped");
    if (id >= 0)
        result->cases[id] = (uint8_t)state;
}

static void read_cases(struct fields *f, struct result *result)
{
    const struct jr_node *tests = typed(f, result->json, "tests", JR_ARRAY, false);
    const struct jr_node *skipped = typed(f, result->json, "skipped", JR_ARRAY, false);
    memset(result->cases, tests ? CASE_NOT_SELECTED : CASE_RAN, sizeof result->cases);
    JR_EACH (item, tests)
        set_case(f, result, jr_string(item), CASE_RAN);
    JR_EACH (item, skipped)
        set_case(f, result, jr_string(jr_get(item, "testcase")), CASE_SKIPPED);
}

static void read_facts(struct fields *f, struct result *result)
{
    const struct jr_node *facts = typed(f, result->json, "facts", JR_OBJECT, false);
    const struct jr_node *keys = typed(f, facts, "keys", JR_ARRAY, false);
    const char *denial = optional_text(f, facts, "denial");
    result->facts = facts;
    result->is_signed = truth_of(f, facts, "signed");
    result->ds = truth_of(f, facts, "ds");
    result->cds = truth_of(f, facts, "cds");
    result->ipv6 = truth_of(f, facts, "ipv6");
    result->spf = truth_of(f, facts, "spf");
    result->expiry_s = optional_time(f, facts, "signature_expiry");
    result->denial = same_text(denial, "nsec")    ? DENIAL_KIND_NSEC
                     : same_text(denial, "nsec3") ? DENIAL_KIND_NSEC3
                                                  : DENIAL_KIND_UNKNOWN;
    JR_EACH (key, keys) {
        int64_t algorithm = optional_count(f, key, "algorithm", UINT8_MAX);
        if (algorithm >= 0)
            result->algorithms[algorithm / 64] |= (uint64_t)1 << algorithm % 64;
    }
}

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

static void read_diagnosis(struct fields *f, struct result *result)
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
    struct result_problem *problems =
        (void *)buffer_room(&f->parser->problems, list ? list->size * sizeof *problems : 0);
    result->diagnosed = list != NULL;
    result->problems = problems;
    JR_EACH (item, list) {
        struct result_problem problem = read_problem(f, item, result->as_of_s);
        problems[result->problem_count++] = problem;
        result->harm = MAX_OF(result->harm, problem.harm);
    }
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
static void read_owners(struct fields *f, struct result *result)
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

/* For a record without a score, from the messages that were written. */
static int score_from_messages(const struct result *result)
{
    uint8_t worst[CASES_MAX] = {0};
    for (size_t i = 0; i < result->message_count; i++) {
        const struct result_message *message = &result->messages[i];
        worst[message->kind->case_id] = MAX_OF(worst[message->kind->case_id], message->level);
    }
    if (result->cases[TESTCASE_BASIC02] == CASE_RAN)
        worst[TESTCASE_BASIC02] = MAX_OF(worst[TESTCASE_BASIC02], LEVEL_INFO);
    return score_of(worst);
}

static void read_fields(struct fields *f, struct result *result)
{
    const struct jr_node *json = result->json;
    result->domain = needed_text(f, json, "domain");
    int outcome = outcome_from_text(needed_text(f, json, "outcome"));
    expect(f, outcome >= 0, "outcome");
    result->outcome = outcome < 0 ? OUTCOME_UNKNOWN : (enum outcome)outcome;
    result->score = (int)optional_count(f, json, "score", 100);
    result->time_s = optional_time(f, json, "time");
    result->as_of_s = optional_time(f, json, "as_of");
    result->as_of_s = result->as_of_s ? result->as_of_s : result->time_s;
    result->version = optional_text(f, json, "version");
    result->scan_id = optional_text(f, json, "scan_id");
    result->settings = optional_text(f, json, "settings");
    result->basis = jr_string(jr_get(jr_get(json, "steady"), "basis"));
    result->input = optional_text(f, json, "input");
    result->shard = optional_text(f, json, "shard");
    const char *level = optional_text(f, json, "level");
    result->level = level ? level_of(f, level) : LEVEL_NOTICE;
    read_servers(f, result);
    read_messages(f, result);
    read_cases(f, result);
    read_facts(f, result);
    read_owners(f, result);
    read_diagnosis(f, result);
    if (result->outcome == OUTCOME_UNKNOWN)
        result->score = -1;
    else if (result->score < 0)
        result->score = score_from_messages(result);
}

const struct result *result_parse(struct result_parser *parser, const char *line, size_t size,
                                  struct error *error)
{
    const struct jr_node *json = jr_read(&parser->document, line, size, error);
    if (!json)
        return NULL;
    struct fields f = {.parser = parser};
    int64_t schema = optional_count(&f, json, "schema", INT32_MAX);
    if (schema > SCHEMA_VERSION) {
        error_set(error, "the record has format %d; it needs a later zonesweep", (int)schema);
        return NULL;
    }
    parser->result = (struct result){.line = line, .line_size = size, .json = json};
    read_fields(&f, &parser->result);
    if (f.bad)
        error_set(error, "not a record: \"%s\" is missing or has a wrong value", f.bad);
    return f.bad ? NULL : &parser->result;
}

void result_parser_free(struct result_parser *parser)
{
    vocabulary_free(&parser->vocabulary);
    jr_document_free(&parser->document);
    buffer_free(&parser->servers);
    buffer_free(&parser->messages);
    buffer_free(&parser->problems);
}

bool result_has_tag(const struct result *result, const char *testcase, const char *tag)
{
    for (size_t i = 0; i < result->message_count; i++) {
        const struct kind *kind = result->messages[i].kind;
        if (!strcmp(kind->tag, tag) && (!testcase || !strcmp(kind->testcase, testcase)))
            return true;
    }
    return false;
}

const struct result_problem *result_problem(const struct result *result, const char *kind)
{
    for (size_t i = 0; i < result->problem_count; i++)
        if (!strcmp(result->problems[i].kind, kind))
            return &result->problems[i];
    return NULL;
}

void message_text_from_json(struct buffer *out, const struct kind *kind, const char *args_json)
{
    json_t *args = json_loads(args_json, 0, NULL);
    if (kind->row)
        message_render(out, kind->row, args);
    else
        message_render_raw(out, kind->tag, args);
    json_decref(args);
}
