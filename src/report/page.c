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
    struct buffer *out = page->out;
    const struct totals *totals = &page->stats->totals;
    buffer_add_text(out, "<header>\n<p class=\"brand\">zonesweep report</p>\n<h1>");
    add_title(page);
    buffer_printf(out, "</h1>\n<p class=\"note\">%s domain%s tested",
                  figure_count(totals->domains).text, totals->domains == 1 ? "" : "s");
    if (totals->first_s)
        add_period(out, totals);
    buffer_add_text(out, "</p>\n</header>\n");
}

static void add_incomplete(struct buffer *out, const struct night *night)
{
    buffer_printf(out, "<p class=\"alert\">The scan of %s ",
                  figure_time(night->began_s, "%-d %B %Y").text);
    if (night->shard_ids.count < night->shards)
        buffer_printf(out, "has records from only %zu of its %u shards.", night->shard_ids.count,
                      night->shards);
    else
        buffer_add_text(
            out,
            "is unfinished or was edited: its records are not exactly the domains of its input.");
}

static void add_alerts(const struct page *page)
{
    const struct history *history = page->history;
    uint64_t unknown = page->stats->totals.outcomes[OUTCOME_UNKNOWN];
    if (unknown)
        buffer_printf(page->out,
                      "<p class=\"alert\">The scanner could not finish %s of the tests. Those "
                      "domains are left out of every share.</p>\n",
                      figure_count(unknown).text);
    size_t incomplete = 0;
    for (size_t i = history->night_count; i--;) {
        const struct night *night = history->nights[i];
        if (!coverage_is_off(&night->coverage) && night->shard_ids.count == night->shards)
            continue;
        if (!incomplete++)
            add_incomplete(page->out, night);
    }
    if (incomplete > 1)
        buffer_printf(page->out, " Of the earlier scans, %zu more cannot be taken as complete.",
                      incomplete - 1);
    buffer_add_text(page->out, incomplete ? "</p>\n" : "");
}

static const char footer[] =
    "<footer>\n"
    "<p>A domain <b>fails</b> if it has an error, and <b>passes</b> if it has neither an error nor "
    "a warning. Its score starts at 100, and each test case takes off 1 for a notice, 5 for a "
    "warning, 20 for an error or 100 for a critical error. Grade A is 90 or more, B 81, C 65 and "
    "D 50.</p>\n"
    "<p>A share counts only the domains on which its test ran. An operator is the domain of the "
    "name servers; a domain with several operators or networks counts under each.</p>\n"
    "<p>Made by zonesweep, which follows the test plan of the Zonemaster project.</p>\n"
    "</footer>\n";

void page_write(struct buffer *out, const struct history *history,
                const struct page_options *options)
{
    struct page page = {out, history, &history->stats, options};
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
    if (totals_known(&page.stats->totals)) {
        page_headlines(&page);
        page_trends(&page);
        page_causes(&page);
        page_worst_findings(&page);
        page_adoption(&page);
        page_groups(&page);
        page_all_findings(&page);
    }
    buffer_printf(out, "</main>\n%s</body>\n</html>\n", footer);
}
