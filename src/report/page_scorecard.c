/* The report's scorecards of registrars, operators and networks, and a selection's own domains. */
#include <stdlib.h>

#include "report/html.h"

enum {
    REGISTRARS_SHOWN = 50,
    OTHERS_SHOWN = 15,
    SPARK_NIGHTS = 60,
};

static void add_percent(struct buffer *out, const char *class, struct share share)
{
    buffer_printf(out, "<td class=\"%s\">", class);
    html_text(out, figure_percent(share.domains, share.of).text);
    buffer_add_text(out, "</td>");
}

static void add_harm_cell(struct buffer *out, const struct group *group, enum harm harm)
{
    buffer_printf(out, "<td class=\"n%s\">%s<small>", harm == HARM_AT_RISK ? " wide" : "",
                  figure_count(group->harms[harm]).text);
    html_text(out, figure_percent(group->harms[harm], harms_failing(group->harms).of).text);
    buffer_add_text(out, "</small></td>");
}

/* The share that is down or degraded, night by night, from 0 to its highest. */
static void add_spark(const struct page *page, enum owner owner, const char *name)
{
    size_t count = MIN_OF(page->history->night_count, SPARK_NIGHTS);
    struct share shares[SPARK_NIGHTS];
    double most = 1;
    for (size_t i = 0; i < count; i++) {
        shares[i] =
            review_failing(page->review, page->history->night_count - count + i, owner, name);
        most = MAX_OF(most, percent_of(shares[i]));
    }
    buffer_add_text(page->out, "<svg class=\"spark\" aria-hidden=\"true\">");
    for (size_t i = 1; i < count; i++)
        if (shares[i - 1].of && shares[i].of)
            buffer_printf(
                page->out, "<line x1=\"%.0f%%\" y1=\"%.0f%%\" x2=\"%.0f%%\" y2=\"%.0f%%\"/>",
                percent_of((struct share){i - 1, count - 1}),
                100 - 100 * percent_of(shares[i - 1]) / most,
                percent_of((struct share){i, count - 1}), 100 - 100 * percent_of(shares[i]) / most);
    buffer_add_text(page->out, "</svg>");
}

static void add_trend_cells(const struct page *page, enum owner owner, const struct group *group)
{
    struct share before =
        review_failing(page->review, page->history->night_count - 2, owner, group->name);
    int64_t step = (int64_t)harms_failing(group->harms).domains - (int64_t)before.domains;
    if (!before.of || !step)
        buffer_printf(page->out, "<td class=\"n\">%s</td>", before.of ? "0" : "&ndash;");
    else
        buffer_printf(page->out, "<td class=\"n %s\">%s%s</td>", step > 0 ? "worse" : "better",
                      step > 0 ? "+" : "&minus;", figure_count((uint64_t)llabs(step)).text);
    buffer_add_text(page->out, "<td class=\"wide n\">");
    add_spark(page, owner, group->name);
    buffer_add_text(page->out, "</td>");
}

static void add_name(const struct page *page, enum grouping by, const struct group *group)
{
    struct buffer *out = page->out;
    if (by == BY_OPERATOR) {
        html_place(page, CAUSE_OPERATOR, group->name, NULL);
        return;
    }
    buffer_add_text(out, by == BY_AS ? "<b>AS" : "<b>");
    if (by == BY_REGISTRAR)
        html_link(page, PAGE_LINK_QUERY, "registrar", group->name);
    else
        html_text(out, group->name);
    buffer_add_text(out, "</b> ");
    html_short_text(out, group->label ? group->label : "", NAME_SHOWN_MAX);
}

static void add_row(const struct page *page, enum grouping by, const struct group *group,
                    bool trend)
{
    struct buffer *out = page->out;
    buffer_add_text(out, "<tr><td>");
    add_name(page, by, group);
    buffer_printf(out, "</td><td class=\"n\">%s%s</td>", figure_count(group->domains).text,
                  group->undercount_max ? "+" : "");
    for (int harm = HARM_DOWN; page_is_diagnosed(page) && harm >= HARM_AT_RISK; harm--)
        add_harm_cell(out, group, harm);
    if (!page_is_diagnosed(page))
        add_percent(out, "n",
                    (struct share){group->outcomes[OUTCOME_FAIL],
                                   group->domains - group->outcomes[OUTCOME_UNKNOWN]});
    if (trend)
        add_trend_cells(page, by == BY_REGISTRAR ? OWNER_REGISTRAR : OWNER_OPERATOR, group);
    add_percent(out, "n wide", (struct share){group->is_signed, group->signed_of});
    add_percent(out, "n wide", (struct share){group->ipv6, group->ipv6_of});
    buffer_add_text(out, "</tr>\n");
}

