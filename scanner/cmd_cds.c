/* zonesweep cds: the changes to DS records that are due. */
#include <stdlib.h>
#include <time.h>

#include "base/safe_file.h"
#include "cds/batch.h"
#include "config/given.h"
#include "config/lines.h"
#include "config/number.h"
#include "records/reader.h"
#include "scanner/cli.h"

enum {
    AFTER_DAYS = 3,
    MAX_AGE_HOURS = 36, /* a scan that took the night, and the working day after it */
    MAX_DELETIONS = 10,
    TTL_S = 3600,
    DAYS_MAX = 3650,
};

static const struct cli_option options[] = {
    {"to", 0, "FORMAT", "json (the default), nsupdate or epp."},
    {"list", 0, "STATE", "The requests to print: due (the default), waiting, refused or all."},
    {"after", 0, "DAYS", "How long an unsignalled first DS set must have stood (default 3)."},
    {"max-age", 0, "HOURS", "Refuse results that are older (default 36)."},
    {"max-deletions", 0, "N", "Refuse to print changes if more deletions are due (default 10)."},
    {"hold", 0, "FILE", "Never change the DS records of the domains in this file."},
    {"one-family", 0, NULL, "Accept a scan that had IPv4 or IPv6 off."},
    {"ttl", 0, "SECONDS", "The TTL of new DS records, for nsupdate (default 3600)."},
    {"now", 0, "TIME", "Judge the age of the results as at this RFC 3339 time."},
    {"output", 'o', CLI_REPLACED, "Write to this file, not to standard output."},
    {"force", 0, NULL, "Let -o replace a file of records or a zone."},
    {0},
};

struct holding {
    struct table *held;
    struct arena *arena;
};

static bool hold_domain(void *context, const struct line *line, struct error *error)
{
    struct holding *holding = context;
    dname name[NAME_SIZE_MAX];
    char text[NAME_TEXT_SIZE];
    if (line->count > 1 || !given_host_name(line->words[0], name))
        return error_set(error, "a line holds one domain; a comment starts with #");
    size_t size = name_to_text(name, text);
    char *kept = arena_text(holding->arena, text, size);
    table_put(holding->held, kept, size, kept);
    return true;
}

static bool read_choices(const struct cli *cli, struct batch_options *chosen, struct error *error)
{
    const char *format = cli_value(cli, "to"), *list = cli_value(cli, "list");
    while (format && strcmp(format, change_format_names[chosen->format]) != 0)
        if (++chosen->format == FORMAT_COUNT)
            return error_set(error, "--to takes json, nsupdate or epp");
    bool known = false;
    for (size_t i = 0; i < REQUEST_STATE_COUNT; i++) {
        chosen->listed[i] =
            same_text(list, "all") || same_text(list ? list : "due", request_state_names[i]);
        known |= chosen->listed[i];
    }
    if (!known)
        return error_set(error, "--list takes due, waiting, refused or all");
    return chosen->format == FORMAT_JSON || !list || same_text(list, "due") ||
           error_set(error, "--to %s has only what is due, so it takes no --list %s", format, list);
}

static bool read_options(const struct cli *cli, struct batch_options *chosen, struct arena *arena,
                         struct error *error)
{
    const char *text = cli_value(cli, "now");
    if (text && !time_from_text(text, &chosen->now_s))
        return error_set(error, "--now takes a time such as 2026-01-31T12:00:00Z, not '%s'", text);
    struct holding holding = {&chosen->rules.held, arena};
    for (size_t i = 0; (text = cli_value_at(cli, "hold", i)); i++)
        if (!lines_read(text, hold_domain, &holding, error))
            return false;
    return read_choices(cli, chosen, error) &&
           cli_integer(cli, "after", 0, DAYS_MAX, &chosen->rules.after_days, error) &&
           cli_integer(cli, "max-age", 1, 24 * DAYS_MAX, &chosen->max_age_hours, error) &&
           cli_integer(cli, "max-deletions", 0, INT32_MAX, &chosen->max_deletions, error) &&
           cli_integer(cli, "ttl", 0, INT32_MAX, &chosen->ttl_s, error);
}

static bool print_changes(const struct cli *cli, const struct batch_options *chosen,
                          struct error *error)
{
    size_t count;
    struct batch batch = {.options = chosen, .shards.paths = cli_operands(cli, &count)};
    struct result_parser parser = {0};
    struct safe_file file = {0};
    const char *path = cli_value(cli, "output");
    bool good = read_results(&parser, batch.shards.paths, count, batch_add, &batch, error) &&
                batch_is_fit(&batch, error) && safe_file_begin(&file, path ? path : "-", error) &&
                batch_print(&batch, file.stream, error);
    good = safe_file_end(&file, good, error);
    if (good)
        batch_tell(&batch);
    batch_free(&batch);
    result_parser_free(&parser);
    return good;
}

static int run(const struct cli *cli)
{
    struct batch_options chosen = {
        .rules = {.after_days = AFTER_DAYS, .one_family = cli_has(cli, "one-family")},
        .ttl_s = TTL_S,
        .max_age_hours = MAX_AGE_HOURS,
        .max_deletions = MAX_DELETIONS,
        .now_s = time(NULL),
    };
    struct arena arena = {0};
    struct error error;
    bool good = read_options(cli, &chosen, &arena, &error) && print_changes(cli, &chosen, &error);
    table_free(&chosen.rules.held);
    arena_free(&arena);
    return good ? EXIT_SUCCESS : cli_fail(&error);
}

const struct command cds_command = {
    .name = "cds",
    .operands = "RESULTS...",
    .summary = "Print the changes to DS records that CDS and CDNSKEY records ask for.",
    .operands_min = 1,
    .operands_max = SIZE_MAX,
    .options = {options},
    .run = run,
};
