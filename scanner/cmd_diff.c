/* zonesweep diff: what broke and what was repaired between two scans. */
#include <stdlib.h>

#include "config/number.h"
#include "diff/diff.h"
#include "records/reader.h"
#include "scanner/selection_options.h"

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

static void warn_of_scans(struct snapshots *const scans[SIDE_COUNT], const char *const *paths)
{
    const struct scan_traits *old = &scans[SIDE_OLD]->traits, *new = &scans[SIDE_NEW]->traits;
    for (enum side side = 0; side < SIDE_COUNT; side++) {
        if (scans[side]->traits.repeated)
            say("warning: %s repeats a domain in %s records; the last one counts", paths[side],
                figure_count(scans[side]->traits.repeated).text);
        if (scans[side]->traits.mixed_settings)
            say("warning: %s has records made with different settings", paths[side]);
    }
    if (!old->domains || !new->domains)
        return;
    if (!old->undiagnosed != !new->undiagnosed)
        say("warning: %s has records of release 0.1.0, with no diagnosis; only their messages are "
            "compared",
            paths[old->undiagnosed ? SIDE_OLD : SIDE_NEW]);
    if (!same_text(old->tests, new->tests))
        say("warning: the scans used different settings: they ran different test cases");
    else if (old->level != new->level)
        say("warning: the scans used different settings: level %s, then %s", level_text(old->level),
            level_text(new->level));
    else if (!same_settings(old->settings, old->basis, new->settings, new->basis))
        say("warning: the scans used different settings, which may explain some differences");
    if (!same_text(old->mixed_shards ? NULL : old->shard, new->mixed_shards ? NULL : new->shard))
        say("warning: the scans are of different shards");
}

static int compare(const struct cli *cli, struct snapshots *const scans[SIDE_COUNT],
                   struct change_rules rules, const struct threshold *thresholds)
{
    struct diff diff;
    struct error error;
    size_t listed = cli_has(cli, "all") ? SIZE_MAX : LISTED_OF_A_GROUP;
    bool good = diff_make(&diff, scans[SIDE_OLD], scans[SIDE_NEW], rules, &error);
    if (good && diff.unknown)
        say("warning: %s domains were not compared, since their outcome is unknown in a scan",
            figure_count(diff.unknown).text);
    good = good && (cli_has(cli, "json") ? diff_write_json(stdout, &diff, &error)
                                         : diff_write_text(stdout, &diff, listed, &error));
    int status = good ? EXIT_SUCCESS : cli_fail(&error);
    for (; good && thresholds->option; thresholds++)
        if (is_past(thresholds, &diff, scans[SIDE_OLD]->traits.selected))
            status = EXIT_PAST_THRESHOLD;
    diff_free(&diff);
    return status;
}

struct reading {
    struct snapshots **scans;
    int64_t as_of_s[SIDE_COUNT]; /* of each file's first record, or 0 */
};

static bool take_record(void *context, const struct result *result, size_t side,
                        struct error *error)
{
    struct reading *reading = context;
    if (!reading->as_of_s[side])
        reading->as_of_s[side] = result->as_of_s;
    return snapshots_add(reading->scans[side], result, error);
}

static int read_and_compare(const struct cli *cli, enum level level,
                            const struct threshold *thresholds)
{
    struct error error;
    struct arena arena = {0};
    struct providers providers = {0};
    struct selection selection = {0};
    struct result_parser parser = {.providers = &providers};
    struct snapshot_parts parts = {0};
    struct snapshots *scans[SIDE_COUNT] = {snapshots_new(&parts, &selection),
                                           snapshots_new(&parts, &selection)};
    struct reading reading = {.scans = scans};
    size_t count;
    const char *const *paths = cli_operands(cli, &count);
    int status;
    if (providers_from_cli(cli, &arena, &providers, &error) &&
        selection_from_cli_with(cli, &providers, &selection, &error) &&
        read_results_with_repeats(&parser, paths, count, take_record, &reading, &error) &&
        snapshots_finish(scans[SIDE_OLD], &error) && snapshots_finish(scans[SIDE_NEW], &error)) {
        if (reading.as_of_s[SIDE_NEW] && reading.as_of_s[SIDE_NEW] < reading.as_of_s[SIDE_OLD])
            say("warning: %s is the later scan, so what broke shows as repaired; name the earlier "
                "one first",
                paths[SIDE_OLD]);
        warn_of_scans(scans, paths);
        status = compare(cli, scans, (struct change_rules){&parser.vocabulary, level}, thresholds);
    } else {
        status = cli_fail(&error);
    }
    for (int side = 0; side < SIDE_COUNT; side++)
        snapshots_free(scans[side]);
    snapshot_parts_free(&parts);
    result_parser_free(&parser);
    arena_free(&arena);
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
    return error.text[0] ? cli_fail(&error) : read_and_compare(cli, level, thresholds);
}

const struct command diff_command = {
    .name = "diff",
    .operands = "OLD NEW",
    .summary = "List what broke and what was repaired between two scans.",
    .operands_min = 2,
    .operands_max = 2,
    .options = {options, selection_options, provider_options},
    .run = run,
};
