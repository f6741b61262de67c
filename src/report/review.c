/* Keeps snapshots of the latest two nights as records come in any order, and then compares them. */
#include "report/review.h"

#include "stats/totals_file.h"

static void keep_instead(struct kept_night *kept, struct kept_night other)
{
    snapshots_free(kept->snapshots);
    *kept = other;
}

/* Where the night's snapshots go; NULL if it is older than the latest two. */
static struct kept_night *place_of(struct review *review, const struct night *night)
{
    const struct history *history = &review->history;
    struct kept_night *old = &review->kept[SIDE_OLD], *new = &review->kept[SIDE_NEW];
    if (history->together || night == new->night)
        return new;
    if (night == history_latest(history)) {
        keep_instead(old, *new);
        *new = (struct kept_night){.night = night};
        roster_free(&review->roster);
        return new;
    }
    if (night != old->night && night == history->nights[history->night_count - 2])
        keep_instead(old, (struct kept_night){.night = night});
    return night == old->night ? old : NULL;
}

static struct snapshots *snapshots_of(struct review *review, struct kept_night *kept)
{
    if (!kept->snapshots)
        kept->snapshots = snapshots_new(&review->parts, &review->history.selection);
    return kept->snapshots;
}

bool review_add(void *context, const struct result *result, size_t file, struct error *error)
{
    struct review *review = context;
    const struct selection *selection = &review->history.selection;
    history_add(&review->history, result, file, error);
    struct kept_night *kept = place_of(review, history_night(&review->history, result, file));
    if (kept == &review->kept[SIDE_NEW] && !selection_is_empty(selection) &&
        selection_takes(selection, result))
        roster_add(&review->roster, result);
    return !kept || snapshots_add(snapshots_of(review, kept), result, error);
}

static void drop_snapshots(struct review *review)
{
    for (int side = 0; side < SIDE_COUNT; side++)
        keep_instead(&review->kept[side], (struct kept_night){.night = review->kept[side].night});
    snapshot_parts_free(&review->parts);
}

bool review_finish(struct review *review, const struct review_files *files, struct error *error)
{
    struct history *history = &review->history;
    history_finish(history);
    struct snapshots *old = snapshots_of(review, &review->kept[SIDE_OLD]);
    struct snapshots *new = snapshots_of(review, &review->kept[SIDE_NEW]);
    bool good = snapshots_finish(old, error) && snapshots_finish(new, error) &&
                morning_make(&review->morning, old, new, error);
    drop_snapshots(review);
    roster_sort(&review->roster);
    for (size_t i = 0; good && i < files->summary_count; i++)
        good = incidents_read(&review->incidents, files->summaries[i], history, error);
    return good && (!files->totals || totals_file_read(history, files->totals, error));
}

void review_free(struct review *review)
{
    drop_snapshots(review);
    morning_free(&review->morning);
    roster_free(&review->roster);
    arena_free(&review->incidents.arena);
    history_free(&review->history);
}

static void add_incomplete(struct buffer *out, const struct history *history)
{
    size_t incomplete = 0;
    for (size_t i = history->night_count; i--;) {
        const struct night *night = history->nights[i];
        if (night_is_complete(night) || incomplete++)
            continue;
        buffer_printf(out, "The scan of %s ", figure_time(night->as_of_s, "%-d %B %Y").text);
        if (night->shard_ids.count < night->shards)
            buffer_printf(out, "has records from only %zu of its %u shards.",
                          night->shard_ids.count, night->shards);
        else
            buffer_add_text(out, "is unfinished or was edited: its records are not exactly the "
                                 "domains of its input.");
    }
    if (incomplete > 1)
        buffer_printf(out, " Of the earlier scans, %zu more cannot be taken as complete.",
                      incomplete - 1);
    buffer_add_text(out, incomplete ? "\n" : "");
}

void review_cautions(struct buffer *out, const struct review *review)
{
    const struct totals *totals = &review->history.stats.totals;
    const struct night *old = review->kept[SIDE_OLD].night, *new = review->kept[SIDE_NEW].night;
    bool judged = totals_harmed(totals, HARM_NONE).of;
    if (review->incidents.stopped)
        buffer_add_text(out, "The scan was stopped before its end.\n");
    if (totals->outcomes[OUTCOME_UNKNOWN])
        buffer_printf(out,
                      "The scanner could not finish %s of the tests. Those domains are left "
                      "out of every share.\n",
                      figure_count(totals->outcomes[OUTCOME_UNKNOWN]).text);
    add_incomplete(out, &review->history);
    if (judged && totals_undiagnosed(totals))
        buffer_printf(out, "%s of the records are from release 0.1.0, and have no diagnosis.\n",
                      figure_count(totals_undiagnosed(totals)).text);
    if (judged && old && !review->morning.compared)
        buffer_add_text(out,
                        "The scan before has no diagnosis, so tonight is not compared with it.\n");
    else if (judged && old && night_change(old, new))
        buffer_printf(out, "The scan before had %s, which may explain some changes.\n",
                      night_change(old, new));
}

struct share review_failing(const struct review *review, size_t night, enum owner owner,
                            const char *name)
{
    const struct card *card = cards_find(&review->history.nights[night]->cards[owner], name);
    return card ? harms_failing(card->harms) : (struct share){0};
}
