/* Reads --registrar, --operator, --kind, --harm and --age, and the table behind --operator. */
#include "scanner/selection_options.h"

const struct cli_option selection_options[] = {
    {"registrar", 0, "NAME", "Only this registrar's domains. Repeatable."},
    {"operator", 0, "DOMAIN", "Only this operator's domains. Repeatable."},
    {"kind", 0, "KIND", "Only domains with a problem of this kind. Repeatable."},
    {"harm", 0, "HARM",
     "Only domains with a problem this harmful or worse: down, degraded, at_risk or flawed."},
    {"age", 0, "DAYS", "Only domains with a problem that has lasted this long."},
    {0},
};

const struct cli_option provider_options[] = {
    {"providers", 0, "FILE", "Add to the table of providers, which names operators. Repeatable."},
    {0},
};

bool providers_from_cli(const struct cli *cli, struct arena *arena, struct providers *providers,
                        struct error *error)
{
    const char *path;
    for (size_t i = 0; (path = cli_value_at(cli, "providers", i)); i++)
        if (!providers_read(path, arena, providers, error))
            return false;
    return true;
}

bool selection_from_cli(const struct cli *cli, struct selection *selection, struct error *error)
{
    return selection_from_cli_with(cli, NULL, selection, error);
}

bool selection_from_cli_with(const struct cli *cli, const struct providers *providers,
                             struct selection *selection, struct error *error)
{
    *selection = (struct selection){.providers = providers};
    struct error why;
    const char *value;
    for (const struct cli_option *option = selection_options; option->name; option++)
        for (size_t i = 0; (value = cli_value_at(cli, option->name, i)); i++)
            if (!selection_set(selection, option->name, value, &why))
                return error_set(error, "--%s", why.text);
    return true;
}
