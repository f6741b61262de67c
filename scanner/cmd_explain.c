/* `zonesweep explain`: what a finding means, and how to repair it. */
#include <stdio.h>
#include <stdlib.h>
#include <strings.h>

#include "config/selection.h"
#include "scanner/catalogue_text.h"
#include "scanner/cli.h"

/* `scope` is a test case or an area, or NULL for all. */
static bool explain_tag(const char *scope, const char *tag)
{
    bool found = false;
    for (const struct catalogue_row *row = catalogue; row < catalogue + CATALOGUE_ROWS; row++) {
        if (strcasecmp(row->name, tag) != 0 || (scope && !selection_covers(scope, row->testcase)))
            continue;
        if (found)
            putchar('\n');
        catalogue_print_row(row);
        found = true;
    }
    return found;
}

static bool explain_testcases(const char *name)
{
    bool selected[TESTCASE_COUNT], found = false;
    for (int i = 0; i < TESTCASE_COUNT; i++) {
        selected[i] = selection_covers(name, i);
        found |= selected[i];
    }
    if (testcase_from_text(name) >= 0)
        catalogue_print_testcase(testcase_from_text(name));
    else
        catalogue_print(selected, false);
    return found;
}

static int list_problems(void)
{
    for (int i = 0; i < PROBLEM_KIND_COUNT; i++)
        printf("%-26s  %s\n", problem_kinds[i].name, problem_kinds[i].title);
    return EXIT_SUCCESS;
}

static int run(const struct cli *cli)
{
    size_t count;
    const char *text = cli_operands(cli, &count)[0];
    if (!strcasecmp(text, "problems"))
        return list_problems();
    struct error error;
    int kind = problem_kind_from_text(text);
    if (kind >= 0)
        return catalogue_print_problem(kind, &error) ? EXIT_SUCCESS : cli_fail(&error);
    char *scope = xstrdup(text), *slash = strpbrk(scope, "/:");
    struct suggestion near = {.typed = slash ? text + (slash - scope) + 1 : text};
    if (slash)
        *slash = 0;
    bool found = explain_tag(slash ? scope : NULL, near.typed) || explain_testcases(near.typed);
    free(scope);
    if (found)
        return EXIT_SUCCESS;
    selection_suggest(&near);
    for (int i = 0; i < CATALOGUE_ROWS; i++)
        suggest_offer(&near, catalogue[i].name);
    for (int i = 0; i < PROBLEM_KIND_COUNT; i++)
        suggest_offer(&near, problem_kinds[i].name);
    error_set(&error, "there is no kind of problem, and no tag or test case '%.200s'", text);
    suggest_in_error(&near, "", &error);
    return cli_fail(&error);
}

const struct command explain_command = {
    .name = "explain",
    .operands = "TAG|TESTCASE|KIND",
    .summary = "Say what a finding means and how to repair it.",
    .operands_min = 1,
    .operands_max = 1,
    .run = run,
};
