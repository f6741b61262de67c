/* Reads the options that say how the input is read. */
#include "scanner/input_options.h"

#include "base/span.h"
#include "dns/normalize.h"

const struct cli_option input_cli_options[] = {
    {"column", 0, "COLUMN", "The column of domains in a table: its header, or its number from 1."},
    {"origin", 0, "ZONE", "The zone's name, for relative names without $ORIGIN, or bare labels."},
    {"no-include", 0, NULL, "Refuse $INCLUDE, in a zone file that comes from others."},
    {"shard", 0, "I/N", "Take only part I (1 to N) of the domains."},
    {"sample", 0, "N|P%", "Take a random sample of so many domains, or of so many percent."},
    {"seed", 0, "TEXT", "Draw another sample (default 0). The same seed takes the same domains."},
    {0},
};

static bool read_shard(struct span text, struct input_options *options)
{
    uint32_t shard, shards;
    if (!span_take_number(&text, UINT32_MAX, &shard) || !span_take(&text, '/') ||
        !span_number(text, UINT32_MAX, &shards))
        return false;
    options->shard = shard;
    options->shards = shards;
    return shard >= 1 && shard <= shards;
}

bool input_options_from_cli(const struct cli *cli, struct input_options *options,
                            struct error *error)
{
    *options = (struct input_options){.column = cli_value(cli, "column"),
                                      .origin = cli_value(cli, "origin"),
                                      .no_includes = cli_has(cli, "no-include"),
                                      .files = cli_files(cli)};
    const char *shard = cli_value(cli, "shard");
    if (shard && !read_shard(span_of(shard), options))
        return error_set(error, "--shard takes I/N with I from 1 to N, such as 2/4, not '%.80s'",
                         shard);
    const char *sample = cli_value(cli, "sample"), *seed = cli_value(cli, "seed");
    if (seed && !sample)
        return error_set(error, "--seed needs --sample");
    if (sample && !draw_from_text(&options->draw, sample, seed, error))
        return false;
    dname origin[NAME_SIZE_MAX];
    struct name_problem problem;
    if (options->origin && !name_normalize(options->origin, origin, &problem))
        return error_set(error, "--origin '%.80s' is no domain name: %s", options->origin,
                         name_problem_text(&problem));
    if (options->column && !*options->column)
        return error_set(error, "--column takes a header or a number from 1");
    return true;
}
