/* `zonesweep tests`: prints the catalogue. */
#include <stdio.h>
#include <stdlib.h>
#include <strings.h>

#include "base/json.h"
#include "config/selection.h"
#include "scanner/catalogue_text.h"
#include "scanner/cli.h"

static void add_json_row(struct buffer *out, const struct catalogue_row *row)
{
    jw_open(out, '{');
    jw_string(jw_key(out, "testcase"), testcases[row->testcase].name);
    jw_string(jw_key(out, "tag"), row->name);
    jw_string(jw_key(out, "level"), level_text(row->level));
    jw_open(jw_key(out, "args"), '[');
    for (size_t i = 0; i < row->arg_count; i++)
        jw_string(out, row->args[i].name);
    jw_close(out, ']');
    jw_string(jw_key(out, "message"), row->message);
    jw_string(jw_key(out, "advice"), row->advice);
    jw_close(out, '}');
    buffer_add_char(out, '\n');
}

static void print_json(const bool selected[TESTCASE_COUNT])
{
    struct buffer out = {0};
    for (int i = 0; i < CATALOGUE_ROWS; i++)
        if (selected[catalogue[i].testcase])
            add_json_row(&out, &catalogue[i]);
    fputs(buffer_text(&out), stdout);
    buffer_free(&out);
}

static int run(const struct cli *cli)
{
    struct plan plan;
    struct error error;
    size_t count;
    const char *const *names = cli_operands(cli, &count);
    plan_init(&plan);
    for (size_t i = 0; i < count; i++)
        if (!selection_apply(&plan, names[i], i == 0, &error))
            return cli_fail(&error);
    /* A test always has BASIC00; a listing has it only when asked. */
    bool basic00 = !count;
    for (size_t i = 0; i < count; i++)
        basic00 |= selection_covers(names[i], TESTCASE_BASIC00) || !strcasecmp(names[i], "all");
    plan.selected[TESTCASE_BASIC00] = basic00;
    if (cli_has(cli, "json"))
        print_json(plan.selected);
    else
        catalogue_print(plan.selected, !cli_has(cli, "brief"));
    return EXIT_SUCCESS;
}

static const struct cli_option options[] = {
    {"json", 0, NULL, "Print one JSON object for each message tag."},
    {"brief", 0, NULL, "Print only the test cases, one a line."},
    {0},
};

const struct command tests_command = {
    .name = "tests",
    .operands = "[TESTCASE|AREA]...",
    .summary = "Print the test cases and their messages.",
    .operands_max = SIZE_MAX,
    .options = {options},
    .run = run,
};
