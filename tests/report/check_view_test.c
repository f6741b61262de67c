/* The report of `check`, fed as the engine feeds it. */
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "report/check_view.h"
#include "report/exchange_text.h"

#define NO_CHILD                                                                                   \
    "{\"testcase\":\"BASIC01\",\"tag\":\"B01_NO_CHILD\",\"level\":\"ERROR\","                      \
    "\"args\":{\"domain_child\":\"a|b\\u001b[2J\",\"domain_super\":\"xa\"}}"
#define LOW_REFRESH                                                                                \
    "{\"testcase\":\"ZONE02\",\"tag\":\"REFRESH_MINIMUM_VALUE_LOWER\",\"level\":\"WARNING\","      \
    "\"args\":{\"refresh\":60,\"required_refresh\":14400}}"

static const char record[] =
    "{\"domain\":\"a.xa\",\"outcome\":\"fail\",\"score\":75,\"grade\":\"C\",\"limits\":[\"time\"],"
    "\"nameservers\":[{\"name\":\"ns.xa\",\"address\":\"::1\",\"not_contacted\":\"excluded\"}],"
    "\"skipped\":[{\"testcase\":\"ZONE03\",\"reason\":\"one\"},"
    "{\"testcase\":\"ZONE04\",\"reason\":\"two\"},{\"testcase\":\"ZONE05\",\"reason\":\"one\"}],"
    "\"messages\":[" NO_CHILD "," LOW_REFRESH "]}\n";

struct fixture {
    struct plan plan;
    struct check_view view;
    char path[sizeof "/tmp/zonesweep-view-XXXXXX"];
    char text[4096];
};

static int set_up(void **state)
{
    struct fixture *f = *state = xcalloc(1, sizeof *f);
    struct error error;
    f->plan.selected[TESTCASE_BASIC01] = f->plan.selected[TESTCASE_ZONE02] = true;
    snprintf(f->path, sizeof f->path, "/tmp/zonesweep-view-XXXXXX");
    close(mkstemp(f->path));
    f->view = (struct check_view){.output = output_open(f->path, OUTPUT_NEW, &error),
                                  .plan = &f->plan,
                                  .stop_level = LEVEL_COUNT};
    return !output_start(f->view.output, NULL, &error);
}

static int tear_down(void **state)
{
    struct fixture *f = *state;
    unlink(f->path);
    free(f);
    return 0;
}

static const char *written(struct fixture *f)
{
    struct error error;
    assert_true(output_close(f->view.output, &error));
    FILE *file = fopen(f->path, "r");
    assert_true(fread(f->text, 1, sizeof f->text - 1, file) > 0);
    fclose(file);
    return f->text;
}

static void end_testcase(struct fixture *f, enum testcase testcase, const char *messages)
{
    check_view_testcase(&f->view, testcase, messages, strlen(messages));
}

static void assert_has(const char *text, const char *part)
{
    if (!strstr(text, part))
        fail_msg("\"%s\" is not in:\n%s", part, text);
}

static void findings_wait_for_their_place_in_the_plan(void **state)
{
    struct fixture *f = *state;
    f->view.report.raw = true;
    end_testcase(f, TESTCASE_ZONE02, "[" LOW_REFRESH "]");
    assert_int_equal(f->view.report.counts[LEVEL_WARNING], 0);
    end_testcase(f, TESTCASE_BASIC01, "[" NO_CHILD "]");
    assert_int_equal(f->view.report.counts[LEVEL_WARNING], 1);
    assert_int_equal(check_view_record(&f->view, record, strlen(record), 0), OUTCOME_FAIL);
    assert_string_equal(
        written(f),
        "ERROR    BASIC01        B01_NO_CHILD domain_child=a|b\\027[2J; domain_super=xa\n"
        "WARNING  ZONE02         REFRESH_MINIMUM_VALUE_LOWER refresh=60; required_refresh=14400\n");
}

