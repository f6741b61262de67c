/* zonesweep stats: the health statistics of a scan. */
#include <limits.h>
#include <stdlib.h>

#include "scanner/result_options.h"

enum {
    TOP_IN_TEXT = 10,
    TOP_IN_JSON = 100,
};

static const struct cli_option options[] = {
    {"json", 0, NULL, "Print one JSON object."},
    {"top", 0, "N", "Rows in each ranking (default 10, or 100 with --json); 0 gives all."},
    {0},
};

static int run(const struct cli *cli)
{
    struct error error;
    bool json = cli_has(cli, "json");
    unsigned top = json ? TOP_IN_JSON : TOP_IN_TEXT;
    if (!cli_integer(cli, "top", 0, INT_MAX, &top, &error))
        return cli_fail(&error);
    struct loaded_results *loaded = results_load(cli, true, &error);
    if (!loaded)
        return cli_fail(&error);
    if (loaded->history.night_count > 1)
        say("warning: %zu scans are counted together; a domain in several counts once in each",
            loaded->history.night_count);
    struct buffer out = {0};
    (json ? stats_write_json : stats_write_text)(&out, &loaded->history.stats,
                                                 top ? top : SIZE_MAX);
    buffer_add_text(&out, json ? "\n" : "");
    print_and_free(&out);
    results_unload(loaded);
    return EXIT_SUCCESS;
}

const struct command stats_command = {
    .name = "stats",
    .operands = "RESULTS...",
    .summary = "Print the health statistics of a scan, and the repairs that would help most.",
    .operands_min = 1,
    .operands_max = SIZE_MAX,
    .options = {options, expiry_options},
    .run = run,
};
