/* The report as one HTML page: one style element, inline SVG, no script, no style attribute, and
 * nothing to load. */
#pragma once

#include "report/review.h"

enum page_link {
    PAGE_LINK_DOMAIN, /* the domain */
    PAGE_LINK_TAG,    /* the test case and the tag */
    PAGE_LINK_QUERY,  /* "address", "server", "operator", "registrar" or "kind", and the name */
};

struct page_options {
    const char *title;      /* plain text; NULL names the zone */
    bool public;            /* totals only: see struct stats_view */
    const char *navigation; /* HTML for the top of the body, or NULL */
    /* Optional: adds the URL that a name links to, not yet escaped for HTML; or adds nothing. */
    void (*link)(struct buffer *url, enum page_link kind, const char *first, const char *second);
};

/* Adds the content of the style element, as for its hash in a Content-Security-Policy. */
void page_write_style(struct buffer *out);

void page_write(struct buffer *out, const struct review *review,
                const struct page_options *options);
