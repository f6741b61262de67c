/* Lays out the catalogue for `tests`, `explain` and `check --list-tests`. */
#include "scanner/catalogue_text.h"

#include <stdio.h>

#include "catalogue/translation.h"
#include "scanner/cli.h"

enum {
    TEXT_INDENT = 13, /* beside a level or a label */
    NAME_WIDTH = 14,  /* of CONNECTIVITY01 */
};

static void print_field(const char *label, const char *text)
{
    cli_print_wrapped(text, printf("  %s", label), TEXT_INDENT);
}

static void print_tags(enum testcase testcase, bool with_advice)
{
    for (const struct catalogue_row *row = catalogue; row < catalogue + CATALOGUE_ROWS; row++) {
        if (row->testcase != testcase)
            continue;
        if (with_advice)
            putchar('\n');
        print_field(level_text(row->level), row->name);
        print_field("", row->message);
        if (with_advice)
            print_field("Advice:", row->advice);
    }
}

void catalogue_print(const bool selected[TESTCASE_COUNT], bool with_tags)
{
    const char *gap = "";
    for (int i = 0; i < TESTCASE_COUNT; i++) {
        if (!selected[i])
            continue;
        printf("%s%-*s  %s\n", gap, with_tags ? 0 : NAME_WIDTH, testcases[i].name,
               testcases[i].title);
        if (with_tags) {
            print_tags(i, false);
            gap = "\n";
        }
    }
}

void catalogue_print_testcase(enum testcase testcase)
{
    printf("%s  %s\n\n", testcases[testcase].name, testcases[testcase].title);
    cli_print_wrapped(testcases[testcase].purpose, 0, 2);
    print_tags(testcase, true);
}

void catalogue_print_row(const struct catalogue_row *row)
{
    const struct testcase_info *testcase = &testcases[row->testcase];
    printf("%s\n  Test case: %s  %s\n", row->name, testcase->name, testcase->title);
    print_field("Level:", level_text(row->level));
    print_field("Message:", row->message);
    print_field("Purpose:", testcase->purpose);
    print_field("Advice:", row->advice);
    for (size_t i = 0; i < row->arg_count; i++)
        printf("%s%s", i ? ", " : "  Arguments: ", row->args[i].name);
    if (row->arg_count)
        putchar('\n');
}

bool catalogue_print_problem(enum problem_kind kind, struct error *error)
{
    const struct problem_info *info = &problem_kinds[kind];
    struct translation language = {0};
    bool loaded = translation_load_default(&language, NULL, error);
    if (loaded) {
        printf("%s\n", info->name);
        print_field("Problem:", translate(&language, info->title));
        printf("  Harm:      %s (as a rule)\n", harm_text(info->harm));
        print_field("Effect:", translate(&language, info->effect));
        print_field("Who:", who_text(info->who));
        print_field("Repair:", translate(&language, info->repair));
    }
    translation_free(&language);
    return loaded;
}
