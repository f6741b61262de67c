/* --since and --refresh, for `scan` and `plan`. */
#pragma once

#include "scan/steady/turn.h"
#include "scanner/cli.h"

extern const struct cli_option since_cli_options[];

/* The list of paths goes into the arena. */
bool since_from_cli(const struct cli *cli, struct arena *arena, struct since_options *since,
                    struct error *error);
