/* Checks the fields of a record, and takes out those that the commands use. */
#include "records/result.h"

#include <stdlib.h>

#include "catalogue/message.h"
#include "catalogue/score.h"
#include "records/result_fields.h"

enum {
    SCHEMA_VERSION = 1,
};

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
    if (!f->parser->skims) {
        read_servers(f, result);
        read_messages(f, result);
        read_cases(f, result);
        read_facts(f, result);
        result_read_owners(f, result);
    }
    result_read_diagnosis(f, result);
    const struct jr_node *grade = jr_get(json, "grade");
    result->only_surveyed = result->outcome != OUTCOME_UNKNOWN && grade && jr_is(grade, JR_NULL) &&
                            jr_is(jr_get(json, "survey"), JR_OBJECT);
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
