/* zonesweep notify: a mail to each registrar about the problems that have lasted. */
#include <stdio.h>
#include <stdlib.h>

#include "notify/notify.h"
#include "scanner/selection_options.h"

enum {
    AFTER_DAYS = 3,
    REMIND_DAYS = 14,
    DAYS_MAX = 3650,
};

static const struct cli_option options[] = {
    {"contacts", 0, "FILE", "A table of registrar and email, and optionally name and language."},
    {"ledger", 0, CLI_UPDATED, "Remembers what was told to whom. It is made if it is missing."},
    {"from", 0, "ADDRESS", "The sender, such as 'Registry <dns@registry.example>'."},
    {"output", 'o', "DIR", "Write one .eml file for each registrar here."},
    {"after", 0, "DAYS", "Tell of a problem once it has lasted this long (default 3)."},
    {"remind", 0, "DAYS", "Tell of it again after this long (default 14; 0 for never)."},
    {"sendmail", 0, "PROGRAM", "Also hand each mail to this program. Without it nothing is sent."},
    {"json", 0, NULL, "Print each notice as a line of JSON, for a ticket system."},
    {"dry-run", 0, NULL, "Print the mails that are due, and change nothing."},
    {"force", 0, NULL,
     "Go on although the scan is incomplete or old, or over a tenth of the zone went down."},
    {"language", 0, "CODE", "For contacts that name none: en, fr or de (default: the locale's)."},
    {"template", 0, "FILE", "The wording of the mail, in place of the built-in one."},
    {"print-template", 0, NULL, "Only print the template, to start your own from."},
    {"translations", 0, "DIR", "A folder of further or corrected translations, as CODE.po."},
    {0},
};

static bool read_options(const struct cli *cli, struct notify_options *o, struct error *error)
{
    *o = (struct notify_options){
        .contacts = cli_value(cli, "contacts"),
        .ledger = cli_value(cli, "ledger"),
        .folder = cli_value(cli, "output"),
        .sendmail = cli_value(cli, "sendmail"),
        .rules = {.after_days = AFTER_DAYS, .remind_days = REMIND_DAYS},
        .dry_run = cli_has(cli, "dry-run"),
        .force = cli_has(cli, "force"),
        .json = cli_has(cli, "json"),
    };
    o->results = cli_operands(cli, &o->result_count);
    const char *from = cli_value(cli, "from");
    const char *missing = !o->contacts                ? "--contacts FILE"
                          : !o->ledger                ? "--ledger FILE"
                          : !from                     ? "--from ADDRESS"
                          : !o->folder && !o->dry_run ? "-o DIR, or --dry-run"
                          : !o->result_count          ? "RESULTS..."
                                                      : NULL;
    if (missing)
        return error_set(error, "notify needs %s", missing);
    if (!mailbox_take(&from, &o->from) || *from)
        return error_set(error, "--from takes one address, such as dns@registry.example");
    if (o->sendmail && !o->sendmail[strspn(o->sendmail, " \t")])
        return error_set(error, "--sendmail takes a program, such as /usr/sbin/sendmail");
    return cli_integer(cli, "after", 0, DAYS_MAX, &o->rules.after_days, error) &&
           cli_integer(cli, "remind", 0, DAYS_MAX, &o->rules.remind_days, error) &&
           selection_from_cli(cli, &o->selection, error);
}

static bool print_template(struct wordings *wordings, struct error *error)
{
    const struct wording *wording = wordings_get(wordings, NULL, error);
    if (wording)
        fputs(wording->template.data, stdout);
    return wording != NULL;
}

static int run(const struct cli *cli)
{
    struct error error;
    struct notify_options notify;
    struct wordings wordings = {
        .language = cli_value(cli, "language"),
        .template_path = cli_value(cli, "template"),
        .translations_folder = cli_value(cli, "translations"),
    };
    bool good = cli_has(cli, "print-template")
                    ? print_template(&wordings, &error)
                    : read_options(cli, &notify, &error) && notify_run(&notify, &wordings, &error);
    wordings_free(&wordings);
    return good ? EXIT_SUCCESS : cli_fail(&error);
}

const struct command notify_command = {
    .name = "notify",
    .operands = "RESULTS...",
    .summary = "Write a mail to each registrar about the problems that have lasted.",
    .operands_max = SIZE_MAX,
    .options = {options, selection_options},
    .run = run,
};
