/* zonesweep diff: what broke and what was repaired between two scans. */
#include <stdlib.h>

#include "config/number.h"
#include "diff/diff.h"
#include "records/reader.h"
#include "scanner/cli.h"

enum {
    EXIT_PAST_THRESHOLD = 1,
    LISTED_OF_A_GROUP = 10,
};

static const struct cli_option options[] = {
    {"json", 0, NULL, "Print one line of JSON for each domain that differs."},
    {"all", 0, NULL, "List every domain of a mass change, not only the first ten."},
    {"level", 0, "LEVEL", "Compare only messages at this level or above (default INFO)."},
    {"max-broken", 0, "N", "Exit with status 1 if more domains broke; 2% is a share of OLD."},
    {"max-gone", 0, "N", "The same for domains that are gone."},
    {0},
};

struct threshold {
    const char *option;
    enum verdict verdict;
    const char *text; /* NULL: not given */
    double most;
    bool percent;
};

static bool read_threshold(const struct cli *cli, struct threshold *t, struct error *error)
{
    t->text = cli_value(cli, t->option);
    if (!t->text)
        return true;
    char number[FIGURE_SIZE];
    size_t size = strlen(t->text);
    t->percent = size && t->text[size - 1] == '%';
    snprintf(number, sizeof number, "%.*s", (int)(size - t->percent), t->text);
    return (number_from_text(number, 0, t->percent ? 100 : UINT32_MAX, &t->most) &&
            (t->percent || !strchr(number, '.'))) ||
           error_set(error, "--%s takes a count, or a share such as 2%%, not '%s'", t->option,
                     t->text);
}

static bool is_past(const struct threshold *t, const struct diff *diff, uint64_t old_domains)
{
    double count = (double)diff->verdicts[t->verdict];
    if (!t->text || (t->percent ? count * 100 <= t->most * (double)old_domains : count <= t->most))
        return false;
    say("%s domains are %s, which is more than --%s %s",
        figure_count(diff->verdicts[t->verdict]).text, verdict_text(t->verdict), t->option,
        t->text);
    return true;
}

static void warn_of_scans(const struct scan_traits scans[SIDE_COUNT], const char *const *paths)
{
    const struct scan_traits *old = &scans[SIDE_OLD], *new = &scans[SIDE_NEW];
    for (enum side side = 0; side < SIDE_COUNT; side++) {
        if (scans[side].repeated)
            say("warning: %s repeats a domain in %s records; the last one counts", paths[side],
                figure_count(scans[side].repeated).text);
        if (scans[side].mixed_settings)
            say("warning: %s has records made with different settings", paths[side]);
    }
    if (!old->domains || !new->domains)
        return;
    if (!same_text(old->tests, new->tests))
        say("warning: the scans used different settings: they ran different test cases");
    else if (old->level != new->level)
        say("warning: the scans used different settings: level %s, then %s", level_text(old->level),
            level_text(new->level));
    else if (!same_text(old->settings, new->settings))
        say("warning: the scans used different settings, which may explain some differences");
    if (!same_text(old->mixed_shards ? NULL : old->shard, new->mixed_shards ? NULL : new->shard))
        say("warning: the scans are of different shards");
}

static int compare(const struct cli *cli, const struct snapshots *snapshots,
                   struct change_rules rules, const struct threshold *thresholds)
{
    struct diff diff;
    int status = EXIT_SUCCESS;
    diff_make(&diff, snapshots, rules);
    if (diff.unknown)
        say("warning: %s domains were not compared, since their outcome is unknown in a scan",
            figure_count(diff.unknown).text);
    if (cli_has(cli, "json"))
        diff_write_json(stdout, &diff);
    else
        diff_write_text(stdout, &diff, cli_has(cli, "all") ? SIZE_MAX : LISTED_OF_A_GROUP);
    for (; thresholds->option; thresholds++)
        if (is_past(thresholds, &diff, snapshots->scans[SIDE_OLD].domains))
            status = EXIT_PAST_THRESHOLD;
    diff_free(&diff);
    return status;
}

static int run(const struct cli *cli)
{
    struct error error;
    struct threshold thresholds[] = {
        {"max-broken", .verdict = VERDICT_BROKEN}, {"max-gone", .verdict = VERDICT_GONE}, {0}};
    for (struct threshold *t = thresholds; t->option; t++)
        if (!read_threshold(cli, t, &error))
            return cli_fail(&error);
    int level = cli_has(cli, "level") ? level_from_text(cli_value(cli, "level")) : LEVEL_INFO;
    size_t count;
    const char *const *paths = cli_operands(cli, &count);
    if (level < 0)
        error_set(&error, "--level takes DEBUG, INFO, NOTICE, WARNING, ERROR or CRITICAL");
    else if (!strcmp(paths[SIDE_OLD], "-") && !strcmp(paths[SIDE_NEW], "-"))
        error_set(&error, "only one of OLD and NEW can be standard input");
    else
        error.text[0] = '\0';
    if (error.text[0])
        return cli_fail(&error);

    struct result_parser parser = {0};
    struct snapshots snapshots = {0};
    int status;
    if (read_results_with_repeats(&parser, paths, count, snapshots_add, &snapshots, &error)) {
        warn_of_scans(snapshots.scans, paths);
        status =
            compare(cli, &snapshots, (struct change_rules){&parser.vocabulary, level}, thresholds);
    } else {
        status = cli_fail(&error);
    }
    snapshots_free(&snapshots);
    result_parser_free(&parser);
    return status;
}

const struct command diff_command = {
    .name = "diff",
    .operands = "OLD NEW",
    .summary = "List what broke and what was repaired between two scans.",
    .operands_min = 2,
    .operands_max = 2,
    .options = {options},
    .run = run,
};
