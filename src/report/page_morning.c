/* The top of the report: tonight against last night, and the scan's own incidents. */
#include "report/html.h"

static void add_place(const struct page *page, const struct morning_place *place)
{
    struct buffer *out = page->out;
    buffer_add_text(out, "<tr><td>");
    html_place(page, place->kind, place->name, place->server);
    buffer_add_text(out, "<small>");
    if (place->expires_s)
        buffer_printf(out, "From %s UTC: ", figure_time(place->expires_s, "%-d %b, %H:%M").text);
    for (int i = 0; i < MORNING_EXAMPLES && place->examples[i]; i++) {
        buffer_add_text(out, i ? ", " : "");
        html_link(page, PAGE_LINK_DOMAIN, place->examples[i], NULL);
    }
    if (place->domains > MORNING_EXAMPLES)
        buffer_printf(out, " and %s more", figure_count(place->domains - MORNING_EXAMPLES).text);
    buffer_printf(out, "</small></td><td class=\"n\">%s</td></tr>\n",
                  figure_count(place->domains).text);
}

static void add_item(const struct page *page, const struct morning_item *item)
{
    struct buffer *out = page->out;
    const struct problem_info *info = problem_info_of(item->kind);
    bool past = item->story == STORY_CAME_BACK;
    buffer_add_text(out, "<article class=\"card finding\"><div class=\"top\">");
    if (past)
        buffer_printf(out, "<span class=\"level pass\">was %s</span>", harm_label(item->harm));
    else
        html_harm(out, item->harm);
    buffer_printf(out, "<span><b>%s</b> domain%s</span></div>\n<h3>",
                  figure_count(item->domains).text, item->domains == 1 ? "" : "s");
    html_problem(page, item->kind);
    buffer_add_text(out, "</h3>\n");
    if (!page->options->public) {
        uint64_t rest = item->domains;
        buffer_add_text(out, "<table>\n");
        for (size_t i = 0; i < item->place_count; rest -= item->places[i++].domains)
            add_place(page, &item->places[i]);
        if (rest)
            buffer_printf(out, "<tr><td>Elsewhere</td><td class=\"n\">%s</td></tr>\n",
                          figure_count(rest).text);
        buffer_add_text(out, "</table>\n");
    }
    if (info && !past) {
        buffer_printf(out, "<p><b>For the %s:</b> ", who_text(item->who));
        html_text(out, info->repair);
        buffer_add_text(out, "</p>");
    }
    buffer_add_text(out, "</article>\n");
}

static void add_story(const struct page *page, enum story story, const char *title,
                      const char *note, const char *nothing)
{
    const struct morning *morning = &page->review->morning;
    bool any = morning_domains(morning, story);
    html_section(page->out, title, any ? note : nothing);
    buffer_add_text(page->out, any ? "<div class=\"cards\">\n" : "");
    for (size_t i = 0; i < morning->item_count; i++)
        if (morning->items[i]->story == story)
            add_item(page, morning->items[i]);
    buffer_add_text(page->out, any ? "</div>\n" : "");
}

static void add_incident(const struct page *page, const struct incident *incident)
{
    struct buffer *out = page->out;
    const char *title = providers_title(page->stats->providers, incident->operator_name);
    buffer_add_text(out, "<tr><td>");
    if (page->options->public)
        html_text(out, title ? title : "An operator");
    else
        html_place(page, CAUSE_OPERATOR, incident->operator_name, NULL);
    buffer_printf(out, "<small>Silent from %s", figure_time(incident->from_s, "%H:%M").text);
    if (incident->to_s)
        buffer_printf(out, " to %s", figure_time(incident->to_s, "%H:%M").text);
    buffer_add_text(out, " UTC</small></td><td>");
    html_text(out, incident->result);
    buffer_add_text(out, "</td><td class=\"n\">");
    if (incident->domains >= 0)
        buffer_printf(out, "%s domain%s", figure_count((uint64_t)incident->domains).text,
                      incident->domains == 1 ? "" : "s");
    buffer_add_text(out, "</td></tr>\n");
}

static void add_incidents(const struct page *page)
{
    const struct incidents *incidents = &page->review->incidents;
    if (!incidents->known)
        return;
    html_section(page->out, "The scan&rsquo;s own incidents",
                 incidents->count ? "Operators that fell silent while they were being tested."
                                  : "None.");
    if (!incidents->count)
        return;
    buffer_add_text(page->out, "<div class=\"card\"><table>\n");
    for (size_t i = 0; i < incidents->count; i++)
        add_incident(page, &incidents->items[i]);
    if (incidents->total > incidents->count)
        buffer_printf(page->out, "<tr><td>And %zu smaller ones</td><td></td><td></td></tr>\n",
                      incidents->total - incidents->count);
    buffer_add_text(page->out, "</table></div>\n");
}

void page_morning(const struct page *page)
{
    if (page_is_diagnosed(page) && page->review->morning.compared) {
        add_story(page, STORY_WENT_DOWN, "What went down",
                  "Domains that are worse off than in the scan before, by cause and worst first.",
                  "Nothing: no domain is worse off than in the scan before.");
        add_story(page, STORY_CAME_BACK, "What came back",
                  "Domains that were down or degraded in the scan before, and are better now.",
                  "Nothing.");
    } else if (page_is_diagnosed(page)) {
        add_story(page, STORY_WENT_DOWN, "What does not work",
                  "By cause and worst first. With the scan before, this would show what is new.",
                  "Nothing is down or degraded.");
    }
    if (page_is_diagnosed(page))
        add_story(page, STORY_WILL_BREAK, "What will break within days",
                  "These go down unless their zones are signed anew.",
                  "Nothing: no signature is about to run out.");
    add_incidents(page);
}