static void nagios_gets_its_line_first_and_no_stray_bar(void **state)
{
    static const char status[] =
        "DNS CRITICAL - a.xa: fail, grade C (score 75): B01_NO_CHILD, REFRESH_MINIMUM_VALUE_LOWER"
        " | time=0.250s errors=1 warnings=1 score=75;;;0;100\nBASIC\n";
    struct fixture *f = *state;
    f->view.report.piped = true;
    end_testcase(f, TESTCASE_BASIC01, "[" NO_CHILD "]");
    check_view_record(&f->view, record, strlen(record), 0.25);
    const char *text = written(f);
    assert_memory_equal(text, status, strlen(status));
    assert_null(strpbrk(text + strlen(status), "|\033"));
    assert_has(text, "a\\124b\\027[2J");
    assert_has(text, "\nZONE\n  WARNING  ZONE02 ");
    assert_has(text, "\nNot run\n  one: ZONE03, ZONE05\n  two: ZONE04\n\n"
                     "Not contacted\n  excluded: ns.xa/::1\n\nLimits reached\n  time\n\n"
                     "Outcome for a.xa: fail, grade C (score 75)\n");
}

static void lines_fit_the_terminal(void **state)
{
    struct fixture *f = *state;
    f->view.report.width = 60;
    check_view_record(&f->view, record, strlen(record), 0);
    for (const char *line = written(f); *line; line = strchr(line, '\n') + 1)
        assert_in_range(strcspn(line, "\n"), 0, 60);
    assert_has(f->text, "a|b\\027[2J");
}

static void a_stop_claims_no_more_than_is_known(void **state)
{
    struct fixture *f = *state;
    f->view.stop_level = LEVEL_NOTICE;
    end_testcase(f, TESTCASE_ZONE02, "[" LOW_REFRESH "]");
    end_testcase(f, TESTCASE_BASIC01,
                 "[{\"testcase\":\"BASIC01\",\"tag\":\"B01_NO_CHILD\",\"level\":\"NOTICE\"}]");
    assert_true(f->view.stopped);
    assert_int_equal(check_view_no_record(&f->view, "a.xa", "", 0), OUTCOME_UNKNOWN);
    assert_has(written(f), "Outcome for a.xa: unknown (stopped by --stop-level)\n");
    assert_null(strstr(f->text, "ZONE02"));
}

static void an_exchange_reads_as_dig_prints_it(void **state)
{
    static const uint8_t wire[] = "\0\7\x84\0\0\1\0\1\0\0\0\0\2xa\0\0\20\0\1"
                                  "\xc0\14\0\20\0\1\0\0\0\5\0\3\2\033a";
    struct arena arena = {0};
    struct buffer out = {0};
    struct exchange exchange = {.question = question_dnssec((const dname *)"\2xa", TYPE_TXT),
                                .reply = reply_parse(&arena, wire, sizeof wire - 1),
                                .sends = 2};
    (void)state;
    assert_true(address_from_text("192.0.2.1", &exchange.address));
    exchange_to_text(&out, &exchange, 53);
    assert_has(buffer_text(&out),
               "; dig @192.0.2.1 xa. IN TXT +norecurse +edns=0 +bufsize=1232 "
               "+nocookie +dnssec\n;; ->>HEADER<<- opcode: QUERY, rcode: NOERROR\n");
    assert_has(out.data, ";; ANSWER SECTION:\nxa.\t5\tIN\tTXT\t\"\\027a\"\n;; Query time");
    out.size = 0;
    exchange.question = question_tcp((const dname *)"\4-$'x", TYPE_A);
    exchange.reply = reply_without_content(REPLY_SILENT);
    exchange_to_text(&out, &exchange, 5353);
    assert_string_equal(buffer_text(&out),
                        "; dig @192.0.2.1 -p 5353 '\\045\\036\\039x.' IN A +norecurse +noedns "
                        "+tcp\n;; No response (sends: 2)\n\n");
    buffer_free(&out);
    arena_free(&arena);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_setup_teardown(findings_wait_for_their_place_in_the_plan, set_up,
                                        tear_down),
        cmocka_unit_test_setup_teardown(nagios_gets_its_line_first_and_no_stray_bar, set_up,
                                        tear_down),
        cmocka_unit_test_setup_teardown(a_stop_claims_no_more_than_is_known, set_up, tear_down),
        cmocka_unit_test_setup_teardown(lines_fit_the_terminal, set_up, tear_down),
        cmocka_unit_test(an_exchange_reads_as_dig_prints_it),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
