/* Reads a command line by the tables of a command, and prints its help. */
#include "scanner/cli.h"

#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/arena.h"
#include "base/buffer.h"
#include "base/suggest.h"
#include "catalogue/message.h"
#include "config/number.h"

enum {
    HELP_INDENT = 28, /* where the text beside an option starts */
    HELP_WIDTH = 80,
};

struct given_option {
    const struct cli_option *option;
    const char *value;
};

struct cli {
    struct arena arena;
    const struct command *command;
    char **rest; /* the arguments not yet read; NULL ends them */
    struct given_option *options;
    const char **operands;
    size_t option_count, operand_count;
    struct file_uses *files;
};

static const struct cli_option help_option = {"help", 'h', NULL, "Show this help."};

/* Option number `index` over all of the command's tables, then --help; NULL after that. */
static const struct cli_option *option_at(const struct command *command, size_t index)
{
    for (size_t i = 0; i < COUNT_OF(command->options); i++)
        for (const struct cli_option *option = command->options[i]; option && option->name;
             option++)
            if (!index--)
                return option;
    return index ? NULL : &help_option;
}

static const char *value_name(const struct cli_option *option)
{
    return option->value + strspn(option->value, ">+");
}

/* Within a name, '-' may be written '_' or left out, as in zonemaster-cli's --noipv6. */
static bool spells(const char *typed, const char *name)
{
    for (; *name; name++) {
        if (*typed == *name || (*name == '-' && *typed == '_'))
            typed++;
        else if (*name != '-')
            return false;
    }
    return !*typed;
}

static const struct cli_option *find_by_name(const struct command *command, const char *typed,
                                             struct error *error)
{
    struct suggestion near = {.typed = typed};
    const struct cli_option *option;
    for (size_t i = 0; (option = option_at(command, i)); i++) {
        if (spells(typed, option->name))
            return option;
        if (option->help)
            suggest_offer(&near, option->name);
    }
    error_set(error, "%s has no option --%.80s", command->name, typed);
    suggest_in_error(&near, "--", error);
    return NULL;
}

static const struct cli_option *find_by_letter(const struct command *command, char letter)
{
    const struct cli_option *option;
    for (size_t i = 0; (option = option_at(command, i)); i++)
        if (option->letter == letter)
            break;
    return option;
}

/* `value` is what was attached to the option, or NULL. */
static bool take_option(struct cli *cli, const struct cli_option *option, const char *value,
                        struct error *error)
{
    if (value && !option->value)
        return error_set(error, "--%s takes no value", option->name);
    if (!value && option->value) {
        /* Another option in the value's place means that the value was forgotten. */
        if (!*cli->rest || !strncmp(*cli->rest, "--", 2))
            return error_set(error, "--%s needs a value: %s", option->name, value_name(option));
        value = *cli->rest++;
    }
    cli->options = arena_extend(&cli->arena, cli->options, cli->option_count, sizeof *cli->options);
    cli->options[cli->option_count++] = (struct given_option){option, value};
    return true;
}

static bool read_long(struct cli *cli, const char *text, struct error *error)
{
    size_t size = strcspn(text, "=");
    const struct cli_option *option =
        find_by_name(cli->command, arena_text(&cli->arena, text, size), error);
    return option && take_option(cli, option, text[size] ? text + size + 1 : NULL, error);
}

static bool read_letters(struct cli *cli, const char *text, struct error *error)
{
    const struct cli_option *meant = find_by_name(cli->command, text, error);
    if (meant && text[1])
        return error_set(error, "-%s needs two dashes: --%s", text, meant->name);
    for (const char *at = text; *at; at++) {
        const struct cli_option *option = find_by_letter(cli->command, *at);
        if (!option)
            return error_set(error, "%s has no option -%c", cli->command->name, *at);
        if (option->value)
            return take_option(cli, option, at[1] ? at + 1 : NULL, error);
        take_option(cli, option, NULL, error);
    }
    return true;
}

static bool read_arguments(struct cli *cli, struct error *error)
{
    bool options_ended = false;
    while (*cli->rest) {
        const char *text = *cli->rest++;
        if (options_ended || text[0] != '-' || !text[1])
            cli->operands[cli->operand_count++] = text;
        else if (!strcmp(text, "--"))
            options_ended = true;
        else if (!(text[1] == '-' ? read_long(cli, text + 2, error)
                                  : read_letters(cli, text + 1, error)))
            return false;
    }
    return true;
}