static void add_table(const struct page *page, enum grouping by, bool by_harm, const char *title,
                      const char *note)
{
    struct buffer *out = page->out;
    struct stats_view view = {by == BY_REGISTRAR ? REGISTRARS_SHOWN : OTHERS_SHOWN,
                              page->options->public, NULL};
    bool trend = by != BY_AS && page_is_diagnosed(page) && history_has_trend(page->history);
    size_t count;
    const struct group **groups = stats_groups(page->stats, view, by, by_harm, &count);
    if (count) {
        html_section(out, title, note);
        buffer_printf(out,
                      "<div class=\"card\"><table class=\"scores\">\n<thead><tr><th>%s</th>"
                      "<th class=\"n\">Domains</th>%s%s<th class=\"n wide\">Signed</th>"
                      "<th class=\"n wide\">IPv6</th></tr></thead><tbody>\n",
                      by == BY_AS         ? "Network"
                      : by == BY_OPERATOR ? "Operator"
                                          : "Registrar",
                      page_is_diagnosed(page)
                          ? "<th class=\"n\">Down</th><th class=\"n\">Degraded</th>"
                            "<th class=\"n wide\">At risk</th>"
                          : "<th class=\"n\">Failing</th>",
                      trend ? "<th class=\"n\">Change</th><th class=\"n wide\">Trend</th>" : "");
        for (size_t i = 0; i < count; i++)
            add_row(page, by, groups[i], trend);
        buffer_add_text(out, "</tbody></table></div>\n");
    }
    free(groups);
}

void page_scorecards(const struct page *page)
{
    const char *note = history_has_trend(page->history)
                           ? "Those with most domains down come first. Change and trend are of the "
                             "domains that are down or degraded."
                           : "Those with most domains down come first.";
    add_table(page, BY_REGISTRAR, true, "Scorecard of registrars", note);
    if (page_is_diagnosed(page))
        add_table(page, BY_OPERATOR, true, "Scorecard of operators", note);
}

void page_groups(const struct page *page)
{
    if (!page_is_diagnosed(page) || page->stats->groups[BY_OPERATOR].table.count > OTHERS_SHOWN)
        add_table(page, BY_OPERATOR, false, "The largest operators",
                  "By the domains of their name servers.");
    add_table(page, BY_AS, false, "The largest networks",
              "By the autonomous system of the name servers&rsquo; addresses.");
}

static void add_roster_row(const struct page *page, const struct roster_row *row)
{
    struct buffer *out = page->out;
    buffer_add_text(out, "<tr><td><b>");
    html_link(page, PAGE_LINK_DOMAIN, row->domain, NULL);
    buffer_add_text(out, "</b></td><td>");
    for (const struct roster_problem *p = row->problems; p < row->problems + row->problem_count;
         p++) {
        buffer_add_text(out, "<p>");
        html_harm(out, p->harm);
        buffer_add_char(out, ' ');
        html_text(out, problem_title(p->kind));
        if (p->age_days)
            buffer_printf(out, ", for %d day%s", p->age_days, p->age_days == 1 ? "" : "s");
        buffer_add_text(out, "</p>");
    }
    buffer_add_text(out, row->problem_count ? "</td></tr>\n" : "No problem</td></tr>\n");
}

void page_roster(const struct page *page)
{
    const struct roster *roster = &page->review->roster;
    if (page->options->public || selection_is_empty(&page->history->selection) ||
        !page_is_diagnosed(page))
        return;
    html_section(page->out, "The domains", "Worst first, each with its problems.");
    buffer_add_text(page->out, "<div class=\"card\"><table class=\"roster\">\n");
    for (int harm = HARM_DOWN; harm >= HARM_NONE; harm--) {
        uint64_t rest = page->stats->totals.harms[harm] - roster->counts[harm];
        for (size_t i = 0; i < roster->counts[harm]; i++)
            add_roster_row(page, &roster->rows[harm][i]);
        if (rest)
            buffer_printf(page->out, "<tr><td>And %s more</td><td>that are %s</td></tr>\n",
                          figure_count(rest).text, harm_label(harm));
    }
    buffer_add_text(page->out, "</table></div>\n");
}
