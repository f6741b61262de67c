/* The options that `scan`, `check` and `serve` share. */
#pragma once

#include "config/settings.h"
#include "scanner/cli.h"

extern const struct cli_option engine_options[];

/* Defaults, then the profile, then the options. Free `settings->arena` afterwards, also when it
 * fails. */
bool settings_from_cli(const struct cli *cli, struct settings *settings, struct error *error);
