/* Every test case and message tag, from the tables in data/catalogue. All of it is constant. */
#pragma once

#include "base/util.h"
#include "catalogue_ids.h" /* enum testcase, in the order of the plan, and enum tag */

enum level {
    LEVEL_DEBUG,
    LEVEL_INFO,
    LEVEL_NOTICE,
    LEVEL_WARNING,
    LEVEL_ERROR,
    LEVEL_CRITICAL,
    LEVEL_COUNT,
};

enum outcome {
    OUTCOME_PASS,
    OUTCOME_WARNING,
    OUTCOME_FAIL,
    OUTCOME_UNKNOWN,
    OUTCOME_COUNT,
};

/* The JSON type of an argument. */
enum value_type {
    VALUE_STRING,
    VALUE_NUMBER,
    VALUE_STRINGS,
    VALUE_NUMBERS,
};

enum {
    ARGS_MAX = 8
};

struct testcase_info {
    const char *name; /* "ZONE09" */
    const char *area; /* "ZONE" */
    const char *title, *purpose;
};

/* One tag of one test case. A few tags, such as NO_RESPONSE, belong to several. */
struct catalogue_row {
    enum testcase testcase;
    enum tag tag;
    const char *name;
    enum level level;
    size_t arg_count;
    struct {
        const char *name;
        enum value_type type;
    } args[ARGS_MAX];
    const char *message; /* with {argument} placeholders */
    const char *advice;
};

extern const struct testcase_info testcases[TESTCASE_COUNT];
extern const struct catalogue_row catalogue[CATALOGUE_ROWS];
extern const uint16_t catalogue_places[TESTCASE_COUNT][TAG_COUNT];

/* The index in `catalogue`, or -1 where the test case has no such tag. */
static inline int catalogue_index(enum testcase testcase, enum tag tag)
{
    return catalogue_places[testcase][tag] - 1;
}

/* These take any letter case, and give -1 or NULL for an unknown name. */
int testcase_from_text(const char *name);
int level_from_text(const char *name);
int outcome_from_text(const char *name);
const struct catalogue_row *catalogue_find(const char *testcase, const char *tag);
int index_of_name(const char *name, const char *const *names, int count);

const char *level_text(enum level level);
const char *outcome_text(enum outcome outcome);
