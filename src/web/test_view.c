/* Writes a test's state, findings and record as JSON. */
#include "base/json.h"
#include "web/findings.h"
#include "web/tests.h"

/* An unfinished test has only messages, so they are put in a record that says nothing else. */
static void write_findings(struct buffer *out, const struct test *test)
{
    struct buffer partial = {0};
    const struct buffer *record = &test->text;
    struct result_parser parser = {.providers = test->owner->options->selection.providers};
    struct error error;
    if (test->state != TEST_DONE) {
        buffer_add_text(&partial, "{\"schema\":1,\"domain\":\".\",\"outcome\":\"unknown\","
                                  "\"nameservers\":[],\"skipped\":[],\"messages\":[");
        buffer_add(&partial, test->text.data, test->text.size);
        buffer_add_text(&partial, "]}");
        record = &partial;
    }
    const struct result *result = result_parse(&parser, record->data, record->size, &error);
    diagnosis_write_members(out, result, parser.providers);
    jw_key(out, "findings");
    if (result)
        findings_write(out, result);
    else
        buffer_add_text(out, "[]");
    result_parser_free(&parser);
    buffer_free(&partial);
}

static void write_progress(struct buffer *out, const struct test *test)
{
    unsigned total = 0;
    for (int i = 0; i < TESTCASE_COUNT; i++)
        total += test->wanted.plan.selected[i];
    jw_open(out, '{');
    jw_number(jw_key(out, "done"), test->state == TEST_DONE ? total : test->cases_done);
    jw_number(jw_key(out, "total"), total);
    jw_number(jw_key(out, "queries"), test->queries);
    jw_close(out, '}');
}

void test_write(struct buffer *out, const struct test *test)
{
    static const char *const states[] = {
        [TEST_RUNNING] = "running", [TEST_DONE] = "done", [TEST_TIMED_OUT] = "timed_out"};
    char domain[NAME_TEXT_SIZE];
    name_to_text(test->wanted.name, domain);
    jw_open(out, '{');
    jw_string(jw_key(out, "id"), test->id);
    jw_string(jw_key(out, "state"), states[test->state]);
    test_request_write_domain(out, domain);
    jw_raw(jw_key(out, "request"), test->wanted.json.data, test->wanted.json.size);
    write_progress(jw_key(out, "progress"), test);
    write_findings(out, test);
    if (test->state == TEST_DONE) {
        chain_write(jw_key(out, "chain"), &test->chain, test->judged_s);
        jw_raw(jw_key(out, "record"), test->text.data, test->text.size);
    } else {
        jw_null(jw_key(out, "chain"));
        jw_null(jw_key(out, "record"));
    }
    jw_close(out, '}');
}
