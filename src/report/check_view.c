/* Puts test cases back into the order of the plan, and passes the report on. */
#include "report/check_view.h"

#include <stdio.h>

#include "base/json.h"
#include "catalogue/message.h"
#include "records/headline.h"
#include "report/exchange_text.h"

static void put(struct check_view *view, const char *text, size_t size)
{
    if (size && view->output)
        output_add(view->output, text, size);
    else if (size)
        fwrite(text, 1, size, stdout);
}

static bool has_status_line(const struct check_view *view)
{
    return view->report.piped && !view->report.raw && !view->json;
}

static void pass_on(struct check_view *view)
{
    put(view, view->report.text.data, view->report.text.size);
    view->report.text.size = 0;
    if (view->report.raw)
        fflush(stdout);
}

/* The verdict comes first and is known last, so meanwhile one line tells how far the test is. */
static void show_progress(struct check_view *view, enum testcase testcase)
{
    int ended = 0, selected = 0;
    for (int i = 0; i < TESTCASE_COUNT; i++) {
        ended += view->ended[i] != NULL;
        selected += view->plan->selected[i];
    }
    view->progress_width =
        fprintf(stderr, "\r%d of %d test cases: %-14s", ended, selected, testcases[testcase].name);
}

static void clear_progress(struct check_view *view)
{
    if (view->progress_width > 0)
        fprintf(stderr, "\r%*s\r", view->progress_width, "");
    view->progress_width = 0;
}

static void show_ended(struct check_view *view)
{
    for (; view->next < TESTCASE_COUNT && !view->stopped; view->next++) {
        const json_t *messages = view->ended[view->next];
        if (!messages && view->plan->selected[view->next])
            break;
        for (size_t i = 0; i < json_array_size(messages); i++)
            check_report_message(&view->report, json_array_get(messages, i));
        for (int level = view->stop_level; level < LEVEL_COUNT; level++)
            view->stopped |= view->report.counts[level] > 0;
    }
    if (view->report.raw)
        pass_on(view);
}

void check_view_testcase(struct check_view *view, enum testcase testcase, const char *messages,
                         size_t size)
{
    if (view->json || view->ended[testcase])
        return;
    json_t *list = size ? json_loadb(messages, size, 0, NULL) : NULL;
    view->ended[testcase] = list ? list : json_array();
    show_ended(view);
    if (view->progress)
        show_progress(view, testcase);
}

void check_view_exchange(struct check_view *view, const struct exchange *exchange)
{
    struct buffer text = {0};
    exchange_to_text(&text, exchange, view->port);
    if (view->json || view->report.raw)
        fwrite(text.data, 1, text.size, stderr);
    else if (has_status_line(view))
        buffer_add(&view->report.text, text.data, text.size);
    else
        put(view, text.data, text.size);
    buffer_free(&text);
}

/* Nothing for a record without a diagnosis. */
static void add_headline(struct buffer *out, const struct check_view *view, const char *record,
                         size_t size)
{
    struct result_parser parser = {0};
    struct error error;
    const struct result *result = result_parse(&parser, record, size, &error);
    const char *subject = result && !view->report.piped ? result->domain : "It";
    if (result && result->outcome == OUTCOME_UNKNOWN)
        buffer_printf(out, "%s could not be tested to the end.", subject);
    else if (result)
        result_headline(out, result, subject);
    result_parser_free(&parser);
}

static enum outcome finish(struct check_view *view, json_t *record, double seconds,
                           const char *headline)
{
    clear_progress(view);
    const char *name = json_string_value(json_object_get(record, "outcome"));
    int outcome = name ? outcome_from_text(name) : OUTCOME_UNKNOWN;
    const char *reason = json_string_value(json_object_get(record, "reason"));
    if ((view->json || view->report.raw) && outcome == OUTCOME_UNKNOWN && reason)
        say_untrusted(reason);
    if (has_status_line(view)) {
        struct buffer line = {0};
        check_report_status(&view->report, record, seconds, headline, &line);
        put(view, line.data, line.size);
        buffer_free(&line);
    }
    if (!view->json && !view->report.raw)
        check_report_verdict(&view->report, record, headline);
    if (!view->json)
        check_report_end(&view->report, record);
    pass_on(view);
    buffer_free(&view->report.text);
    for (int i = 0; i < TESTCASE_COUNT; i++)
        json_decref(view->ended[i]);
    json_decref(record);
    return outcome;
}

/* After a stop the rest is untested, so only a warning or a failure is known to be true. */
static enum outcome outcome_so_far(const struct check_view *view)
{
    const size_t *counts = view->report.counts;
    if (!view->stopped)
        return OUTCOME_UNKNOWN;
    if (counts[LEVEL_ERROR] || counts[LEVEL_CRITICAL])
        return OUTCOME_FAIL;
    return counts[LEVEL_WARNING] ? OUTCOME_WARNING : OUTCOME_UNKNOWN;
}

enum outcome check_view_no_record(struct check_view *view, const char *domain, const char *why,
                                  double seconds)
{
    /* Our own writer, as Jansson takes no string that is not UTF-8. */
    struct buffer text = {0};
    jw_open(&text, '{');
    jw_string(jw_key(&text, "domain"), domain);
    jw_string(jw_key(&text, "outcome"), outcome_text(outcome_so_far(view)));
    jw_string(jw_key(&text, "reason"), view->stopped ? "stopped by --stop-level" : why);
    jw_close(&text, '}');
    json_t *record = json_loadb(text.data, text.size, 0, NULL);
    buffer_free(&text);
    return finish(view, record, seconds, "");
}

/* For test cases whose end the engine did not announce. */
static void show_rest(struct check_view *view, const json_t *messages)
{
    for (int i = view->next; i < TESTCASE_COUNT; i++) {
        json_decref(view->ended[i]);
        view->ended[i] = json_array();
    }
    for (size_t i = 0; i < json_array_size(messages); i++) {
        json_t *message = json_array_get(messages, i);
        int testcase = testcase_from_text(json_string_value(json_object_get(message, "testcase")));
        if (testcase >= view->next)
            json_array_append(view->ended[testcase], message);
    }
    show_ended(view);
}

enum outcome check_view_record(struct check_view *view, const char *record, size_t size,
                               double seconds)
{
    json_t *parsed = json_loadb(record, size, 0, NULL);
    if (view->json)
        put(view, record, size);
    else
        show_rest(view, json_object_get(parsed, "messages"));
    if (!view->stopped) {
        struct buffer headline = {0};
        add_headline(&headline, view, record, size);
        enum outcome outcome = finish(view, parsed, seconds, buffer_text(&headline));
        buffer_free(&headline);
        return outcome;
    }
    const char *domain = json_string_value(json_object_get(parsed, "domain"));
    enum outcome outcome = check_view_no_record(view, domain, NULL, seconds);
    json_decref(parsed);
    return outcome;
}
