/* The options by which every reader of results chooses records. */
#pragma once

#include "records/selection.h"
#include "scanner/cli.h"

extern const struct cli_option selection_options[];

/* Fills a selection, which then borrows from the command line. */
bool selection_from_cli(const struct cli *cli, struct selection *selection, struct error *error);
