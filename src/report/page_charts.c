/* The report's headline figures, and their charts for one night and over several. */
#include <math.h>

#include "report/html.h"

enum {
    DOTS_MAX = 40,       /* with more nights, dots would hide the line */
    COLUMN_HEIGHT = 100, /* pixels, as the next two */
    COLUMN_BASE = 120,
    LABEL_BASE = 136,
};

enum measure {
    MEASURE_DOWN,
    MEASURE_DEGRADED,
    MEASURE_AT_RISK,
    MEASURE_FAILING, /* up to here, less is better */
    MEASURE_SCORE,
    MEASURE_SIGNED,
    MEASURE_IPV6,
    MEASURE_SPF,
    MEASURE_DOMAINS,
    MEASURE_COUNT,
};

static const char *const measure_titles[MEASURE_COUNT] = {"Down",    "Degraded",   "At risk",
                                                          "Failing", "Mean score", "Signed",
                                                          "IPv6",    "SPF policy", "Domains"};

static struct share share_of(const struct totals *totals, enum measure measure)
{
    switch (measure) {
    case MEASURE_DOWN:
    case MEASURE_DEGRADED:
    case MEASURE_AT_RISK:
        return (struct share){totals->harms[HARM_DOWN - measure],
                              totals_harmed(totals, HARM_NONE).of};
    case MEASURE_FAILING:
        return (struct share){totals->outcomes[OUTCOME_FAIL], totals_known(totals)};
    case MEASURE_SCORE:
        return (struct share){totals->score_sum, 100 * totals_known(totals)};
    case MEASURE_SIGNED:
        return totals->shares[SHARE_SIGNED];
    case MEASURE_IPV6:
        return totals->shares[SHARE_IPV6];
    case MEASURE_SPF:
        return totals->shares[SHARE_SPF];
    default:
        return (struct share){totals->domains, totals->domains ? 100 : 0};
    }
}

/* NAN where nothing was measured. */
static double value_of(const struct totals *totals, enum measure measure)
{
    struct share share = share_of(totals, measure);
    return share.of ? percent_of(share) : NAN;
}

static void add_value(struct buffer *out, const struct totals *totals, enum measure measure)
{
    struct share share = share_of(totals, measure);
    if (!share.of)
        buffer_add_text(out, "&ndash;");
    else if (measure == MEASURE_DOMAINS)
        buffer_add_text(out, figure_count(totals->domains).text);
    else if (measure == MEASURE_SCORE)
        buffer_printf(out, "%.1f", percent_of(share));
    else
        html_text(out, figure_percent(share.domains, share.of).text);
}

static void add_step(const struct page *page, enum measure measure)
{
    const struct totals *before = &page->history->nights[page->history->night_count - 2]->totals;
    double step = value_of(&page->stats->totals, measure) - value_of(before, measure);
    if (isnan(step))
        return;
    if (fabs(step) < 0.05)
        buffer_add_text(page->out, "<small>as the scan before</small>");
    else
        buffer_printf(page->out, "<small class=\"%s\">%s %.1f points</small>",
                      (step > 0) == (measure <= MEASURE_FAILING) ? "worse" : "better",
                      step > 0                    ? "up"
                      : measure < MEASURE_FAILING ? "fell"
                                                  : "down",
                      fabs(step));
}

static void add_tile(const struct page *page, enum measure measure)
{
    struct buffer *out = page->out;
    struct share share = share_of(&page->stats->totals, measure);
    buffer_printf(out, "<div class=\"card\"><dt>%s</dt><dd><b>", measure_titles[measure]);
    add_value(out, &page->stats->totals, measure);
    if (measure == MEASURE_SCORE || !share.of)
        buffer_printf(out, "</b><small>%s</small>", share.of ? "out of 100" : "not tested");
    else
        buffer_printf(out, "</b><small>%s of %s</small>", figure_count(share.domains).text,
                      figure_count(share.of).text);
    if (history_has_trend(page->history))
        add_step(page, measure);
    buffer_add_text(out, "</dd></div>\n");
}

