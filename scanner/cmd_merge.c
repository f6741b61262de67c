/* zonesweep merge: checks that files are all the shards of one scan, and makes one of them. */
#include <limits.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <time.h>

#include "base/safe_file.h"
#include "output/output.h"
#include "records/reader.h"
#include "records/shards.h"
#include "scanner/result_options.h"

enum {
    BACKLOG_WAIT_NS = 1000000, /* reading is faster than compressing */
};

static const struct cli_option options[] = {
    {"output", 'o', CLI_UPDATED,
     "Write all records here; .zst is compressed. Without it, only check."},
    {"force", 0, NULL, "Replace an output file that has content."},
    {"shards", 0, "N", "The number of shards to expect."},
    {"summary", 0, "FILE", "The --summary file of a shard. Give all or none."},
    {0},
};

struct merge {
    struct shard_set set;
    struct output *output; /* or NULL */
    struct buffer line;
};

static bool take(void *context, const struct result *result, size_t file, struct error *error)
{
    struct merge *merge = context;
    if (!shard_set_add(&merge->set, result, file, error))
        return false;
    if (!merge->output || output_failed(merge->output)) /* output_close will tell why */
        return true;
    merge->line.size = 0;
    buffer_add(&merge->line, result->line, result->line_size);
    buffer_add_char(&merge->line, '\n');
    output_add(merge->output, merge->line.data, merge->line.size);
    while (output_backlogged(merge->output) && !output_failed(merge->output))
        nanosleep(&(struct timespec){.tv_nsec = BACKLOG_WAIT_NS}, NULL);
    return true;
}

static bool open_output(const struct cli *cli, struct merge *merge, struct safe_file *file,
                        struct error *error)
{
    struct stat status;
    const char *path = cli_value(cli, "output");
    if (!path)
        return true;
    if (!safe_file_is_replaceable(path))
        return error_set(error, "merge writes only a regular file, which %s is not", path);
    if (!cli_has(cli, "force") && !stat(path, &status) && status.st_size)
        return error_set(error, "%s already has content; --force replaces it", path);
    if (safe_file_begin(file, path, error))
        merge->output = output_open(file->draft, OUTPUT_NEW, error);
    return merge->output && output_start(merge->output, NULL, error);
}

static bool check_shards(const struct shard_set *set, struct error *error)
{
    struct buffer text = {0};
    size_t problems = shard_set_problems(set, &text);
    for (const char *line = buffer_text(&text); *line; line += strcspn(line, "\n") + 1)
        say("%.*s", (int)strcspn(line, "\n"), line);
    buffer_free(&text);
    if (!problems && set->unknown)
        say("warning: %s domains have the outcome unknown", figure_count(set->unknown).text);
    return !problems || error_set(error, "these are not the shards of one complete scan");
}

static bool read_shards(const struct cli *cli, struct merge *merge, struct error *error)
{
    const char *summary;
    for (size_t i = 0; (summary = cli_value_at(cli, "summary", i)); i++)
        if (!shard_set_add_summary(&merge->set, summary, error))
            return false;
    size_t count;
    struct result_parser parser = {0};
    merge->set.paths = cli_operands(cli, &count);
    bool good = read_results_with_repeats(&parser, merge->set.paths, count, take, merge, error);
    result_parser_free(&parser);
    return good && check_shards(&merge->set, error);
}

static int run(const struct cli *cli)
{
    struct error error, ignored;
    struct merge merge = {0};
    struct safe_file file = {0};
    bool good = cli_integer(cli, "shards", 1, INT_MAX, &merge.set.count, &error) &&
                open_output(cli, &merge, &file, &error) && read_shards(cli, &merge, &error);
    if (merge.output)
        good = output_close(merge.output, good ? &error : &ignored) && good;
    good = safe_file_end(&file, good, &error);
    if (good)
        say("%s records in %u shards, all there", figure_count(merge.set.records).text,
            merge.set.count);
    shard_set_free(&merge.set);
    buffer_free(&merge.line);
    return good ? EXIT_SUCCESS : cli_fail(&error);
}

const struct command merge_command = {
    .name = "merge",
    .operands = "RESULTS...",
    .summary = "Check that result files are all the shards of one scan, and join them.",
    .operands_min = 1,
    .operands_max = SIZE_MAX,
    .options = {options},
    .run = run,
};
