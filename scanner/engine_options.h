/* The options that `scan`, `check` and `serve` share. */
#pragma once

#include "config/settings.h"
#include "scanner/cli.h"

extern const struct cli_option engine_options[];

/* Defaults, then the profile, then the options. Free `settings->arena` afterwards, also when it
 * fails. */
bool settings_from_cli(const struct cli *cli, struct settings *settings, struct error *error);

/* A digest of all in the settings that can change a record's findings; not of rates or timing. */
void settings_digest(const struct settings *settings, bool parent_from_input, char hex[17]);
