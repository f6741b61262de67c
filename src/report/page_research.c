/* The report's sections on the survey, on concentration and on the method. */
#include <stdlib.h>

#include "report/html.h"
#include "stats/research.h"

enum {
    RANKED_SHOWN = 5
};

static void add_interval(struct buffer *out, struct share share, double sampled)
{
    if (sampled > 0)
        buffer_printf(out, " <small>%s</small>", figure_interval(share, sampled).text);
}

/* Ends a row that has its first cell. */
static void end_share_row(const struct page *page, struct share share)
{
    buffer_add_text(page->out, "</td>");
    html_share_cells(page->out, share, "");
    if (totals_sampled(&page->stats->totals) > 0) {
        buffer_add_text(page->out, "<td class=\"n\">");
        add_interval(page->out, share, totals_sampled(&page->stats->totals));
        buffer_add_text(page->out, "</td>");
    }
    buffer_add_text(page->out, "</tr>\n");
}

static void add_columns(struct buffer *out, const char *title, const struct survey_column *columns,
                        size_t count)
{
    if (!count)
        return;
    buffer_printf(
        out, "<details><summary>%s</summary><div class=\"card scroll\"><table>\n<tr><th>Fact</th>",
        title);
    for (size_t i = 0; i < count; i++) {
        buffer_add_text(out, "<th class=\"n\">");
        html_short_text(out, columns[i].name ? columns[i].name : columns[i].date.text,
                        NAME_SHOWN_MAX);
        buffer_add_text(out, "</th>");
    }
    buffer_add_text(out, "</tr>\n");
    ADOPTION_EACH (row) {
        buffer_printf(out, "<tr><td>%s</td>", row.label);
        for (size_t i = 0; i < count; i++) {
            struct share share = adoption_share(columns[i].adoption, &row);
            buffer_add_text(out, "<td class=\"n\">");
            html_text(out, figure_percent(share.domains, share.of).text);
            buffer_printf(out, " <small>of %s</small>", figure_count(share.of).text);
            buffer_add_text(out, columns[i].sampled > 0 ? "<br>" : "");
            add_interval(out, share, columns[i].sampled);
            buffer_add_text(out, "</td>");
        }
        buffer_add_text(out, "</tr>\n");
    }
    buffer_add_text(out, "</table></div></details>\n");
}

void page_survey(const struct page *page)
{
    const struct stats *stats = page->stats;
    struct buffer *out = page->out;
    if (!stats->totals.adoption.surveyed)
        return;
    html_section(out, "Survey",
                 "Each share is of the domains for which the fact is known and applies.");
    buffer_add_text(out, "<div class=\"card\"><table>\n");
    ADOPTION_EACH (row) {
        buffer_printf(out, "<tr><td>%s", row.label);
        end_share_row(page, adoption_share(&stats->totals.adoption, &row));
    }
    buffer_add_text(out, "</table></div>\n");
    struct stats_view view = {.top = SIZE_MAX, .public = page->options->public};
    struct survey_column columns[SURVEY_COLUMNS_MAX];
    add_columns(out, "By operator, for the largest", columns,
                survey_owner_columns(stats, view, BY_OPERATOR, columns));
    add_columns(out, "By registrar, for the largest", columns,
                survey_owner_columns(stats, view, BY_REGISTRAR, columns));
    add_columns(out, "Over time", columns, survey_night_columns(page->history, columns));
}

static void add_reliance(const struct page *page, enum reliance reliance)
{
    const struct concentration *concentration = &page->stats->concentration;
    struct share single = concentration->single[reliance];
    if (!single.of)
        return;
    size_t count;
    const struct group **groups =
        concentration_ranked(concentration, reliance, RANKED_SHOWN, page->options->public, &count);
    buffer_printf(page->out, "<tr><td><b>Have a single %s</b>", reliance_names[reliance].noun);
    end_share_row(page, single);
    for (size_t i = 0; i < count; i++) {
        bool titled = reliance == RELIANCE_OPERATOR && groups[i]->label;
        buffer_printf(page->out, "<tr><td>Down without %s", reliance == RELIANCE_AS ? "AS" : "");
        html_short_text(page->out, titled ? "" : groups[i]->name, NAME_SHOWN_MAX);
        buffer_add_text(page->out, groups[i]->label && !titled ? " " : "");
        html_short_text(page->out, groups[i]->label ? groups[i]->label : "", NAME_SHOWN_MAX);
        end_share_row(page, (struct share){groups[i]->domains, single.of});
    }
    free(groups);
}

