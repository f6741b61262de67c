/* Reads --since and --refresh. */
#include "scanner/since_options.h"

const struct cli_option since_cli_options[] = {
    {"since", 0, "RESULTS", "Carry ages on from these records of an earlier scan. Repeatable."},
    {"refresh", 0, "DAYS",
     "With --since: give the whole plan only to a domain that has changed, and to each at least "
     "once in DAYS days."},
    {0},
};

bool since_from_cli(const struct cli *cli, struct arena *arena, struct since_options *since,
                    struct error *error)
{
    *since = (struct since_options){0};
    for (const char *path; (path = cli_value_at(cli, "since", since->count));) {
        since->paths = arena_extend(arena, since->paths, since->count, sizeof path);
        since->paths[since->count++] = path;
    }
    if (cli_has(cli, "refresh") && !since->count)
        return error_set(error, "--refresh needs --since, with the records of an earlier scan");
    return cli_integer(cli, "refresh", 1, REFRESH_DAYS_MAX, &since->refresh_days, error);
}
