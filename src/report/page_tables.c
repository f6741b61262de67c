/* The report's causes, findings, adoption figures and operators. */
#include <stdlib.h>

#include "report/html.h"

enum {
    CAUSES_SHOWN = 10,
    WORST_SHOWN = 8,
    WORST_OF_A_CASE = 2, /* one fault sets off many tags of a test case */
    GROUPS_SHOWN = 15,
    SOFTWARE_SHOWN = 10,
    NAME_SHOWN_MAX = 120, /* bytes of a server's own text */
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

static void add_tag(const struct page *page, const struct kind *kind)
{
    buffer_add_text(page->out, "<code>");
    html_link(page, PAGE_LINK_TAG, kind->testcase, kind->tag);
    buffer_add_text(page->out, "</code>");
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

static void add_count_cell(struct buffer *out, const struct group *group, uint64_t count)
{
    buffer_printf(out, "<td class=\"n\">%s%s</td>", figure_count(count).text,
                  group->undercount_max ? "+" : "");
}

static void add_cause(const struct page *page, const struct cause *cause, uint64_t most)
{
    struct buffer *out = page->out;
    const struct group *group = cause->group;
    buffer_add_text(out, "<tr><td><b>");
    html_link(page, PAGE_LINK_CAUSE, cause_kind_text(cause->kind), group->name);
    buffer_printf(out, "</b><small>%s of %s domain%s</small><small class=\"narrow\">",
                  cause_kind_text(cause->kind), figure_count(group->domains).text,
                  group->domains == 1 ? "" : "s");
    add_tag(page, cause->fault);
    buffer_add_text(out, "</small></td><td class=\"wide\">");
    add_tag(page, cause->fault);
    if (cause->fault_domains < group->affected)
        buffer_printf(out, " on %s", figure_count(cause->fault_domains).text);
    add_subject(out, cause->fault);
    buffer_add_text(out, "</td><td class=\"chart\">");
    html_bar(out, (struct share){group->cleared, most}, "");
    buffer_add_text(out, "</td>");
    add_count_cell(out, group, group->cleared);
    add_count_cell(out, group, group->affected);
    buffer_add_text(out, "</tr>\n");
}

void page_causes(const struct page *page)
{
    size_t count;
    struct cause *causes = stats_causes(page->stats, &count);
    if (count) {
        html_section(page->out, "Whom to call first",
                     "The repairs that would clear the most domains: of all errors, or where there "
                     "is none, of all warnings about servers.");
        buffer_add_text(page->out,
                        "<div class=\"card\"><table>\n<thead><tr><th>Cause</th>"
                        "<th class=\"wide\">Commonest fault</th><td class=\"chart\"></td>"
                        "<th class=\"n\">Clears</th><th class=\"n\">Affects</th></tr>"
                        "</thead><tbody>\n");
        for (size_t i = 0; i < MIN_OF(count, CAUSES_SHOWN); i++)
            add_cause(page, &causes[i], causes[0].group->cleared);
        buffer_add_text(page->out, "</tbody></table></div>\n");
    }
    free(causes);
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
    add_tag(page, tag->kind);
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
    size_t count, shown = 0;
    uint8_t of_case[CASES_MAX] = {0};
    const struct tag_count **tags = stats_tags(page->stats, &count);
    for (size_t i = 0; i < count && shown < WORST_SHOWN && tags[i]->level >= LEVEL_NOTICE; i++) {
        if (tags[i]->domains == tags[i]->unknown ||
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
        html_section(out, "All findings",
                     "Each is a share of the domains on which its test case ran.");
        buffer_add_text(out, "<div class=\"card\"><table>\n");
    }
    for (size_t i = 0; i < count; i++) {
        buffer_add_text(out, "<tr><td>");
        add_level(out, tags[i]->level);
        buffer_add_char(out, ' ');
        add_tag(page, tags[i]->kind);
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

/* Makes a card of the rows, and empties them. */
static void add_card(struct buffer *out, const char *title, struct buffer *rows)
{
    buffer_printf(out, "<div class=\"card\"><h3>%s</h3>", title);
    if (rows->size)
        buffer_printf(out, "<table>\n%s</table></div>\n", buffer_text(rows));
    else
        buffer_add_text(out, "<p class=\"note\">The scan has nothing on this.</p></div>\n");
    rows->size = 0;
}

static void add_share_rows(struct buffer *rows, const struct totals *totals, enum share_id first,
                           enum share_id last)
{
    static const char *const tones[SHARE_COUNT] = {
        [SHARE_DS_WITHOUT_SIGNATURE] = "fail", [SHARE_EXPIRED] = "fail",
        [SHARE_SIGNED_WITHOUT_DS] = "warning", [SHARE_EXPIRE_1_DAY] = "warning",
        [SHARE_EXPIRE_3_DAYS] = "warning",     [SHARE_EXPIRE_7_DAYS] = "warning"};
    for (enum share_id id = first; id <= last; id++)
        if (totals->shares[id].of)
            add_share_row(rows, share_names[id].label, totals->shares[id],
                          tones[id] ? tones[id] : "");
}

void page_adoption(const struct page *page)
{
    const struct stats *stats = page->stats;
    struct buffer *out = page->out, rows = {0}, label = {0};
    html_section(out, "DNSSEC and software",
                 "Expiry, algorithms and denial count only signed domains.");
    buffer_add_text(out, "<div class=\"cards\">\n");
    add_share_rows(&rows, &stats->totals, SHARE_SIGNED_WITH_DS, SHARE_CDS);
    add_card(out, "Adoption", &rows);
    add_share_rows(&rows, &stats->totals, SHARE_EXPIRED, SHARE_EXPIRE_7_DAYS);
    add_card(out, "Signature expiry", &rows);
    for (int i = 0; i <= UINT8_MAX; i++) {
        if (!stats->algorithms[i])
            continue;
        label.size = 0;
        buffer_printf(&label, "%s (%d)", algorithm_mnemonic(i) ? algorithm_mnemonic(i) : "Other",
                      i);
        add_share_row(&rows, buffer_text(&label),
                      (struct share){stats->algorithms[i], stats->algorithms_of}, "");
    }
    add_share_rows(&rows, &stats->totals, SHARE_NSEC, SHARE_NSEC3);
    add_card(out, "Algorithms and denial", &rows);
    const struct group **software = groups_ranked(&stats->groups[BY_SOFTWARE]);
    for (size_t i = 0; i < MIN_OF(stats->groups[BY_SOFTWARE].table.count, SOFTWARE_SHOWN); i++)
        add_share_row(&rows, software[i]->name,
                      (struct share){software[i]->domains, stats->software_of}, "");
    free(software);
    add_card(out, "Server software, as it names itself", &rows);
    buffer_add_text(out, "</div>\n");
    buffer_free(&rows);
    buffer_free(&label);
}

static void add_percent_cell(struct buffer *out, const char *class, uint64_t part, uint64_t whole)
{
    buffer_printf(out, "<td class=\"%s\">", class);
    html_text(out, figure_percent(part, whole).text);
    buffer_add_text(out, "</td>");
}

static void add_group(struct buffer *out, enum grouping by, const struct group *group)
{
    uint64_t known = group->domains - group->outcomes[OUTCOME_UNKNOWN];
    buffer_printf(out, "<tr><td><b>%s", by == BY_AS ? "AS" : "");
    html_text(out, group->name);
    buffer_add_text(out, "</b> ");
    html_short_text(out, group->label ? group->label : "", NAME_SHOWN_MAX);
    buffer_add_text(out, "</td>");
    add_count_cell(out, group, group->domains);
    add_percent_cell(out, "n", group->outcomes[OUTCOME_FAIL], known);
    buffer_add_text(out, "<td class=\"chart\">");
    html_bar(out, (struct share){group->outcomes[OUTCOME_FAIL], known}, "fail");
    if (known)
        buffer_printf(out, "</td><td class=\"n wide\">%.1f</td>",
                      mean_score(group->score_sum, known, 0));
    else
        buffer_add_text(out, "</td><td class=\"n wide\">-</td>");
    add_percent_cell(out, "n wide", group->ipv6, group->ipv6_of);
    add_percent_cell(out, "n", group->is_signed, group->signed_of);
    buffer_add_text(out, "</tr>\n");
}

static void add_groups(const struct page *page, enum grouping by, const char *title,
                       const char *note, const char *column)
{
    const struct groups *groups = &page->stats->groups[by];
    if (!groups->table.count)
        return;
    html_section(page->out, title, note);
    buffer_printf(page->out,
                  "<div class=\"card\"><table>\n<thead><tr><th>%s</th><th class=\"n\">Domains</th>"
                  "<th class=\"n\">Failing</th><td class=\"chart\"></td><th class=\"n wide\">Score"
                  "</th><th class=\"n wide\">IPv6</th><th class=\"n\">Signed</th></tr></thead>"
                  "<tbody>\n",
                  column);
    const struct group **ranked = groups_ranked(groups);
    for (size_t i = 0; i < MIN_OF(groups->table.count, GROUPS_SHOWN); i++)
        add_group(page->out, by, ranked[i]);
    free(ranked);
    buffer_add_text(page->out, "</tbody></table></div>\n");
}

void page_groups(const struct page *page)
{
    add_groups(page, BY_OPERATOR, "The largest operators", "By the domain of the name servers.",
               "Operator");
    add_groups(page, BY_AS, "The largest networks",
               "By the autonomous system of the name servers&rsquo; addresses.", "Network");
}
