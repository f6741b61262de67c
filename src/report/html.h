/* Pieces of the report page. Text from records goes through html_text, and nothing else does. */
#pragma once

#include "report/page.h"

enum {
    NAME_SHOWN_MAX = 120 /* bytes of a server's own text */
};

struct page {
    struct buffer *out;
    const struct review *review;
    const struct history *history;
    const struct stats *stats;
    const struct page_options *options;
};

/* Escaped for an element or a quoted attribute, with control characters as \DDD. */
void html_text(struct buffer *out, const char *text);

/* The same, ending in an ellipsis if it has more than `most` bytes. */
void html_short_text(struct buffer *out, const char *text, size_t most);

/* The last of the names, as a link where the options give one. `second` may be NULL. */
void html_link(const struct page *page, enum page_link kind, const char *first, const char *second);

/* A cause's name, with its provider's common name or, for an address, `server`, which may be NULL.
 */
void html_place(const struct page *page, enum cause_kind kind, const char *name,
                const char *server);

/* The title of a kind of problem; and a tag. */
void html_problem(const struct page *page, const char *kind);
void html_tag(const struct page *page, const struct kind *kind);

/* A badge, and the tone for it. */
void html_harm(struct buffer *out, enum harm harm);
const char *harm_tone(enum harm harm);

/* `tone` is a class of the style sheet: "pass", "warning", "fail", or "". */
void html_bar(struct buffer *out, struct share share, const char *tone);

/* The cells for a bar, the count with its denominator, and the percentage. */
void html_share_cells(struct buffer *out, struct share share, const char *tone);

/* A heading and the sentence below it, both already HTML. */
void html_section(struct buffer *out, const char *title, const char *note);

/* The sections, in the files page_*.c. */
void page_morning(const struct page *page);
void page_scorecards(const struct page *page);
void page_problems(const struct page *page);
void page_roster(const struct page *page);
void page_headlines(const struct page *page);
void page_trends(const struct page *page);
void page_causes(const struct page *page);
void page_worst_findings(const struct page *page);
void page_adoption(const struct page *page);
void page_survey(const struct page *page);
void page_concentration(const struct page *page);
void page_method(const struct page *page);
void page_groups(const struct page *page);
void page_all_findings(const struct page *page);

static inline bool page_is_diagnosed(const struct page *page)
{
    const struct totals *totals = &page->stats->totals;
    return totals_harmed(totals, HARM_NONE).of && !totals_only_surveyed(totals);
}

static inline double percent_of(struct share share)
{
    return share.of ? 100.0 * (double)share.domains / (double)share.of : 0;
}
