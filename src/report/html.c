/* Escaping, links and bars. */
#include "report/html.h"

#include "catalogue/message.h"

void html_short_text(struct buffer *out, const char *text, size_t most)
{
    struct buffer visible = {0};
    text_for_terminal(&visible, text);
    const char *at = buffer_text(&visible);
    for (size_t size = 0; *at && (size < most || (*at & 0xc0) == 0x80); at++, size++) {
        if (strchr("<>&\"'", *at))
            buffer_printf(out, "&#%d;", *at);
        else
            buffer_add_char(out, *at);
    }
    buffer_add_text(out, *at ? "&hellip;" : "");
    buffer_free(&visible);
}

void html_text(struct buffer *out, const char *text)
{
    html_short_text(out, text, SIZE_MAX);
}

static void add_link(const struct page *page, enum page_link kind, const char *first,
                     const char *second, const char *text)
{
    struct buffer url = {0};
    if (page->options->link)
        page->options->link(&url, kind, first, second);
    if (url.size) {
        buffer_add_text(page->out, "<a href=\"");
        html_text(page->out, buffer_text(&url));
        buffer_add_text(page->out, "\">");
    }
    html_text(page->out, text);
    buffer_add_text(page->out, url.size ? "</a>" : "");
    buffer_free(&url);
}

void html_link(const struct page *page, enum page_link kind, const char *first, const char *second)
{
    add_link(page, kind, first, second, second ? second : first);
}

void html_place(const struct page *page, enum cause_kind kind, const char *name, const char *server)
{
    if (!name) {
        buffer_add_text(page->out, "<b>No name servers</b>");
        return;
    }
    const char *title =
        kind == CAUSE_OPERATOR ? providers_title(page->stats->providers, name) : NULL;
    const char *aside = title && !page->options->public ? name
                        : kind == CAUSE_ADDRESS         ? server
                                                        : NULL;
    buffer_add_text(page->out, "<b>");
    add_link(page, PAGE_LINK_QUERY, cause_kind_text(kind), name, title ? title : name);
    buffer_add_text(page->out, "</b> ");
    html_text(page->out, aside ? aside : "");
}

void html_problem(const struct page *page, const char *kind)
{
    add_link(page, PAGE_LINK_QUERY, "kind", kind, problem_title(kind));
}

void html_tag(const struct page *page, const struct kind *kind)
{
    buffer_add_text(page->out, "<code>");
    html_link(page, PAGE_LINK_TAG, kind->testcase, kind->tag);
    buffer_add_text(page->out, "</code>");
}

const char *harm_tone(enum harm harm)
{
    static const char *const tones[HARM_COUNT] = {"", "", "warning", "degraded", "fail"};
    return tones[harm];
}

void html_harm(struct buffer *out, enum harm harm)
{
    buffer_printf(out, "<span class=\"level %s\">%s</span>", harm_tone(harm), harm_label(harm));
}

void html_bar(struct buffer *out, struct share share, const char *tone)
{
    const double least_visible = 0.6;
    buffer_printf(out,
                  "<svg class=\"bar\" aria-hidden=\"true\">"
                  "<rect class=\"track\" width=\"100%%\" height=\"100%%\"/>"
                  "<rect class=\"%s\" width=\"%.1f%%\" height=\"100%%\"/></svg>",
                  tone, share.domains ? MAX_OF(percent_of(share), least_visible) : 0);
}

void html_share_cells(struct buffer *out, struct share share, const char *tone)
{
    buffer_add_text(out, "<td class=\"chart\">");
    html_bar(out, share, tone);
    buffer_printf(out, "</td><td class=\"n\">%s <small>of %s</small></td><td class=\"n\"><b>",
                  figure_count(share.domains).text, figure_count(share.of).text);
    html_text(out, figure_percent(share.domains, share.of).text);
    buffer_add_text(out, "</b></td>");
}

void html_section(struct buffer *out, const char *title, const char *note)
{
    buffer_printf(out, "<h2>%s</h2>\n<p class=\"note\">%s</p>\n", title, note);
}
