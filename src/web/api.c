/* Reads the parameters of each API route, and passes the work on. */
#include "web/api.h"

#include <ctype.h>
#include <event2/buffer.h>
#include <limits.h>
#include <stdio.h>

#include "base/json.h"
#include "config.h"
#include "config/number.h"
#include "dns/normalize.h"
#include "web/connections.h"

enum {
    PAGE_ROWS = 100,
    PAGE_ROWS_MAX = 1000,
};

/* Leaves *number as it is where the parameter is absent. */
static bool read_number(struct call *call, const char *key, unsigned least, unsigned most,
                        unsigned *number)
{
    const char *text = evhttp_find_header(&call->query, key);
    if (!text || integer_from_text(text, least, most, number))
        return true;
    call->refusal.field = key;
    return refuse(&call->refusal, HTTP_BADREQUEST, "bad_request", "%s is a number from %u to %u.",
                  key, least, most);
}

bool api_info(struct call *call)
{
    const struct plan *plan = &call->tests->settings->plan;
    struct buffer out = {0};
    jw_open(&out, '{');
    jw_string(jw_key(&out, "version"), PACKAGE_VERSION);
    jw_bool(jw_key(&out, "ipv4"), !plan->family_off[FAMILY_IPV4]);
    jw_bool(jw_key(&out, "ipv6"), !plan->family_off[FAMILY_IPV6]);
    jw_bool(jw_key(&out, "results"), call->results);
    jw_bool(jw_key(&out, "public"), call->tests->options->public);
    jw_open(jw_key(&out, "testcases"), '[');
    for (int i = 0; i < TESTCASE_COUNT; i++) {
        jw_open(&out, '{');
        jw_string(jw_key(&out, "testcase"), testcases[i].name);
        jw_string(jw_key(&out, "area"), testcases[i].area);
        jw_string(jw_key(&out, "title"), testcases[i].title);
        jw_bool(jw_key(&out, "offered"), plan->selected[i]);
        jw_close(&out, '}');
    }
    buffer_add_text(&out, "]}");
    http_send_json(call->request, HTTP_OK, &out);
    return true;
}

static struct test *start(struct call *call, bool delegation_only)
{
    struct evbuffer *body = evhttp_request_get_input_buffer(call->request);
    return tests_start(call->tests, &call->client, (const char *)evbuffer_pullup(body, -1),
                       evbuffer_get_length(body), delegation_only, &call->refusal);
}

bool api_start_test(struct call *call)
{
    unsigned wait_s = 0;
    char location[sizeof "/api/v1/tests/" + TEST_ID_SIZE];
    struct test *test =
        read_number(call, "wait", 0, HOLD_MAX_S, &wait_s) ? start(call, false) : NULL;
    if (!test)
        return false;
    snprintf(location, sizeof location, "/api/v1/tests/%s", test->id);
    http_add_header(call->request, "Location", location);
    test_answer(test, call->request, wait_s);
    return true;
}

bool api_delegation(struct call *call)
{
    struct test *test = start(call, true);
    if (test)
        test_answer(test, call->request, HOLD_MAX_S);
    return test;
}

bool api_get_test(struct call *call)
{
    unsigned wait_s = 0;
    size_t size = strcspn(call->rest, "/");
    const char *part = call->rest + size;
    struct test *test = tests_find(call->tests, call->rest, size);
    if (!test || (*part && strcmp(part, "/record") != 0))
        return refuse(&call->refusal, HTTP_NOTFOUND, "not_found",
                      "There is no such test, or it is no longer kept.");
    if (!read_number(call, "wait", 0, HOLD_MAX_S, &wait_s))
        return false;
    if (!*part) {
        test_answer(test, call->request, wait_s);
        return true;
    }
    if (test->state != TEST_DONE)
        return refuse(&call->refusal, HTTP_NOTFOUND, "not_found", "The test has not finished.");
    struct buffer out = {0};
    buffer_add(&out, test->text.data, test->text.size);
    http_send_json(call->request, HTTP_OK, &out);
    return true;
}

bool api_stats(struct call *call)
{
    const struct buffer *stats = &call->results->stats;
    http_send_constant(call->request, HTTP_OK, "application/json", stats->data, stats->size);
    return true;
}

bool api_morning(struct call *call)
{
    const struct buffer *morning = &call->results->morning;
    http_send_constant(call->request, HTTP_OK, "application/json", morning->data, morning->size);
    return true;
}

