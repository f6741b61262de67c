/* The frame of the report page, and the order of its sections. */
#include "report/html.h"

void page_write_style(struct buffer *out)
{
    static const char style[] =
#include "report_style.h"
        ;
    buffer_add_text(out, style);
}

static void add_title(const struct page *page)
{
    const struct buffer *zone = &page->stats->zone;
    if (page->options->title) {
        html_text(page->out, page->options->title);
    } else if (zone->size > 1) {
        buffer_add_text(page->out, "DNS health of ");
        html_text(page->out, zone->data);
    } else {
        buffer_add_text(page->out, "DNS health report");
    }
}

static void add_period(struct buffer *out, const struct totals *totals)
{
    struct figure first = figure_time(totals->first_s, "%-d %B %Y, %H:%M");
    struct figure last = figure_time(totals->last_s, "%-d %B %Y, %H:%M");
    bool same_day = !strncmp(first.text, last.text, strcspn(first.text, ","));
    buffer_printf(out, " on %s", first.text);
    if (strcmp(first.text, last.text) != 0)
        buffer_printf(out, " to %s", same_day ? strrchr(last.text, ' ') + 1 : last.text);
    buffer_add_text(out, " UTC");
}

static void add_header(const struct page *page)
{
    struct buffer *out = page->out, text = {0};
    const struct totals *totals = &page->stats->totals;
    buffer_add_text(out, "<header>\n<p class=\"brand\">");
    add_title(page);
    buffer_add_text(out, "</p>\n<h1>");
    totals_headline(out, totals);
    buffer_add_text(out, "</h1>\n<p class=\"lead\">");
    morning_headline(out, &page->review->morning);
    buffer_printf(out, "</p>\n<p class=\"note\">%s domain%s tested",
                  figure_count(totals->domains).text, totals->domains == 1 ? "" : "s");
    if (totals->first_s)
        add_period(out, totals);
    if (totals_sampled(totals) > 0)
        buffer_printf(
            out, " &middot; a random sample of %.3g%%; a range beside a share is its 95%% interval",
            100 * totals_sampled(totals));
    if (!selection_is_empty(&page->history->selection)) {
        selection_describe(&text, &page->history->selection);
        buffer_add_text(out, " &middot; only ");
        html_text(out, buffer_text(&text));
    }
    buffer_add_text(out, "</p>\n</header>\n");
    buffer_free(&text);
}

static void add_alerts(const struct page *page)
{
    struct buffer text = {0};
    review_cautions(&text, page->review);
    for (const char *at = buffer_text(&text); *at; at += strcspn(at, "\n") + 1)
        buffer_printf(page->out, "<p class=\"alert\">%.*s</p>\n", (int)strcspn(at, "\n"), at);
    buffer_free(&text);
}

static const char footer[] =
    "<footer>\n"
    "<p>A domain is <b>down</b> (grade F) if resolvers, or all that validate, get no answer; "
    "<b>degraded</b> (D) if some queries fail or must wait; <b>at risk</b> (C) if it is about to "
    "fail, has a single server or can be taken over; and <b>flawed</b> (B) if it breaks a rule "
    "with "
    "no harm seen. It <b>fails</b> the test plan if it has an error there.</p>\n"
    "<p>A share counts only the domains on which its test ran. An operator is the domain of the "
    "name servers; a domain with several operators or networks counts under each.</p>\n"
    "<p>Made by zonesweep, which follows the test plan of the Zonemaster project.</p>\n"
    "</footer>\n";

void page_write(struct buffer *out, const struct review *review, const struct page_options *options)
{
    struct page page = {out, review, &review->history, &review->history.stats, options};
    buffer_add_text(out, "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n"
                         "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">"
                         "\n<title>");
    add_title(&page);
    buffer_add_text(out, "</title>\n<style>");
    page_write_style(out);
    buffer_add_text(out, "</style>\n</head>\n<body>\n");
    buffer_add_text(out, options->navigation ? options->navigation : "");
    add_header(&page);
    buffer_add_text(out, "<main>\n");
    add_alerts(&page);
    page_morning(&page);
    if (totals_only_surveyed(&page.stats->totals)) {
        page_problems(&page);
        page_survey(&page);
    } else if (totals_known(&page.stats->totals)) {
        page_scorecards(&page);
        page_causes(&page);
        page_roster(&page);
        html_section(out, "The figures", "Of the latest scan.");
        page_headlines(&page);
        page_trends(&page);
        page_problems(&page);
        page_worst_findings(&page);
        page_adoption(&page);
        page_survey(&page);
        page_concentration(&page);
        page_groups(&page);
        page_all_findings(&page);
    }
    page_method(&page);
    buffer_printf(out, "</main>\n%s</body>\n</html>\n", footer);
}
