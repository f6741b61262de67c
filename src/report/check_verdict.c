/* Words the diagnosis of one domain: whether it works, and each problem with its repair. */
#include "catalogue/cds_words.h"
#include "catalogue/problems.h"
#include "diagnosis/survey/facts.h"
#include "report/check_text.h"

enum {
    HARM_WIDTH = 9,
    INDENT = HARM_WIDTH + 3,
    SERVERS_SHOWN_MAX = 8,
};

static const char *const harm_colours[HARM_COUNT] = {"1;32", "36", "33", "31", "1;31"};

static enum harm harm_of(const json_t *problem)
{
    return (enum harm)MAX_OF(harm_from_text(text_at(problem, "harm")), HARM_NONE);
}

static void add_line(struct check_report *report, struct buffer *line)
{
    report_fold(report, line, INDENT);
    buffer_printf(&report->text, "%*s%s\n", INDENT, "", buffer_text(line));
    line->size = 0;
}

static void add_list(struct check_report *report, struct buffer *line, const char *label,
                     const json_t *list)
{
    size_t count = json_array_size(list);
    for (size_t i = 0; i < MIN_OF(count, SERVERS_SHOWN_MAX); i++) {
        buffer_add_text(line, i ? ", " : label);
        report_add_foreign(report, line, text_of(json_array_get(list, i)));
    }
    if (count > SERVERS_SHOWN_MAX)
        buffer_printf(line, " and %zu more", count - SERVERS_SHOWN_MAX);
    if (count)
        add_line(report, line);
}

static void add_problem(struct check_report *report, const json_t *problem)
{
    int kind = problem_kind_from_text(text_at(problem, "kind"));
    if (kind < 0)
        return;
    const struct problem_info *info = &problem_kinds[kind];
    enum harm harm = harm_of(problem);
    struct buffer line = {0};
    buffer_add_text(&report->text, "\n  ");
    report_add_painted(report, harm_colours[harm], HARM_WIDTH,
                       harm == HARM_AT_RISK ? "at risk" : harm_text(harm));
    buffer_printf(&line, "%s (%s)", info->title, info->name);
    report_fold(report, &line, INDENT);
    buffer_printf(&report->text, " %s\n", buffer_text(&line));
    line.size = 0;

    add_list(report, &line, "Servers: ", json_object_get(problem, "servers"));
    add_list(report, &line, "Not registered: ", json_object_get(problem, "names"));
    if (*text_at(problem, "expires")) {
        buffer_printf(&line, "Expiry: %s", text_at(problem, "expires"));
        add_line(report, &line);
    }
    buffer_printf(&line, "Users notice: %s", info->effect);
    add_line(report, &line);
    const char *advice = text_at(problem, "advice");
    buffer_printf(&line, "Repair, by the %s: %s", text_at(problem, "who"),
                  *advice ? advice : info->repair);
    add_line(report, &line);
    const json_t *ds = json_object_get(problem, "ds");
    for (size_t i = 0; i < json_array_size(ds); i++) /* not folded, so that it can be copied */
        buffer_printf(&report->text, "%*sThe right DS: %s\n", INDENT, "",
                      text_of(json_array_get(ds, i)));
    buffer_free(&line);
}

/* A request that is refused is among the problems. */
static void add_ds_request(struct check_report *report, const json_t *cds)
{
    if (!cds_is_change(CDS_WORD(cds_action_names, text_at(cds, "action"))))
        return;
    const json_t *ds = json_object_get(cds, "ds");
    buffer_printf(&report->text, "\n  The zone asks its parent %s\n",
                  json_array_size(ds) ? "for these DS records:" : "to remove its DS records.");
    for (size_t i = 0; i < json_array_size(ds); i++)
        buffer_printf(&report->text, "%*s%s\n", INDENT, "", text_of(json_array_get(ds, i)));
}

static void add_value(struct check_report *report, const json_t *value)
{
    struct buffer *out = &report->text;
    if (json_is_boolean(value))
        buffer_add_text(out, json_is_true(value) ? "yes" : "no");
    else if (json_is_integer(value))
        buffer_add_number(out, json_integer_value(value));
    else if (json_is_string(value))
        report_add_foreign(report, out, text_of(value));
    else if (!json_array_size(value))
        buffer_add_text(out, json_is_array(value) ? "none" : "does not apply");
    for (size_t i = 0; i < json_array_size(value); i++) {
        buffer_add_text(out, i ? ", " : "");
        report_add_foreign(report, out, text_of(json_array_get(value, i)));
    }
}

static void add_survey(struct check_report *report, const json_t *survey)
{
    const json_t *unknown = json_object_get(survey, "unknown");
    size_t gaps = 0; /* they are in the order of the table */
    if (!json_is_object(survey))
        return;
    buffer_add_text(&report->text, "\n  Survey\n");
    for (size_t i = 0; i < SURVEY_FACT_COUNT; i++) {
        const char *name = survey_facts[i].name;
        bool gap = !strcmp(text_of(json_array_get(unknown, gaps)), name);
        gaps += gap;
        buffer_printf(&report->text, "    %-12s %s", name, gap ? "no answer" : "");
        if (!gap)
            add_value(report, json_object_get(survey, name));
        buffer_add_char(&report->text, '\n');
    }
}

void check_report_verdict(struct check_report *report, const json_t *record, const char *headline)
{
    const json_t *problems = json_object_get(record, "problems");
    struct buffer messages = report->text;
    report->text = (struct buffer){0};
    if (*headline && !report->piped) { /* else the status line has it */
        struct buffer line = {0};
        report_add_foreign(report, &line, headline);
        report_fold(report, &line, 0);
        bool graded = *text_at(record, "grade");
        report_add_painted(report,
                           graded ? harm_colours[harm_of(json_array_get(problems, 0))] : "1", 0,
                           buffer_text(&line));
        buffer_add_char(&report->text, '\n');
        buffer_free(&line);
    }
    for (size_t i = 0; i < json_array_size(problems); i++)
        add_problem(report, json_array_get(problems, i));
    add_ds_request(report, json_object_get(record, "cds"));
    add_survey(report, json_object_get(record, "survey"));
    if (report->text.size)
        buffer_add_char(&report->text, '\n');
    buffer_add(&report->text, messages.data, messages.size);
    buffer_free(&messages);
}
