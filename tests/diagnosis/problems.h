/* Assertions on a record's diagnosis. */
#pragma once

#include "base/buffer.h"
#include "tests/support/world.h"

/* The problems that are worse than `flawed` are exactly these, as KIND:HARM parted by spaces. */
static inline void assert_harmful(const json_t *record, const char *expected)
{
    struct buffer found = {0};
    const json_t *problems = json_object_get(record, "problems");
    for (size_t i = 0; i < json_array_size(problems); i++) {
        const json_t *problem = json_array_get(problems, i);
        const char *harm = json_string_value(json_object_get(problem, "harm"));
        if (strcmp(harm, "flawed") != 0)
            buffer_printf(&found, "%s%s:%s", found.size ? " " : "",
                          json_string_value(json_object_get(problem, "kind")), harm);
    }
    assert_string_equal(buffer_text(&found), expected);
    buffer_free(&found);
}

/* NULL if the record has none of that kind. */
static inline const json_t *problem_of(const json_t *record, const char *kind)
{
    const json_t *problems = json_object_get(record, "problems");
    for (size_t i = 0; i < json_array_size(problems); i++)
        if (!strcmp(json_string_value(json_object_get(json_array_get(problems, i), "kind")), kind))
            return json_array_get(problems, i);
    return NULL;
}

static inline void assert_status(const json_t *record, const char *resolves, const char *dnssec,
                                 const char *grade)
{
    const json_t *status = json_object_get(record, "status");
    assert_string_equal(json_string_value(json_object_get(status, "resolves")), resolves);
    assert_string_equal(json_string_value(json_object_get(status, "dnssec")), dnssec);
    assert_string_equal(json_string_value(json_object_get(record, "grade")), grade);
}