static void add_outcomes(struct buffer *out, const struct totals *totals)
{
    static const char *const labels[] = {"Pass", "Warnings only", "Fail"};
    double x = 0;
    buffer_add_text(out, "<div class=\"card\"><h3>Outcomes of the test plan</h3>"
                         "<svg class=\"stack\" aria-hidden=\"true\">");
    for (enum outcome outcome = 0; outcome < OUTCOME_UNKNOWN; outcome++) {
        double width = percent_of((struct share){totals->outcomes[outcome], totals_known(totals)});
        buffer_printf(out, "<rect class=\"%s\" x=\"%.2f%%\" width=\"%.2f%%\" height=\"100%%\"/>",
                      outcome_text(outcome), x, width);
        x += width;
    }
    buffer_add_text(out, "</svg>\n<table>\n");
    for (enum outcome outcome = 0; outcome < OUTCOME_UNKNOWN; outcome++) {
        buffer_printf(out,
                      "<tr><td><svg class=\"key %s\" aria-hidden=\"true\"><rect width=\"100%%\" "
                      "height=\"100%%\"/></svg>%s</td><td class=\"n\">%s</td><td class=\"n\"><b>",
                      outcome_text(outcome), labels[outcome],
                      figure_count(totals->outcomes[outcome]).text);
        html_text(out, figure_percent(totals->outcomes[outcome], totals_known(totals)).text);
        buffer_add_text(out, "</b></td></tr>\n");
    }
    buffer_add_text(out, "</table></div>\n");
}

static void add_grades(struct buffer *out, const struct totals *totals)
{
    uint64_t most = 0;
    buffer_add_text(out, "<div class=\"card\"><h3>Grades</h3>"
                         "<svg class=\"columns\" role=\"img\" aria-label=\"Domains by grade.");
    for (size_t i = 0; i < COUNT_OF(totals->grades); i++) {
        most = MAX_OF(most, totals->grades[i]);
        buffer_printf(out, " %c: %s.", GRADES[i], figure_count(totals->grades[i]).text);
    }
    buffer_add_text(out, "\">\n");
    for (size_t i = 0; i < COUNT_OF(totals->grades); i++) {
        double height =
            MAX_OF(1, percent_of((struct share){totals->grades[i], most}) * COLUMN_HEIGHT / 100);
        size_t middle = 20 * i + 10;
        buffer_printf(out,
                      "<rect class=\"%s\" x=\"%zu%%\" y=\"%.1f\" width=\"14%%\" height=\"%.1f\" "
                      "rx=\"2\"/><text class=\"value\" x=\"%zu%%\" y=\"%.1f\" "
                      "text-anchor=\"middle\">%s</text>"
                      "<text x=\"%zu%%\" y=\"%d\" text-anchor=\"middle\">%c</text>\n",
                      totals->grades[i] ? "" : "track", middle - 7, COLUMN_BASE - height, height,
                      middle, COLUMN_BASE - height - 5, figure_count(totals->grades[i]).text,
                      middle, LABEL_BASE, GRADES[i]);
    }
    buffer_add_text(out, "</svg></div>\n");
}

void page_headlines(const struct page *page)
{
    buffer_add_text(page->out, "<dl class=\"cards tiles\">\n");
    for (enum measure measure = 0; measure < MEASURE_DOMAINS; measure++)
        if (measure == MEASURE_SIGNED || measure == MEASURE_IPV6 ||
            (measure < MEASURE_FAILING) == page_is_diagnosed(page))
            add_tile(page, measure);
    buffer_add_text(page->out, "</dl>\n<div class=\"cards\">\n");
    add_grades(page->out, &page->stats->totals);
    add_outcomes(page->out, &page->stats->totals);
    buffer_add_text(page->out, "</div>\n");
}

/* In percent of the width: by time, or evenly where the records have none. */
static double x_of(const struct history *history, size_t night)
{
    int64_t first_s = history->nights[0]->as_of_s;
    int64_t span_s = history->nights[history->night_count - 1]->as_of_s - first_s;
    if (!first_s || !span_s)
        return percent_of((struct share){night, history->night_count - 1});
    return percent_of((struct share){history->nights[night]->as_of_s - first_s, span_s});
}

static struct figure night_label(const struct history *history, size_t night)
{
    int64_t first_s = history->nights[0]->as_of_s;
    int64_t span_s = history->nights[history->night_count - 1]->as_of_s - first_s;
    if (!first_s)
        return figure_count(night + 1);
    return figure_time(history->nights[night]->as_of_s,
                       span_s < DAY_S / 2 ? "%-d %b %H:%M" : "%-d %b %Y");
}

