/* The report's findings of the test plan, and its figures of adoption. */
#include <stdlib.h>

#include "report/html.h"

enum {
    WORST_SHOWN = 8,
    WORST_OF_A_CASE = 2, /* one fault sets off many tags of a test case */
    NAMES_SHOWN = 10,
    EXAMPLE_SHOWN_MAX = 360,
};

static const char *tone_of(enum level level)
{
    return level >= LEVEL_ERROR ? "fail" : level == LEVEL_WARNING ? "warning" : "";
}

static void add_level(struct buffer *out, enum level level)
{
    buffer_printf(out, "<span class=\"level %s\">%s</span>", tone_of(level), level_text(level));
}

/* What the test case is about. */
static void add_subject(struct buffer *out, const struct kind *kind)
{
    const char *title = kind->case_id < TESTCASE_COUNT ? testcases[kind->case_id].title : "";
    buffer_add_text(out, "<small>Test ");
    html_text(out, kind->testcase);
    buffer_add_text(out, *title ? ", &ldquo;" : "");
    html_text(out, title);
    buffer_add_text(out, *title ? "&rdquo;</small>" : "</small>");
}

static void add_finding(const struct page *page, const struct tag_count *tag)
{
    struct buffer *out = page->out, message = {0};
    struct share share = stats_tag_share(page->stats, tag);
    buffer_add_text(out, "<article class=\"card finding\"><div class=\"top\">");
    add_level(out, tag->level);
    buffer_printf(out, "<span><b>%s</b> <small>of %s domains, ", figure_count(share.domains).text,
                  figure_count(share.of).text);
    html_text(out, figure_percent(share.domains, share.of).text);
    buffer_add_text(out, "</small></span></div>\n<h3>");
    html_tag(page, tag->kind);
    buffer_add_text(out, "</h3>");
    add_subject(out, tag->kind);
    html_bar(out, share, tone_of(tag->level));
    buffer_add_text(out, "\n<p class=\"example\">For example, <b>");
    html_link(page, PAGE_LINK_DOMAIN, tag->example.data, NULL);
    buffer_add_text(out, "</b>: ");
    message_text_from_json(&message, tag->kind, tag->example_args.data);
    html_short_text(out, buffer_text(&message), EXAMPLE_SHOWN_MAX);
    buffer_free(&message);
    if (tag->kind->row && tag->kind->row->advice[0]) {
        buffer_add_text(out, "</p>\n<p><b>What to do:</b> ");
        html_text(out, tag->kind->row->advice);
    }
    buffer_add_text(out, "</p></article>\n");
}

void page_worst_findings(const struct page *page)
{
    if (page_is_diagnosed(page) || page->options->public)
        return;
    size_t count, shown = 0;
    uint8_t of_case[CASES_MAX] = {0};
    const struct tag_count **tags = stats_tags(page->stats, &count);
    for (size_t i = 0; i < count && shown < WORST_SHOWN && tags[i]->level >= LEVEL_NOTICE; i++) {
        if (tags[i]->domains == tags[i]->unknown || stats_tag_is_adoption(tags[i]) ||
            of_case[tags[i]->kind->case_id] == WORST_OF_A_CASE)
            continue;
        of_case[tags[i]->kind->case_id]++;
        if (!shown++) {
            html_section(page->out, "The worst findings",
                         "By level, then by the number of domains. The full list is at the end.");
            buffer_add_text(page->out, "<div class=\"cards\">\n");
        }
        add_finding(page, tags[i]);
    }
    buffer_add_text(page->out, shown ? "</div>\n" : "");
    free(tags);
}

void page_all_findings(const struct page *page)
{
    struct buffer *out = page->out;
    size_t count;
    const struct tag_count **tags = stats_tags(page->stats, &count);
    if (count) {
        html_section(out, "All findings of the test plan",
                     "Each is a share of the domains on which its test case ran. Being unsigned is "
                     "no fault, and stands under adoption.");
        buffer_add_text(out, "<div class=\"card\"><table>\n");
    }
    for (size_t i = 0; i < count; i++) {
        if (stats_tag_is_adoption(tags[i]))
            continue;
        buffer_add_text(out, "<tr><td>");
        add_level(out, tags[i]->level);
        buffer_add_char(out, ' ');
        html_tag(page, tags[i]->kind);
        add_subject(out, tags[i]->kind);
        buffer_add_text(out, "</td>");
        html_share_cells(out, stats_tag_share(page->stats, tags[i]), tone_of(tags[i]->level));
        buffer_add_text(out, "</tr>\n");
    }
    buffer_add_text(out, count ? "</table></div>\n" : "");
    free(tags);
}

static void add_share_row(struct buffer *out, const char *label, struct share share,
                          const char *tone)
{
    buffer_add_text(out, "<tr><td>");
    html_short_text(out, label, NAME_SHOWN_MAX);
    buffer_add_text(out, "</td>");
    html_share_cells(out, share, tone);
    buffer_add_text(out, "</tr>\n");
}

/* Makes a card of the rows, if there are any, and empties them. */
static void add_card(struct buffer *out, const char *title, struct buffer *rows)
{
    if (rows->size)
        buffer_printf(out, "<div class=\"card\"><h3>%s</h3><table>\n%s</table></div>\n", title,
                      buffer_text(rows));
    rows->size = 0;
}

static void add_algorithms(struct buffer *rows, const struct stats *stats)
{
    struct buffer label = {0};
    for (int i = 0; i <= UINT8_MAX; i++) {
        if (!stats->algorithms[i])
            continue;
        label.size = 0;
        buffer_printf(&label, "%s (%d)", algorithm_mnemonic(i) ? algorithm_mnemonic(i) : "Other",
                      i);
        add_share_row(rows, buffer_text(&label),
                      (struct share){stats->algorithms[i], stats->algorithms_of}, "");
    }
    buffer_free(&label);
}

static void add_names(struct buffer *rows, const struct page *page, enum grouping by, uint64_t of)
{
    size_t count;
    const struct group **groups =
        stats_groups(page->stats, (struct stats_view){NAMES_SHOWN, page->options->public, NULL}, by,
                     false, &count);
    for (size_t i = 0; i < count; i++)
        add_share_row(rows, groups[i]->name, (struct share){groups[i]->domains, of}, "");
    free(groups);
}

void page_adoption(const struct page *page)
{
    const struct totals *totals = &page->stats->totals;
    struct buffer *out = page->out, rows = {0};
    html_section(out, "Status, adoption and software",
                 "Expiry, algorithms and denial count only signed domains.");
    buffer_add_text(out, "<div class=\"cards\">\n");
    for (enum topic topic = 0; topic < TOPIC_COUNT; topic++) {
        for (enum share_id id = 0; id < SHARE_COUNT; id++)
            if (share_names[id].topic == topic && totals->shares[id].of)
                add_share_row(&rows, share_names[id].label, totals->shares[id],
                              harm_tone(share_names[id].alarm));
        add_card(out, topic_names[topic].title, &rows);
    }
    add_names(&rows, page, BY_CDS_REFUSAL, totals->shares[SHARE_CDS_REFUSED].domains);
    add_card(out, "Why requests are refused", &rows);
    add_algorithms(&rows, page->stats);
    add_card(out, "Algorithms", &rows);
    add_names(&rows, page, BY_SOFTWARE, page->stats->software_of);
    add_card(out, "Server software, as it names itself", &rows);
    buffer_add_text(out, "</div>\n");
    buffer_free(&rows);
}