static bool may_look_up(struct call *call)
{
    return !call->results->options->public ||
           refuse(&call->refusal, STATUS_FORBIDDEN, "public", "This server shows totals only.");
}

bool api_record(struct call *call)
{
    const char *text = evhttp_find_header(&call->query, "domain");
    struct search search = {.kind = SEARCH_DOMAIN};
    struct refusal bad_name;
    dname name[NAME_SIZE_MAX];
    if (!may_look_up(call))
        return false;
    if (!text || !*text) {
        call->refusal.field = "domain";
        return refuse(&call->refusal, HTTP_BADREQUEST, "bad_request", "A domain is needed.");
    }
    /* An entry of a list that is no valid name has its record under the text as it was written. */
    if (test_request_domain(text, name, &bad_name))
        name_to_text(name, search.name);
    else
        snprintf(search.name, sizeof search.name, "%s", text);
    searcher_submit(call->searcher, &search, &call->client, call->request);
    return true;
}

static void copy_upper(char *to, size_t size, const char *text)
{
    snprintf(to, size, "%s", text ? text : "");
    for (; *to; to++)
        *to = (char)toupper((unsigned char)*to);
}

/* Spells the name of a cause as records do. */
static void read_cause(struct search *search, enum cause_kind kind, const char *text,
                       const struct providers *providers)
{
    struct address address;
    dname name[NAME_SIZE_MAX];
    search->kind = SEARCH_CAUSE;
    search->cause = kind;
    if (address_from_text(text, &address))
        address_to_text(&address, search->name);
    else if (name_normalize(text, name, NULL))
        name_to_text(name, search->name);
    else
        snprintf(search->name, sizeof search->name, "%s", text);
    const char *present = operator_present_name(providers, search->name);
    if (kind == CAUSE_OPERATOR && present != search->name)
        snprintf(search->name, sizeof search->name, "%s", present);
}

/* Counts the conditions in *count. */
static bool read_conditions(struct call *call, struct search *search, int *count)
{
    static const char *const keys[] = {"registrar", "kind", "harm", "age"};
    struct selection selection = {0};
    struct error why;
    for (size_t i = 0; i < COUNT_OF(keys); i++) {
        const char *text = evhttp_find_header(&call->query, keys[i]);
        *count += text != NULL;
        if (text && !selection_set(&selection, keys[i], text, &why)) {
            call->refusal.field = keys[i];
            return refuse(&call->refusal, HTTP_BADREQUEST, "bad_request", "%s.", why.text);
        }
    }
    if (selection.registrars.count)
        snprintf(search->wanted.registrar, sizeof search->wanted.registrar, "%s",
                 selection.registrars.names[0]);
    if (selection.kinds.count)
        snprintf(search->wanted.kind, sizeof search->wanted.kind, "%s", selection.kinds.names[0]);
    search->wanted.harm = selection.harm;
    search->wanted.age_days = selection.age_days;
    search->wanted.needs_problem = selection.needs_problem;
    return true;
}

bool api_domains(struct call *call)
{
    struct search search = {.kind = SEARCH_TAG, .limit = PAGE_ROWS};
    const char *tag = evhttp_find_header(&call->query, "tag");
    int subjects = tag != NULL, conditions = 0;
    if (!may_look_up(call) || !read_conditions(call, &search, &conditions))
        return false;
    copy_upper(search.name, sizeof search.name, tag);
    copy_upper(search.testcase, sizeof search.testcase,
               evhttp_find_header(&call->query, "testcase"));
    for (int kind = 0; kind < CAUSE_KIND_COUNT; kind++) {
        const char *text = evhttp_find_header(&call->query, cause_kind_text(kind));
        if (text)
            read_cause(&search, kind, text, call->results->options->selection.providers);
        subjects += text != NULL;
    }
    if (!subjects)
        search.kind = SEARCH_SELECTION;
    if (subjects > 1 || subjects + conditions == 0)
        return refuse(&call->refusal, HTTP_BADREQUEST, "bad_request",
                      "Give one of tag, address, server and operator, or any of registrar, kind, "
                      "harm and age.");
    if (!read_number(call, "from", 0, UINT_MAX, &search.from) ||
        !read_number(call, "limit", 1, PAGE_ROWS_MAX, &search.limit))
        return false;
    searcher_submit(call->searcher, &search, &call->client, call->request);
    return true;
}
