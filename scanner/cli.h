/* Commands and their options. --help, the suggestions for typing errors, and the tests of the
 * manual and the completion all read these tables. */
#pragma once

#include "base/util.h"

struct cli_option {
    const char *name;  /* without the dashes; NULL ends a table */
    char letter;       /* or 0 */
    const char *value; /* "FILE", or NULL for a switch */
    const char *help;
};

struct cli; /* a parsed command line; it borrows from argv */

struct command {
    const char *name;
    const char *operands; /* "INPUT..." */
    const char *summary;
    size_t operands_min, operands_max;   /* SIZE_MAX: any number */
    const struct cli_option *options[4]; /* tables; unused ones are NULL */
    int (*run)(const struct cli *cli);   /* returns the exit status */
};

bool cli_has(const struct cli *cli, const char *name);

/* The last value given, or NULL. */
const char *cli_value(const struct cli *cli, const char *name);

/* Value number `index`, from 0, of a repeated option; NULL after the last. */
const char *cli_value_at(const struct cli *cli, const char *name, size_t index);

/* Leaves *number as it is where the option is absent. */
bool cli_number(const struct cli *cli, const char *name, double least, double most, double *number,
                struct error *error);

const char *const *cli_operands(const struct cli *cli, size_t *count);

/* Says what went wrong, and returns EXIT_RUN_FAILED. */
int cli_fail(const struct error *error);
