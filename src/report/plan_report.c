/* Ranks the operators, and writes their load for a person or a program. */
#include "report/plan_report.h"

#include <stdlib.h>

#include "base/json.h"
#include "catalogue/message.h"
#include "records/names.h"

struct row {
    const struct dns_operator *op;
    const char *title;
    double queries, seconds;
};

static int larger_first(const void *a, const void *b)
{
    const struct dns_operator *left = ((const struct row *)a)->op,
                              *right = ((const struct row *)b)->op;
    if (left->domains != right->domains)
        return left->domains > right->domains ? -1 : 1;
    return strcmp(left->name, right->name);
}

/* The caller frees the rows. */
static struct row *ranked_rows(const struct plan_report *report, size_t *count)
{
    size_t all = operators_count(report->operators);
    struct row *rows = xcalloc(all + 1, sizeof *rows);
    *count = 0;
    for (size_t i = 0; i < all; i++) {
        const struct dns_operator *op = operators_at(report->operators, i);
        if (op->joined || !op->domains)
            continue;
        struct operator_load load = estimate_operator(report->settings, &report->work, op);
        rows[(*count)++] =
            (struct row){op, providers_title(&report->settings->providers, op->name),
                         load.queries * (double)op->domains, load.seconds * (double)op->domains};
    }
    qsort(rows, *count, sizeof *rows, larger_first);
    return rows;
}

static struct estimate estimate_of(const struct plan_report *report)
{
    return estimate_scan(report->settings, &report->work, report->operators, report->domains,
                         report->domains);
}

static double queries_of(const struct plan_report *report)
{
    return report->work.in_all * (double)report->domains;
}

void plan_report_json(const struct plan_report *report, struct buffer *out)
{
    struct estimate estimate = estimate_of(report);
    size_t count;
    struct row *rows = ranked_rows(report, &count);
    jw_open(out, '{');
    jw_number(jw_key(out, "domains"), (int64_t)report->domains);
    jw_number(jw_key(out, "whole_plan"), (int64_t)report->whole_plan);
    jw_number(jw_key(out, "unattributed"), (int64_t)report->unattributed);
    jw_number(jw_key(out, "queries"), (int64_t)queries_of(report));
    buffer_printf(jw_key(out, "seconds"), "%.1f", estimate.seconds);
    jw_string(jw_key(out, "set_by"), estimate.cause);
    jw_string(jw_key(out, "set_at"), estimate.busiest ? estimate.busiest->name : NULL);
    jw_open(jw_key(out, "operators"), '[');
    for (const struct row *row = rows; row < rows + count; row++) {
        jw_open(out, '{');
        jw_string(jw_key(out, "operator"), row->op->name);
        jw_string(jw_key(out, "name"), row->title);
        jw_number(jw_key(out, "domains"), (int64_t)row->op->domains);
        jw_number(jw_key(out, "queries"), (int64_t)row->queries);
        buffer_printf(jw_key(out, "seconds"), "%.1f", row->seconds);
        jw_close(out, '}');
    }
    buffer_add_text(out, "]}\n");
    free(rows);
}

static void add_operator(struct buffer *out, const char *name, const char *title)
{
    text_for_terminal(out, name);
    if (!title)
        return;
    buffer_add_text(out, " (");
    text_for_terminal(out, title);
    buffer_add_char(out, ')');
}

static void add_headline(const struct plan_report *report, struct estimate estimate,
                         struct buffer *out)
{
    char text[DURATION_SIZE];
    buffer_printf(out, "%s domain%s, about %s queries.\n", figure_count(report->domains).text,
                  report->domains == 1 ? "" : "s", figure_count((uint64_t)queries_of(report)).text);
    if (report->whole_plan < report->domains)
        buffer_printf(out,
                      "%s get the whole plan, and so will those that turn out to have changed.\n",
                      figure_count(report->whole_plan).text);
    if (!report->domains)
        return;
    buffer_printf(out, "The scan should take about %s, set by %s",
                  duration_text(estimate.seconds, text), estimate.cause);
    if (estimate.busiest) {
        buffer_add_text(out, " at ");
        add_operator(out, estimate.busiest->name,
                     providers_title(&report->settings->providers, estimate.busiest->name));
    }
    buffer_add_text(out, ".\n");
    if (report->unattributed)
        buffer_printf(out,
                      "The input shows no operator for %s of them. If many of those share "
                      "their servers, it takes longer.\n",
                      figure_count(report->unattributed).text);
}

void plan_report_text(const struct plan_report *report, size_t top, struct buffer *out)
{
    struct estimate estimate = estimate_of(report);
    size_t count;
    struct row *rows = ranked_rows(report, &count);
    add_headline(report, estimate, out);
    if (count)
        buffer_printf(out, "\n%10s %7s %13s %9s %10s  %s\n", "domains", "share", "queries",
                      "a second", "at least", "operator");
    for (const struct row *row = rows; row < rows + MIN_OF(count, top); row++) {
        char text[DURATION_SIZE];
        buffer_printf(out, "%10s %7s %13s %9.0f %10s  ", figure_count(row->op->domains).text,
                      figure_percent(row->op->domains, report->domains).text,
                      figure_count((uint64_t)row->queries).text, row->queries / estimate.seconds,
                      duration_text(row->seconds, text));
        add_operator(out, row->op->name, row->title);
        buffer_add_char(out, '\n');
    }
    if (count > top)
        buffer_printf(out, "and %s smaller operators\n", figure_count(count - top).text);
    free(rows);
}
