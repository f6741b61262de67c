/* zonesweep report: the statistics as one self-contained HTML page. */
#include <stdlib.h>

#include "base/safe_file.h"
#include "report/page.h"
#include "scanner/result_options.h"

static const struct cli_option options[] = {
    {"output", 'o', CLI_REPLACED, "Write the page to this file, not to standard output."},
    {"force", 0, NULL, "Replace even a file of records or a zone file."},
    {"title", 0, "TEXT", "The page's title. By default it names the zone."},
    {"together", 0, NULL, "Count all scans as one night, such as those of several zones."},
    {0},
};

static bool write_page(const struct cli *cli, FILE *stream, struct error *error)
{
    struct loaded_results *loaded = results_begin(cli, error);
    bool good = loaded && results_review(cli, loaded, error);
    if (good) {
        struct buffer page = {0};
        page_write(&page, &loaded->review,
                   &(struct page_options){.title = cli_value(cli, "title"),
                                          .public = cli_has(cli, "public")});
        fputs(buffer_text(&page), stream);
        buffer_free(&page);
    }
    results_unload(loaded);
    return good;
}

static int run(const struct cli *cli)
{
    struct error error;
    struct safe_file file = {0};
    const char *path = cli_has(cli, "output") ? cli_value(cli, "output") : "-";
    bool good = safe_file_begin(&file, path, &error) && write_page(cli, file.stream, &error);
    return safe_file_end(&file, good, &error) ? EXIT_SUCCESS : cli_fail(&error);
}

const struct command report_command = {
    .name = "report",
    .operands = "RESULTS...",
    .summary = "Write one HTML page: what changed tonight, the scorecard, statistics and trends.",
    .operands_min = 1,
    .operands_max = SIZE_MAX,
    .options = {options, review_options, statistics_options, selection_options, provider_options},
    .run = run,
};
