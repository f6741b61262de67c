/* What the parts of the report of `check` share. */
#pragma once

#include "report/check_report.h"

/* Empty where the value is no string. */
static inline const char *text_of(const json_t *value)
{
    return json_is_string(value) ? json_string_value(value) : "";
}

static inline const char *text_at(const json_t *object, const char *key)
{
    return text_of(json_object_get(object, key));
}

/* Adds text from the DNS, made harmless for the terminal and for Nagios. */
void report_add_foreign(const struct check_report *report, struct buffer *out, const char *text);

/* Adds to the report's text, padded to `width`. `colour` is the parameters of an SGR sequence. */
void report_add_painted(struct check_report *report, const char *colour, int width,
                        const char *text);

/* Breaks the text's lines at spaces. It starts at column `indent`, as each further line does. */
void report_fold(const struct check_report *report, struct buffer *text, size_t indent);
