/* Look-ups in the catalogue. */
#include "catalogue/catalogue.h"

#include <strings.h>

#include "catalogue_rows.h"

static const char *const level_names[] = {"DEBUG",   "INFO",  "NOTICE",
                                          "WARNING", "ERROR", "CRITICAL"};
static const char *const outcome_names[] = {"pass", "warning", "fail", "unknown"};

int index_of_name(const char *name, const char *const *names, int count)
{
    while (count--)
        if (names[count] && !strcasecmp(name, names[count]))
            break;
    return count;
}

int testcase_from_text(const char *name)
{
    for (int i = 0; i < TESTCASE_COUNT; i++)
        if (!strcasecmp(name, testcases[i].name))
            return i;
    return -1;
}

int level_from_text(const char *name)
{
    return index_of_name(name, level_names, LEVEL_COUNT);
}

int outcome_from_text(const char *name)
{
    return index_of_name(name, outcome_names, OUTCOME_COUNT);
}

const struct catalogue_row *catalogue_find(const char *testcase, const char *tag)
{
    int wanted = testcase_from_text(testcase);
    for (const struct catalogue_row *row = catalogue; row < catalogue + CATALOGUE_ROWS; row++)
        if ((int)row->testcase == wanted && !strcasecmp(row->name, tag))
            return row;
    return NULL;
}

const char *level_text(enum level level)
{
    return level_names[level];
}

const char *outcome_text(enum outcome outcome)
{
    return outcome_names[outcome];
}
