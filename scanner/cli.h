/* Commands and their options. --help, the suggestions for typing errors, and the tests of the
 * manual and the completion all read these tables. */
#pragma once

#include "base/file_uses.h"

/* Before a command runs, cli_run sees that none of its outputs is one of its inputs or another
 * output. The operands, and each option whose value is "FILE" or "RESULTS", are inputs. An option
 * that names an output has one of these as its value; --help shows FILE. */
#define CLI_REPLACED ">FILE" /* by safe_file_begin; records and zones only with --force */
#define CLI_UPDATED "+FILE"  /* the command itself judges what the file holds */

struct cli_option {
    const char *name;  /* without the dashes; NULL ends a table */
    char letter;       /* or 0 */
    const char *value; /* "FILE", or NULL for a switch */
    const char *help;  /* NULL keeps the option out of --help */
};

struct cli; /* a parsed command line; it borrows from argv */

struct command {
    const char *name;
    const char *operands; /* "INPUT..." */
    const char *summary;
    size_t operands_min, operands_max;   /* SIZE_MAX: any number */
    const struct cli_option *options[6]; /* tables; unused ones are NULL */
    int (*run)(const struct cli *cli);   /* returns the exit status */
    bool operands_are_names;             /* and not files */
    bool has_sockets; /* a closed pipe is then an error; a filter ends quietly, by SIGPIPE */
};

/* Runs the command, or prints its help, and returns the exit status. `argv` holds what follows
 * the command's name, and ends with NULL. */
int cli_run(const struct command *command, int argc, char **argv);

void cli_print_help(const struct command *command);

/* Prints a paragraph, folded and indented, where the cursor stands at `column`. */
void cli_print_wrapped(const char *text, int column, int indent);

/* Whether the command has such an option, given or not. */
bool cli_takes(const struct cli *cli, const char *name);

/* An option that the command does not have counts as absent. */
bool cli_has(const struct cli *cli, const char *name);

/* The last value given, or NULL. */
const char *cli_value(const struct cli *cli, const char *name);

/* Value number `index`, from 0, of a repeated option; NULL after the last. */
const char *cli_value_at(const struct cli *cli, const char *name, size_t index);

/* Leaves *number as it is where the option is absent. */
bool cli_number(const struct cli *cli, const char *name, double least, double most, double *number,
                struct error *error);

/* The same for a whole number. */
bool cli_integer(const struct cli *cli, const char *name, unsigned least, unsigned most,
                 unsigned *number, struct error *error);

/* Where the option was last given among the options, from 1; 0 if it is absent. */
size_t cli_place(const struct cli *cli, const char *name);

const char *const *cli_operands(const struct cli *cli, size_t *count);

/* Does what CLI_REPLACED does, for an output whose name the command makes up. `role` is the option
 * that it comes from, such as "--directory". Call it for all before writing any. */
bool cli_may_replace(const struct cli *cli, const char *path, const char *role,
                     struct error *error);

/* The files of the command line. */
struct file_uses *cli_files(const struct cli *cli);

/* For cli_run: notes those files, and refuses an output that would destroy one. */
bool cli_guard_files(const struct cli *cli, const struct command *command, struct error *error);

/* Says what went wrong, and returns EXIT_RUN_FAILED. */
int cli_fail(const struct error *error);
