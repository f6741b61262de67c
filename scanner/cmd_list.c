/* zonesweep list: prints the domains that scan would test. */
#include <stdio.h>
#include <stdlib.h>

#include "config/exclude.h"
#include "scanner/input_options.h"

static const struct cli_option list_options[] = {
    {"exclude", 0, "FILE", "Leave out the domains in this file, and all below them."},
    {0},
};

/* A bad name is not tested, and has had its warning. */
static bool print_domain(void *context, const struct input_domain *domain)
{
    FILE *out = context;
    if (domain->name) {
        fputs_unlocked(domain->text, out);
        putc_unlocked('\n', out);
    }
    return !ferror_unlocked(out);
}

static void flush(void *context)
{
    fflush(context);
}

static bool list_domains(const struct cli *cli, struct settings *settings, struct error *error)
{
    struct input_options options;
    if (!input_options_from_cli(cli, &options, error))
        return false;
    const char *path;
    for (size_t i = 0; (path = cli_value_at(cli, "exclude", i)); i++)
        if (!exclude_read(path, settings, error))
            return false;
    options.excluded = settings->excluded_domains;
    options.excluded_count = settings->excluded_domain_count;
    options.idle = flush;
    size_t count;
    const char *const *paths = cli_operands(cli, &count);
    return input_read(paths, count, &options, print_domain, stdout, NULL, error);
}

static int run(const struct cli *cli)
{
    struct settings settings = {0};
    struct error error;
    bool ok = list_domains(cli, &settings, &error);
    arena_free(&settings.arena);
    return ok ? EXIT_SUCCESS : cli_fail(&error);
}

const struct command list_command = {
    .name = "list",
    .operands = "INPUT...",
    .summary = "Print the domains that scan would test, and send nothing.",
    .operands_min = 1,
    .operands_max = SIZE_MAX,
    .options = {input_cli_options, list_options},
    .run = run,
};
