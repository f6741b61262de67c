/* Sees that a command line destroys none of the files that it names. */
#include "scanner/cli.h"

#include "base/safe_file.h"
#include "scanner/file_kind.h"

static bool may_lose_content(const struct cli *cli, const char *path, const char *role,
                             struct error *error)
{
    const char *kind =
        cli_has(cli, "force") || !safe_file_is_replaceable(path) ? NULL : file_kind_precious(path);
    if (!kind)
        return safe_file_can_begin(path, error);
    return error_set(error, "%s would replace %.300s, which holds %s; name another file%s", role,
                     path, kind,
                     cli_takes(cli, "force") && !cli_has(cli, "resume") ? ", or use --force" : "");
}

bool cli_may_replace(const struct cli *cli, const char *path, const char *role, struct error *error)
{
    return file_uses_add(cli_files(cli), path, role, true, error) &&
           may_lose_content(cli, path, role, error);
}

/* The draft of --resume is removed unseen, so it counts as an output too. */
static bool note_updated(const struct cli *cli, const char *path, const char *role,
                         struct error *error)
{
    struct buffer draft = {0};
    buffer_printf(&draft, "%s" SAFE_FILE_DRAFT_ENDING, path);
    bool good = file_uses_add(cli_files(cli), path, role, true, error) &&
                file_uses_add(cli_files(cli), draft.data, "the draft", true, error);
    buffer_free(&draft);
    return good;
}

/* Of an output, only the last value given counts. */
static bool guard_option(const struct cli *cli, const struct cli_option *option,
                         struct error *error)
{
    const char *path = cli_value(cli, option->name);
    char role[64];
    snprintf(role, sizeof role, "--%s", option->name);
    if (!strcmp(option->value, CLI_REPLACED))
        return cli_may_replace(cli, path, role, error);
    if (!strcmp(option->value, CLI_UPDATED))
        return note_updated(cli, path, role, error);
    for (size_t i = 0; (path = cli_value_at(cli, option->name, i)); i++)
        if (!file_uses_add(cli_files(cli), path, role, false, error))
            return false;
    return true;
}

static bool guard_options(const struct cli *cli, const struct command *command, const char *value,
                          struct error *error)
{
    for (size_t i = 0; i < COUNT_OF(command->options); i++)
        for (const struct cli_option *option = command->options[i]; option && option->name;
             option++)
            if (option->value && !strcmp(option->value, value) && cli_has(cli, option->name) &&
                !guard_option(cli, option, error))
                return false;
    return true;
}

bool cli_guard_files(const struct cli *cli, const struct command *command, struct error *error)
{
    size_t count;
    const char *const *operands = cli_operands(cli, &count);
    for (size_t i = 0; !command->operands_are_names && i < count; i++)
        if (!file_uses_add(cli_files(cli), operands[i], "the input", false, error))
            return false;
    return guard_options(cli, command, "FILE", error) &&
           guard_options(cli, command, "RESULTS", error) &&
           (cli_has(cli, "output") ||
            file_uses_add(cli_files(cli), "-", "the file", true, error)) &&
           guard_options(cli, command, CLI_UPDATED, error) &&
           guard_options(cli, command, CLI_REPLACED, error);
}
