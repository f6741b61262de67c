/* The report's causes and problems, worst first. */
#include <stdlib.h>

#include "report/html.h"

enum {
    CAUSES_SHOWN = 10
};

static void add_count_cell(struct buffer *out, const char *class, const struct group *group,
                           uint64_t count)
{
    buffer_printf(out, "<td class=\"%s\">%s%s</td>", class, figure_count(count).text,
                  group->undercount_max ? "+" : "");
}

static void add_cause(const struct page *page, const struct cause *cause)
{
    struct buffer *out = page->out;
    const struct group *group = cause->group;
    buffer_add_text(out, "<tr><td>");
    html_place(page, cause->kind, group->name, group->label);
    buffer_add_text(out, "<small>");
    if (cause->problem) {
        html_harm(out, cause->problem->harm);
        buffer_add_char(out, ' ');
        html_problem(page, cause->problem->kind);
    } else {
        html_tag(page, cause->fault);
    }
    if (group->fault_count > 1)
        buffer_printf(out, " (%s), and others", figure_count(cause->fault_domains).text);
    if (cause->problem)
        buffer_printf(out, " &middot; for the %s", cause->problem->who);
    buffer_add_text(out, "</small></td>");
    for (int harm = HARM_DOWN; cause->problem && harm > HARM_NONE; harm--)
        add_count_cell(out, harm >= HARM_DEGRADED ? "n" : "n wide", group, group->caused[harm]);
    if (!cause->problem) {
        add_count_cell(out, "n", group, group->cleared);
        add_count_cell(out, "n", group, group->affected);
    }
    buffer_add_text(out, "</tr>\n");
}

void page_causes(const struct page *page)
{
    size_t count;
    struct cause *causes = stats_causes(page->stats, &count);
    if (count && !page->options->public) {
        bool by_harm = causes[0].problem;
        html_section(page->out, "Whom to call first",
                     by_harm
                         ? "Old and new problems by where they lie, and the domains that they harm."
                         : "The repairs that would clear the most domains: of all errors, or "
                           "where there is none, of all warnings about servers.");
        buffer_printf(
            page->out,
            "<div class=\"card\"><table>\n<thead><tr><th>Cause</th>%s</tr></thead><tbody>\n",
            by_harm ? "<th class=\"n\">Down</th><th class=\"n\">Degraded</th>"
                      "<th class=\"n wide\">At risk</th><th class=\"n wide\">Flawed</th>"
                    : "<th class=\"n\">Clears</th><th class=\"n\">Affects</th>");
        for (size_t i = 0;
             i < MIN_OF(count, CAUSES_SHOWN) && by_harm == (causes[i].problem != NULL); i++)
            add_cause(page, &causes[i]);
        buffer_add_text(page->out, "</tbody></table></div>\n");
    }
    free(causes);
}

static void add_problem(const struct page *page, const struct problem_count *problem)
{
    struct buffer *out = page->out;
    const struct problem_info *info = problem_info_of(problem->kind);
    buffer_add_text(out, "<tr><td>");
    html_harm(out, problem->harm);
    buffer_add_text(out, " <b>");
    html_problem(page, problem->kind);
    buffer_add_text(out, "</b><small><code>");
    html_text(out, problem->kind);
    buffer_add_text(out, "</code>");
    if (!page->options->public) {
        buffer_add_text(out, ", as in ");
        html_link(page, PAGE_LINK_DOMAIN, problem->example.data, NULL);
    }
    buffer_add_text(out, info ? ". What to do: " : "");
    html_text(out, info ? info->repair : "");
    buffer_add_text(out, "</small></td>");
    html_share_cells(
        out, (struct share){problem->domains, totals_harmed(&page->stats->totals, HARM_NONE).of},
        harm_tone(problem->harm));
    buffer_add_text(out, "</tr>\n");
}

void page_problems(const struct page *page)
{
    const struct problem_counts *counts = &page->stats->problems;
    if (!counts->count)
        return;
    const struct problem_count **problems = problem_counts_ranked(counts);
    html_section(page->out, "All problems", "By harm, then by the number of domains.");
    buffer_add_text(page->out, "<div class=\"card\"><table>\n");
    for (size_t i = 0; i < counts->count; i++)
        add_problem(page, problems[i]);
    buffer_add_text(page->out, "</table></div>\n");
    free(problems);
}
