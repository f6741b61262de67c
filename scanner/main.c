/* The program: finds the command, runs it, and sees that its output was written. */
#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/suggest.h"
#include "config.h"
#include "scanner/cli.h"

/* Each is defined in scanner/cmd_NAME.c. */
extern const struct command scan_command, check_command, list_command, plan_command, tests_command,
    explain_command, stats_command, diff_command, report_command, export_command, merge_command,
    notify_command, cds_command, serve_command;

/* In the order of --help. */
static const struct command *const commands[] = {
    /* Testing */
    &scan_command,
    &check_command,

    /* Input */
    &list_command,
    &plan_command,

    /* Results */
    &stats_command,
    &diff_command,
    &report_command,
    &export_command,
    &merge_command,
    &notify_command,
    &cds_command,

    /* The web */
    &serve_command,

    /* The catalogue */
    &tests_command,
    &explain_command,

    NULL,
};

enum {
    SUMMARY_INDENT = 12
};

static void print_usage(void)
{
    puts("Usage: zonesweep COMMAND [OPTION]... [OPERAND]...\n"
         "Test the DNS health of one domain, or of every domain in a zone file.\n\n"
         "Commands:");
    for (const struct command *const *command = commands; *command; command++)
        cli_print_wrapped((*command)->summary, printf("  %s", (*command)->name), SUMMARY_INDENT);
    puts("\nOptions:\n"
         "  -h, --help     Show this help, or after a command that command's.\n"
         "      --version  Show the version.\n\n"
         "See zonesweep(1) for more, with examples.");
}

static const struct command *find_command(const char *name, struct error *error)
{
    struct suggestion near = {.typed = name + strspn(name, "-")};
    for (const struct command *const *command = commands; *command; command++) {
        if (!strcmp(name, (*command)->name))
            return *command;
        suggest_offer(&near, (*command)->name);
    }
    suggest_offer(&near, "--help");
    suggest_offer(&near, "--version");
    if (name[0] == '-')
        error_set(error, "a command must come before %.80s", name);
    else
        error_set(error, "there is no command '%.80s'", name);
    if (!near.best && name[0] != '-' && strchr(name, '.'))
        error_set(error, "a command must come first: 'check' for a domain, 'scan' for a file");
    suggest_in_error(&near, "", error);
    return NULL;
}

static int bad_usage(const struct error *error)
{
    int status = cli_fail(error);
    fputs("Try 'zonesweep --help'.\n", stderr);
    return status;
}

static int dispatch(int argc, char **argv)
{
    struct error error = {"a command is needed"};
    if (argc < 2)
        return bad_usage(&error);
    const char *first = argv[1];
    if (!strcmp(first, "--version")) {
        puts(PACKAGE_STRING);
        return EXIT_SUCCESS;
    }
    bool help = !strcmp(first, "--help") || !strcmp(first, "-h") || !strcmp(first, "help");
    if (help && argc == 2) {
        print_usage();
        return EXIT_SUCCESS;
    }
    const struct command *command = find_command(help ? argv[2] : first, &error);
    if (!command)
        return bad_usage(&error);
    if (!help)
        return cli_run(command, argc - 2, argv + 2);
    cli_print_help(command);
    return EXIT_SUCCESS;
}

/* Else the next file opened would take a closed one's number, and get the messages. Reading the
 * input and writing the output fail as before, since each is opened the wrong way round. */
static bool fill_standard_descriptors(void)
{
    for (int fd = STDIN_FILENO; fd <= STDERR_FILENO; fd++)
        if (fcntl(fd, F_GETFD) < 0 &&
            open("/dev/null", fd == STDOUT_FILENO ? O_RDONLY : O_WRONLY) != fd)
            return false;
    return true;
}

int main(int argc, char **argv)
{
    if (!fill_standard_descriptors())
        return EXIT_RUN_FAILED;
    signal(SIGPIPE, SIG_DFL); /* systemd starts its services with it ignored */
    signal(SIGXFSZ, SIG_IGN); /* a file at its size limit then shows as a write error */
    int status = dispatch(argc, argv);
    if (fflush(stdout) != 0)
        say("cannot write to standard output: %s", strerror(errno));
    else if (ferror(stdout))
        say("cannot write to standard output");
    return ferror(stdout) ? EXIT_RUN_FAILED : status;
}
