/* How the figures came about, as far as the records tell. A zeroed one is empty. */
#pragma once

#include "stats/groups.h"

/* What records are counted by. */
enum method_list {
    METHOD_VERSIONS,
    METHOD_SETTINGS, /* their digests */
    METHOD_TESTS,
    METHOD_SEEDS,
    METHOD_REASONS, /* for the outcome unknown */
    METHOD_LIMITS,
    METHOD_UNKNOWN_FACTS,
    METHOD_LIST_COUNT,
};

extern const struct method_list_name {
    const char *key, *title;
} method_list_names[METHOD_LIST_COUNT];

struct method {
    struct groups lists[METHOD_LIST_COUNT];
    int64_t first_as_of_s, last_as_of_s;
    uint64_t parent_from_input;
    /* The records of a steady night, and those with an earlier night's survey. */
    struct carried {
        uint64_t domains;
        int64_t oldest_s;
    } plan, survey;
};

/* `record` is its number, from 1. */
void method_add(struct method *method, const struct result *result, uint64_t record);

/* Adds the member `method` to an open object. */
void method_write_json(struct buffer *out, const struct method *method);

void method_free(struct method *method);
