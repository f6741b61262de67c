/* Words the findings and the verdict of one domain for a person. */
#include "report/check_report.h"

#include "catalogue/message.h"
#include "report/check_text.h"

enum {
    STATUS_TAGS_MAX = 3, /* a status line has to fit a pager or a table cell */
    LEVEL_WIDTH = 8,
    TESTCASE_WIDTH = 14,
    SENTENCE_INDENT = LEVEL_WIDTH + TESTCASE_WIDTH + 4,
};

/* Parameters of the terminal's SGR sequence. */
static const char bold[] = "1", faint[] = "2";
static const char *const level_colours[LEVEL_COUNT] = {"2", "32", "36", "33", "31", "1;31"};
static const char *const outcome_colours[OUTCOME_COUNT] = {"1;32", "1;33", "1;31", "1;35"};

static enum outcome outcome_of(const json_t *record)
{
    int outcome = outcome_from_text(text_at(record, "outcome"));
    return outcome < 0 ? OUTCOME_UNKNOWN : outcome;
}

static void add_heading(struct check_report *report, const char *area)
{
    if (report->area && !strcmp(report->area, area))
        return;
    if (report->area)
        buffer_add_char(&report->text, '\n');
    report->area = area;
    report_add_painted(report, bold, 0, area);
    buffer_add_char(&report->text, '\n');
}

static void add_advice(struct check_report *report, const struct catalogue_row *row)
{
    struct buffer advice = {0};
    buffer_printf(&advice, "%s: %s", row->name, row->advice);
    report_fold(report, &advice, SENTENCE_INDENT);
    buffer_printf(&report->text, "%*s", SENTENCE_INDENT, "");
    report_add_painted(report, faint, 0, buffer_text(&advice));
    buffer_add_char(&report->text, '\n');
    buffer_free(&advice);
}

void check_report_message(struct check_report *report, const json_t *message)
{
    const struct catalogue_row *row =
        catalogue_find(text_at(message, "testcase"), text_at(message, "tag"));
    int level = level_from_text(text_at(message, "level"));
    if (!row || level < 0)
        return;
    struct buffer sentence = {0}, shown = {0};
    if (report->raw) {
        message_render_raw(&sentence, row->name, json_object_get(message, "args"));
    } else {
        message_render(&sentence, row, json_object_get(message, "args"));
        add_heading(report, testcases[row->testcase].area);
        buffer_add_text(&report->text, "  ");
    }
    report_add_painted(report, level_colours[level], LEVEL_WIDTH, level_text(level));
    buffer_printf(&report->text, " %-*s ", TESTCASE_WIDTH, testcases[row->testcase].name);
    report_add_foreign(report, &shown, buffer_text(&sentence));
    report_fold(report, &shown, SENTENCE_INDENT);
    buffer_printf(&report->text, "%s\n", buffer_text(&shown));
    buffer_free(&shown);
    buffer_free(&sentence);
    if (!report->raw && level >= LEVEL_WARNING && !report->seen[level][row->tag])
        add_advice(report, row);
    report->seen[level][row->tag] = true;
    report->counts[level]++;
}

/* One line for each reason, at the place of its first test case. */
static void add_skipped(struct check_report *report, const json_t *skipped)
{
    json_t *by_reason = json_object(), *names;
    const char *reason;
    for (size_t i = 0; i < json_array_size(skipped); i++) {
        const json_t *entry = json_array_get(skipped, i);
        reason = text_at(entry, "reason");
        if (!json_object_get(by_reason, reason))
            json_object_set_new(by_reason, reason, json_array());
        json_array_append(json_object_get(by_reason, reason), json_object_get(entry, "testcase"));
    }
    if (json_object_size(by_reason))
        add_heading(report, "Not run");
    json_object_foreach (by_reason, reason, names) {
        struct buffer line = {0};
        report_add_foreign(report, &line, reason);
        for (size_t i = 0; i < json_array_size(names); i++)
            buffer_printf(&line, "%s %s", i ? "," : ":",
                          json_string_value(json_array_get(names, i)));
        report_fold(report, &line, 4);
        buffer_printf(&report->text, "  %s\n", buffer_text(&line));
        buffer_free(&line);
    }
    json_decref(by_reason);
}

