/* Loads result files for `stats` and `report`. */
#include "scanner/result_options.h"

#include <stdio.h>
#include <stdlib.h>

#include "config/number.h"
#include "records/reader.h"

const struct cli_option statistics_options[] = {
    {"now", 0, "TIME", "Judge the expiry of signatures as at this RFC 3339 time."},
    {"public", 0, NULL, "Give totals only, and name no domain."},
    {0},
};

const struct cli_option review_options[] = {
    {"totals", 0, "FILE", "Draw trends from the nights that stats --totals kept in this file."},
    {"summary", 0, "FILE", "Show the incidents in the latest scan's --summary file. Repeatable."},
    {0},
};

struct loaded_results *results_begin(const struct cli *cli, struct error *error)
{
    const char *now = cli_value(cli, "now");
    int64_t now_s = 0;
    if (now && !time_from_text(now, &now_s)) {
        error_set(error, "--now takes a time such as 2026-01-31T12:00:00Z, not '%s'", now);
        return NULL;
    }
    struct loaded_results *loaded = xcalloc(1, sizeof *loaded);
    struct history *history = &loaded->review.history;
    history->together = cli_has(cli, "together");
    history->stats.now_s = now_s;
    history->stats.providers = loaded->parser.providers = &loaded->providers;
    if (providers_from_cli(cli, &loaded->arena, &loaded->providers, error) &&
        selection_from_cli_with(cli, &loaded->providers, &history->selection, error))
        return loaded;
    results_unload(loaded);
    return NULL;
}

/* Such as a registrar's name with a typing error. */
static void warn_of_empty_selection(const struct history *history)
{
    if (!history->stats.totals.domains && !selection_is_empty(&history->selection))
        say("warning: no record meets the selection");
}

bool results_count(const struct cli *cli, struct loaded_results *loaded, struct error *error)
{
    size_t count;
    const char *const *paths = cli_operands(cli, &count);
    if (!read_results(&loaded->parser, paths, count, history_add, &loaded->review.history, error))
        return false;
    history_finish(&loaded->review.history);
    warn_of_empty_selection(&loaded->review.history);
    return true;
}

struct review_files review_files_from_cli(const struct cli *cli, struct arena *arena)
{
    struct review_files files = {.totals = cli_value(cli, "totals")};
    const char *path;
    while ((path = cli_value_at(cli, "summary", files.summary_count))) {
        files.summaries = arena_extend(arena, files.summaries, files.summary_count, sizeof path);
        files.summaries[files.summary_count++] = path;
    }
    return files;
}

bool results_review(const struct cli *cli, struct loaded_results *loaded, struct error *error)
{
    size_t count;
    const char *const *paths = cli_operands(cli, &count);
    struct review_files files = review_files_from_cli(cli, &loaded->arena);
    if (files.totals && loaded->review.history.together)
        return error_set(error, "--together leaves no trend for --totals to add to");
    if (!read_results(&loaded->parser, paths, count, review_add, &loaded->review, error) ||
        !review_finish(&loaded->review, &files, error))
        return false;
    warn_of_empty_selection(&loaded->review.history);
    return true;
}

void results_unload(struct loaded_results *loaded)
{
    if (!loaded)
        return;
    review_free(&loaded->review);
    result_parser_free(&loaded->parser);
    arena_free(&loaded->arena);
    free(loaded);
}

void print_and_free(struct buffer *text)
{
    if (text->size)
        fwrite(text->data, 1, text->size, stdout);
    buffer_free(text);
}
