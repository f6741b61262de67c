/* The morning view for the API. docs/web.md has the members. */
#include <stdlib.h>

#include "base/json.h"
#include "report/review.h"

static void put_sentences(struct buffer *out, const struct review *review)
{
    struct buffer text = {0};
    totals_headline(&text, &review->history.stats.totals);
    jw_string(jw_key(out, "headline"), buffer_text(&text));
    text.size = 0;
    morning_headline(&text, &review->morning);
    jw_string(jw_key(out, "changes"), text.size ? buffer_text(&text) : NULL);
    text.size = 0;
    selection_describe(&text, &review->history.selection);
    jw_string(jw_key(out, "selection"),
              selection_is_empty(&review->history.selection) ? NULL : buffer_text(&text));
    text.size = 0;
    review_cautions(&text, review);
    jw_open(jw_key(out, "cautions"), '[');
    for (const char *at = buffer_text(&text); *at; at += strcspn(at, "\n") + 1)
        jw_bytes(out, at, strcspn(at, "\n"));
    jw_close(out, ']');
    buffer_free(&text);
}

static void put_place(struct buffer *out, const struct stats *stats,
                      const struct morning_place *place)
{
    bool named = place->kind == CAUSE_OPERATOR && place->name;
    jw_open(out, '{');
    jw_string(jw_key(out, "kind"), cause_kind_text(place->kind));
    jw_string(jw_key(out, "name"), place->name);
    jw_string(jw_key(out, "label"),
              named ? providers_title(stats->providers, place->name) : place->server);
    jw_number(jw_key(out, "domains"), (int64_t)place->domains);
    jw_time_or_null(jw_key(out, "expires"), place->expires_s);
    jw_open(jw_key(out, "examples"), '[');
    for (int i = 0; i < MORNING_EXAMPLES && place->examples[i]; i++)
        jw_string(out, place->examples[i]);
    jw_close(out, ']');
    jw_close(out, '}');
}

static void put_story(struct buffer *out, const struct review *review, enum story story,
                      struct stats_view view)
{
    jw_open(out, '[');
    for (size_t i = 0; i < review->morning.item_count; i++) {
        const struct morning_item *item = review->morning.items[i];
        const struct problem_info *info = problem_info_of(item->kind);
        if (item->story != story)
            continue;
        jw_open(out, '{');
        jw_string(jw_key(out, "kind"), item->kind);
        jw_string(jw_key(out, "harm"), harm_text(item->harm));
        jw_string(jw_key(out, "who"), who_text(item->who));
        jw_string(jw_key(out, "title"), problem_title(item->kind));
        jw_string(jw_key(out, "repair"), info ? info->repair : NULL);
        jw_number(jw_key(out, "domains"), (int64_t)item->domains);
        jw_open(jw_key(out, "places"), '[');
        for (size_t k = 0; k < item->place_count && !view.public; k++)
            put_place(out, &review->history.stats, &item->places[k]);
        jw_close(out, ']');
        jw_close(out, '}');
    }
    jw_close(out, ']');
}

static void put_incidents(struct buffer *out, const struct review *review, struct stats_view view)
{
    const struct incidents *incidents = &review->incidents;
    if (!incidents->known) {
        jw_null(out);
        return;
    }
    jw_open(out, '[');
    for (const struct incident *each = incidents->items; each < incidents->items + incidents->count;
         each++) {
        jw_open(out, '{');
        jw_string(jw_key(out, "operator"), view.public ? NULL : each->operator_name);
        jw_string(jw_key(out, "provider"),
                  providers_title(review->history.stats.providers, each->operator_name));
        jw_time_or_null(jw_key(out, "from"), each->from_s);
        jw_time_or_null(jw_key(out, "to"), each->to_s);
        if (each->domains < 0)
            jw_null(jw_key(out, "domains"));
        else
            jw_number(jw_key(out, "domains"), each->domains);
        jw_string(jw_key(out, "result"), each->result);
        jw_close(out, '}');
    }
    jw_close(out, ']');
}

static void put_scorecard(struct buffer *out, const struct review *review, enum owner owner,
                          struct stats_view view)
{
    const struct history *history = &review->history;
    size_t count;
    const struct group **groups =
        stats_groups(&history->stats, view, owner_grouping(owner), true, &count);
    jw_open(out, '[');
    for (size_t i = 0; i < count; i++) {
        jw_open(out, '{');
        jw_string(jw_key(out, "name"), groups[i]->name);
        jw_string(jw_key(out, "label"), groups[i]->label);
        jw_number(jw_key(out, "domains"), (int64_t)harms_failing(groups[i]->harms).of);
        for (int harm = HARM_DOWN; harm > HARM_NONE; harm--)
            jw_number(jw_key(out, harm_text(harm)), groups[i]->harms[harm]);
        struct share before = {0};
        if (history_has_trend(history))
            before = review_failing(review, history->night_count - 2, owner, groups[i]->name);
        if (before.of)
            jw_number(jw_key(out, "failing_before"), (int64_t)before.domains);
        else
            jw_null(jw_key(out, "failing_before"));
        jw_close(out, '}');
    }
    jw_close(out, ']');
    free(groups);
}

void review_write_json(struct buffer *out, const struct review *review, struct stats_view view)
{
    static const char *const stories[STORY_COUNT] = {"went_down", "came_back", "will_break"};
    const struct night *night = history_latest(&review->history);
    jw_open(out, '{');
    jw_time_or_null(jw_key(out, "as_of"), night ? night->as_of_s : 0);
    const struct totals *totals = &review->history.stats.totals;
    jw_bool(jw_key(out, "diagnosed"),
            totals_harmed(totals, HARM_NONE).of && !totals_only_surveyed(totals));
    jw_bool(jw_key(out, "compared"), review->morning.compared);
    put_sentences(out, review);
    for (enum story story = 0; story < STORY_COUNT; story++)
        put_story(jw_key(out, stories[story]), review, story, view);
    put_incidents(jw_key(out, "incidents"), review, view);
    put_scorecard(jw_key(out, "registrars"), review, OWNER_REGISTRAR, view);
    put_scorecard(jw_key(out, "operators"), review, OWNER_OPERATOR, view);
    jw_close(out, '}');
}