/* What the outcome does not cover: addresses that were left alone, and caps that were reached. */
static void add_gaps(struct check_report *report, const json_t *record)
{
    const json_t *servers = json_object_get(record, "nameservers");
    const json_t *limits = json_object_get(record, "limits");
    for (size_t i = 0; i < json_array_size(servers); i++) {
        const json_t *server = json_array_get(servers, i);
        if (!*text_at(server, "not_contacted"))
            continue;
        add_heading(report, "Not contacted");
        buffer_printf(&report->text, "  %s: ", text_at(server, "not_contacted"));
        report_add_foreign(report, &report->text, text_at(server, "name"));
        buffer_printf(&report->text, "/%s\n", text_at(server, "address"));
    }
    for (size_t i = 0; i < json_array_size(limits); i++) {
        add_heading(report, "Limits reached");
        buffer_printf(&report->text, "  %s\n", json_string_value(json_array_get(limits, i)));
    }
}

/* ", grade B (score 88)", or why there is none. */
static void add_grade(const struct check_report *report, const json_t *record, struct buffer *out)
{
    if (*text_at(record, "grade"))
        buffer_printf(out, ", grade %s (score %d)", text_at(record, "grade"),
                      (int)json_integer_value(json_object_get(record, "score")));
    if (*text_at(record, "reason")) {
        buffer_add_text(out, " (");
        report_add_foreign(report, out, text_at(record, "reason"));
        buffer_add_char(out, ')');
    }
}

void check_report_end(struct check_report *report, const json_t *record)
{
    if (report->raw)
        return;
    add_skipped(report, json_object_get(record, "skipped"));
    add_gaps(report, record);
    buffer_add_text(&report->text, report->area ? "\nOutcome for " : "Outcome for ");
    report_add_foreign(report, &report->text, text_at(record, "domain"));
    buffer_add_text(&report->text, ": ");
    report_add_painted(report, outcome_colours[outcome_of(record)], 0,
                       outcome_text(outcome_of(record)));
    add_grade(report, record, &report->text);
    buffer_add_char(&report->text, '\n');
}

static void add_worst_tags(const struct check_report *report, struct buffer *out)
{
    bool named[TAG_COUNT] = {0};
    size_t count = 0;
    for (int level = LEVEL_CRITICAL; level >= LEVEL_WARNING; level--) {
        for (const struct catalogue_row *row = catalogue; row < catalogue + CATALOGUE_ROWS; row++) {
            if (!report->seen[level][row->tag] || named[row->tag])
                continue;
            named[row->tag] = true;
            if (++count <= STATUS_TAGS_MAX)
                buffer_printf(out, "%s %s", count > 1 ? "," : ":", row->name);
        }
    }
    if (count > STATUS_TAGS_MAX)
        buffer_printf(out, " and %zu more", count - STATUS_TAGS_MAX);
}

void check_report_status(const struct check_report *report, const json_t *record, double seconds,
                         const char *headline, struct buffer *out)
{
    static const char *const states[OUTCOME_COUNT] = {"OK", "WARNING", "CRITICAL", "UNKNOWN"};
    const json_t *score = json_object_get(record, "score");
    buffer_printf(out, "DNS %s - ", states[outcome_of(record)]);
    report_add_foreign(report, out, text_at(record, "domain"));
    buffer_printf(out, ": %s", outcome_text(outcome_of(record)));
    add_grade(report, record, out);
    add_worst_tags(report, out);
    if (*headline)
        buffer_printf(out, ". %s", headline);
    buffer_printf(out, " | time=%.3fs errors=%zu warnings=%zu", seconds,
                  report->counts[LEVEL_ERROR] + report->counts[LEVEL_CRITICAL],
                  report->counts[LEVEL_WARNING]);
    if (json_is_integer(score))
        buffer_printf(out, " score=%d;;;0;100", (int)json_integer_value(score));
    buffer_add_char(out, '\n');
}
