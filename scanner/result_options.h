/* What the commands that read results share. */
#pragma once

#include "report/review.h"
#include "scanner/selection_options.h"

/* --now and --public; and what `report` and `serve` add to the records. */
extern const struct cli_option statistics_options[], review_options[];

/* A review with what it borrows. `stats` uses only its history. */
struct loaded_results {
    struct result_parser parser;
    struct providers providers;
    struct review review;
    struct arena arena;
};

/* Reads the options, and no record yet. NULL on failure. */
struct loaded_results *results_begin(const struct cli *cli, struct error *error);

/* Reads all the operands into the history alone; or into the whole review. */
bool results_count(const struct cli *cli, struct loaded_results *loaded, struct error *error);
bool results_review(const struct cli *cli, struct loaded_results *loaded, struct error *error);

/* Takes NULL too. */
void results_unload(struct loaded_results *loaded);

/* --totals and --summary. The list of the latter is in the arena. */
struct review_files review_files_from_cli(const struct cli *cli, struct arena *arena);

/* Writes the buffer to standard output, and frees it. main reports a failure. */
void print_and_free(struct buffer *text);
