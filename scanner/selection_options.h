/* The options by which every reader of results chooses records. */
#pragma once

#include "records/selection.h"
#include "scanner/cli.h"

extern const struct cli_option selection_options[];

/* Fills a selection, which then borrows from the command line. */
bool selection_from_cli(const struct cli *cli, struct selection *selection, struct error *error);

/* The same, where the user has added providers, which may be NULL. */
bool selection_from_cli_with(const struct cli *cli, const struct providers *providers,
                             struct selection *selection, struct error *error);

/* --providers, for a command that lacks the options of `check`. */
extern const struct cli_option provider_options[];
bool providers_from_cli(const struct cli *cli, struct arena *arena, struct providers *providers,
                        struct error *error);