static bool check_operands(const struct cli *cli, struct error *error)
{
    const struct command *command = cli->command;
    if (cli->operand_count < command->operands_min)
        return error_set(error, "%s needs %s", command->name, command->operands);
    if (cli->operand_count > command->operands_max)
        return error_set(error, "'%.200s' is one operand too many for %s",
                         cli->operands[command->operands_max], command->name);
    return true;
}

struct file_uses *cli_files(const struct cli *cli)
{
    return cli->files;
}

int cli_run(const struct command *command, int argc, char **argv)
{
    struct file_uses files = {0};
    struct cli cli = {.command = command, .rest = argv, .files = &files};
    cli.operands = arena_zero(&cli.arena, ((size_t)argc + 1) * sizeof *cli.operands);
    struct error error;
    int status = EXIT_SUCCESS;
    bool understood = read_arguments(&cli, &error);
    if (cli_has(&cli, "help")) {
        cli_print_help(command);
    } else if (understood && check_operands(&cli, &error)) {
        if (command->has_sockets)
            signal(SIGPIPE, SIG_IGN);
        status = cli_guard_files(&cli, command, &error) ? command->run(&cli) : cli_fail(&error);
    } else {
        status = cli_fail(&error);
        fprintf(stderr, "Try 'zonesweep %s --help'.\n", command->name);
    }
    file_uses_free(&files);
    arena_free(&cli.arena);
    return status;
}

void cli_print_wrapped(const char *text, int column, int indent)
{
    for (bool first = true; *text; first = false) {
        int size = (int)strcspn(text, " ");
        if (first ? column && column + 2 > indent : column + 1 + size > HELP_WIDTH) {
            putchar('\n');
            column = 0;
        }
        int gap = column > indent ? 1 : indent - column;
        column += printf("%*s%.*s", gap, "", size, text);
        text += size + strspn(text + size, " ");
    }
    putchar('\n');
}

void cli_print_help(const struct command *command)
{
    const char *operands = command->operands ? command->operands : "";
    printf("Usage: zonesweep %s [OPTION]...%s%s\n", command->name, *operands ? " " : "", operands);
    cli_print_wrapped(command->summary, 0, 0);
    puts("\nOptions:");
    const struct cli_option *option;
    for (size_t i = 0; (option = option_at(command, i)); i++) {
        if (!option->help)
            continue;
        int column = option->letter ? printf("  -%c, ", option->letter) : printf("%6s", "");
        column += printf("--%s", option->name);
        if (option->value)
            column += printf(" %s", value_name(option));
        cli_print_wrapped(option->help, column, HELP_INDENT);
    }
    puts("\nSee zonesweep(1) for more, with examples.");
}

size_t cli_place(const struct cli *cli, const char *name)
{
    size_t place = cli->option_count;
    while (place && strcmp(cli->options[place - 1].option->name, name) != 0)
        place--;
    return place;
}

bool cli_takes(const struct cli *cli, const char *name)
{
    struct error ignored;
    return find_by_name(cli->command, name, &ignored) != NULL;
}

bool cli_has(const struct cli *cli, const char *name)
{
    return cli_place(cli, name) != 0;
}

const char *cli_value(const struct cli *cli, const char *name)
{
    size_t place = cli_place(cli, name);
    return place ? cli->options[place - 1].value : NULL;
}

const char *cli_value_at(const struct cli *cli, const char *name, size_t index)
{
    for (size_t i = 0; i < cli->option_count; i++)
        if (!strcmp(cli->options[i].option->name, name) && !index--)
            return cli->options[i].value;
    return NULL;
}

bool cli_number(const struct cli *cli, const char *name, double least, double most, double *number,
                struct error *error)
{
    const char *text = cli_value(cli, name);
    return !text || number_from_text(text, least, most, number) ||
           error_set(error, "--%s takes a number from %.10g to %.10g, not '%s'", name, least, most,
                     text);
}

bool cli_integer(const struct cli *cli, const char *name, unsigned least, unsigned most,
                 unsigned *number, struct error *error)
{
    const char *text = cli_value(cli, name);
    return !text || integer_from_text(text, least, most, number) ||
           error_set(error, "--%s takes a whole number from %u to %u, not '%s'", name, least, most,
                     text);
}

const char *const *cli_operands(const struct cli *cli, size_t *count)
{
    *count = cli->operand_count;
    return cli->operands;
}

int cli_fail(const struct error *error)
{
    say_untrusted(error->text);
    return EXIT_RUN_FAILED;
}