void page_concentration(const struct page *page)
{
    const struct concentration *concentration = &page->stats->concentration;
    if (!concentration->single[RELIANCE_OPERATOR].of)
        return;
    html_section(
        page->out, "Concentration",
        "The working domains that would be down if one operator, AS or prefix failed. Only "
        "a domain's own servers count, not those that their names depend on.");
    buffer_add_text(page->out, "<div class=\"card\"><table>\n");
    for (enum reliance reliance = 0; reliance < RELIANCE_COUNT; reliance++)
        add_reliance(page, reliance);
    if (concentration_ipv6_only(concentration).of) {
        buffer_add_text(page->out, "<tr><td><b>An IPv6-only resolver can reach, at most</b>");
        end_share_row(page, concentration_ipv6_only(concentration));
    }
    buffer_add_text(page->out, "</table></div>\n");
}

static void add_list(const struct page *page, enum method_list list)
{
    const struct groups *all = &page->stats->method.lists[list];
    if (!all->table.count && list != METHOD_REASONS)
        return;
    const struct group **groups = groups_ranked(all);
    buffer_printf(page->out, "<tr><td>%s</td><td>%s", method_list_names[list].title,
                  all->table.count ? "" : "none");
    for (size_t i = 0; i < all->table.count; i++) {
        buffer_add_text(page->out, i ? "; " : "");
        html_text(page->out, groups[i]->name);
        if (groups[i]->domains != page->stats->totals.domains || list >= METHOD_REASONS)
            buffer_printf(page->out, " (%s)", figure_count(groups[i]->domains).text);
    }
    buffer_add_text(page->out, "</td></tr>\n");
    free(groups);
}

static void add_period(struct buffer *out, const char *title, int64_t first_s, int64_t last_s)
{
    struct figure first = figure_time(first_s, "%Y-%m-%d %H:%M");
    struct figure last = figure_time(last_s, "%Y-%m-%d %H:%M");
    bool two = strcmp(first.text, last.text) != 0;
    if (first_s)
        buffer_printf(out, "<tr><td>%s</td><td>%s%s%s UTC</td></tr>\n", title, first.text,
                      two ? " to " : "", two ? last.text : "");
}

static void add_carried(struct buffer *out, const char *title, const struct carried *carried)
{
    buffer_printf(out, "<tr><td>%s</td><td>", title);
    if (carried->domains)
        buffer_printf(out, "for %s of the domains, the oldest from %s",
                      figure_count(carried->domains).text,
                      figure_time(carried->oldest_s, "%Y-%m-%d").text);
    buffer_printf(out, "%s</td></tr>\n", carried->domains ? "" : "none");
}

void page_method(const struct page *page)
{
    const struct method *method = &page->stats->method;
    const struct totals *totals = &page->stats->totals;
    struct buffer *out = page->out;
    html_section(out, "Method", "Taken from the records. Numbers in brackets count domains.");
    buffer_printf(out,
                  "<div class=\"card\"><table>\n<tr><td>Domains</td><td>%s, of which %s have a "
                  "result and %s were surveyed</td></tr>\n",
                  figure_count(totals->domains).text, figure_count(totals_known(totals)).text,
                  figure_count(totals->adoption.surveyed).text);
    if (totals_sampled(totals) > 0)
        buffer_printf(out,
                      "<tr><td>Sample</td><td>%.3g%% of the input, at random. A range beside a "
                      "share is its 95%% Wilson interval.</td></tr>\n",
                      100 * totals_sampled(totals));
    add_period(out, "Date of the scan", method->first_as_of_s, method->last_as_of_s);
    add_period(out, "Tested", totals->first_s, totals->last_s);
    if (method->parent_from_input)
        buffer_printf(out, "<tr><td>Delegations from the zone file</td><td>%s</td></tr>\n",
                      figure_count(method->parent_from_input).text);
    for (enum method_list list = 0; list < METHOD_LIST_COUNT; list++)
        add_list(page, list);
    add_carried(out, "Server probes carried over", &method->plan);
    if (totals->adoption.surveyed)
        add_carried(out, "Survey facts carried over", &method->survey);
    buffer_add_text(out, "</table></div>\n");
}
