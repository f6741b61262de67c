/* What the files that read and write a profile share. */
#pragma once

#include <jansson.h>

#include "config/profile.h"

struct profile_reader {
    struct settings *settings;
    struct profile_notes *notes;
    struct error *error;
};

enum {
    PROFILE_KEY_SIZE = 200, /* a path of keys joined by dots; longer ones are unknown anyway */
    PROFILE_THRESHOLDS = 8,
};

/* A key test_cases_vars.TESTCASE.NAME. */
struct profile_threshold {
    const char *testcase, *name;
    size_t offset; /* in struct thresholds */
};

extern const struct profile_threshold profile_thresholds[PROFILE_THRESHOLDS];

/* Sets the error "KEY must be WHAT, not VALUE". Returns false. */
bool profile_wrong(struct profile_reader *reader, const char *key, const char *what,
                   const json_t *value);

/* NULL after an error. The caller frees it with json_decref. */
json_t *profile_load(const char *path, struct error *error);

bool profile_read_cases(struct profile_reader *reader, const char *key, json_t *value);
bool profile_read_levels(struct profile_reader *reader, const char *key, json_t *value);
bool profile_read_filters(struct profile_reader *reader, const char *key, json_t *value);