/* The axis spans at least one point or domain, so that noise does not look like a cliff. */
static void find_axis(const struct history *history, enum measure measure, double *low,
                      double *high)
{
    *low = *high = NAN;
    for (size_t i = 0; i < history->night_count; i++) {
        *low = fmin(*low, value_of(&history->nights[i]->totals, measure));
        *high = fmax(*high, value_of(&history->nights[i]->totals, measure));
    }
    double margin = (*high - *low) / 4 + 0.5;
    *low = fmax(0, floor(*low - margin));
    *high = fmin(measure == MEASURE_DOMAINS ? INFINITY : 100, ceil(*high + margin));
}

static void add_axes(struct buffer *out, const struct history *history, enum measure measure,
                     double low, double high)
{
    const char *unit = measure == MEASURE_SCORE || measure == MEASURE_DOMAINS ? "" : "%";
    for (int y = 0; y <= 100; y += 100)
        buffer_printf(out,
                      "<line class=\"rule\" x2=\"100%%\" y1=\"%d%%\" y2=\"%d%%\"/>"
                      "<text y=\"%d%%\" dy=\"-6\">%s%s</text>"
                      "<text x=\"%d%%\" y=\"100%%\" dy=\"17\" text-anchor=\"%s\">%s</text>\n",
                      y, y, y, figure_count((uint64_t)(y ? low : high)).text, unit, y,
                      y ? "end" : "start",
                      night_label(history, y ? history->night_count - 1 : 0).text);
}

static void add_marks(struct buffer *out, const struct history *history)
{
    for (size_t i = 1; i < history->night_count; i++) {
        const char *change = night_change(history->nights[i - 1], history->nights[i]);
        double x = (x_of(history, i - 1) + x_of(history, i)) / 2;
        if (change)
            buffer_printf(out,
                          "<line class=\"mark\" x1=\"%.2f%%\" x2=\"%.2f%%\" y2=\"100%%\">"
                          "<title>From %s: %s</title></line>\n",
                          x, x, night_label(history, i).text, change);
    }
}

static void add_trend(const struct page *page, enum measure measure)
{
    const struct history *history = page->history;
    struct buffer *out = page->out;
    double low, high, last_y = NAN;
    if (isnan(value_of(&page->stats->totals, measure)))
        return;
    find_axis(history, measure, &low, &high);
    buffer_printf(out, "<div class=\"card\"><h3>%s <small>", measure_titles[measure]);
    size_t first = 0;
    while (isnan(value_of(&history->nights[first]->totals, measure)))
        first++;
    add_value(out, &history->nights[first]->totals, measure);
    buffer_add_text(out, " &rarr; ");
    add_value(out, &page->stats->totals, measure);
    buffer_printf(out, "</small></h3><svg class=\"trend\" role=\"img\" aria-label=\"%s by scan\">",
                  measure_titles[measure]);
    add_axes(out, history, measure, low, high);
    add_marks(out, history);
    for (size_t i = 0; i < history->night_count; i++) {
        double y = 100 * (high - value_of(&history->nights[i]->totals, measure)) / (high - low);
        if (!isnan(y) && !isnan(last_y))
            buffer_printf(out, "<line x1=\"%.2f%%\" y1=\"%.1f%%\" x2=\"%.2f%%\" y2=\"%.1f%%\"/>",
                          x_of(history, i - 1), last_y, x_of(history, i), y);
        last_y = y;
        if (isnan(y))
            continue;
        buffer_printf(out,
                      "<circle cx=\"%.2f%%\" cy=\"%.1f%%\" r=\"%d\"><title>%s: ", x_of(history, i),
                      y, history->night_count > DOTS_MAX ? 1 : 3, night_label(history, i).text);
        add_value(out, &history->nights[i]->totals, measure);
        buffer_add_text(out, "</title></circle>\n");
    }
    buffer_add_text(out, "</svg></div>\n");
}

void page_trends(const struct page *page)
{
    const struct history *history = page->history;
    if (!history_has_trend(history))
        return;
    bool alike = true;
    for (size_t i = 1; i < history->night_count; i++)
        alike = alike && !night_change(history->nights[i - 1], history->nights[i]);
    struct buffer note = {0};
    buffer_printf(&note, "Over %zu scans. The rest of this page describes the latest.%s",
                  history->night_count,
                  alike ? ""
                        : " <b>A dashed line marks another version or different settings, which "
                          "may cause a step.</b>");
    html_section(page->out, "Trends", buffer_text(&note));
    buffer_free(&note);
    buffer_add_text(page->out, "<div class=\"cards three\">\n");
    for (enum measure measure = 0; measure < MEASURE_COUNT; measure++)
        add_trend(page, measure);
    buffer_add_text(page->out, "</div>\n");
}
