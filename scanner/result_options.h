/* What the commands that read results share. */
#pragma once

#include "scanner/cli.h"
#include "stats/nights.h"

extern const struct cli_option expiry_options[];

/* Reads --now and all the operands into a history that holds its parser. */
struct loaded_results {
    struct result_parser parser;
    struct history history;
};

/* NULL on failure. `together` is as in struct history. */
struct loaded_results *results_load(const struct cli *cli, bool together, struct error *error);
void results_unload(struct loaded_results *loaded);

/* Writes the buffer to standard output, and frees it. main reports a failure. */
void print_and_free(struct buffer *text);
