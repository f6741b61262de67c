/* zonesweep stats: the health statistics of a scan. */
#include <limits.h>
#include <stdlib.h>

#include "base/safe_file.h"
#include "scanner/result_options.h"
#include "stats/totals_file.h"

enum {
    TOP_IN_TEXT = 10,
    TOP_IN_JSON = 100,
};

static const struct cli_option options[] = {
    {"json", 0, NULL, "Print one JSON object."},
    {"top", 0, "N", "Rows in each ranking (default 10, or 100 with --json); 0 gives all."},
    {"totals", 0, CLI_UPDATED,
     "Also keep each night's totals in this file, for trends in a report."},
    {0},
};

/* The lock keeps two runs from losing each other's nights. */
static bool keep_totals(const char *path, const struct history *history, struct error *error)
{
    struct safe_file file = {0}, draft = {0};
    struct buffer content = {0};
    if (!safe_file_is_replaceable(path))
        return error_set(error, "--totals takes a regular file, not %s", path);
    bool good = safe_file_open(&file, path, true, error) &&
                totals_file_merge(&content, history, path, error) &&
                safe_file_begin(&draft, path, error);
    if (good)
        fputs(buffer_text(&content), draft.stream);
    good = safe_file_end(&draft, good, error);
    safe_file_close(&file, !good);
    buffer_free(&content);
    return good;
}

static int run(const struct cli *cli)
{
    struct error error;
    bool json = cli_has(cli, "json");
    unsigned top = json ? TOP_IN_JSON : TOP_IN_TEXT;
    struct loaded_results *loaded =
        cli_integer(cli, "top", 0, INT_MAX, &top, &error) ? results_begin(cli, &error) : NULL;
    if (!loaded)
        return cli_fail(&error);
    struct history *history = &loaded->review.history;
    history->together = true;
    bool good = results_count(cli, loaded, &error) &&
                (!cli_has(cli, "totals") || keep_totals(cli_value(cli, "totals"), history, &error));
    if (good) {
        struct buffer out = {0};
        struct stats_view view = {top ? top : SIZE_MAX, cli_has(cli, "public"), history};
        if (history->night_count > 1)
            say("warning: %zu scans are counted together; a domain in several counts once in each",
                history->night_count);
        if (history->night_count > 1) /* their domains are no independent draws */
            history->stats.totals.sample_fraction = 0;
        (json ? stats_write_json : stats_write_text)(&out, &history->stats, view);
        buffer_add_text(&out, json ? "\n" : "");
        print_and_free(&out);
    }
    results_unload(loaded);
    return good ? EXIT_SUCCESS : cli_fail(&error);
}

const struct command stats_command = {
    .name = "stats",
    .operands = "RESULTS...",
    .summary = "Print the health statistics of a scan, and the repairs that would help most.",
    .operands_min = 1,
    .operands_max = SIZE_MAX,
    .options = {options, statistics_options, selection_options, provider_options},
    .run = run,
};
