/* The options that `scan` and `list` share: --column, --origin and --shard. */
#pragma once

#include "input/input.h"
#include "scanner/cli.h"

extern const struct cli_option input_cli_options[];

bool input_options_from_cli(const struct cli *cli, struct input_options *options,
                            struct error *error);
