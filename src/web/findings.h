/* A record's diagnosis and messages with their texts, as the API gives them. */
#pragma once

#include "records/result.h"

/* The array of the messages, worst first. */
void findings_write(struct buffer *out, const struct result *result);

/* Adds "headline", "provider" and "problems" to an object. `result` and `providers` may be NULL. */
void diagnosis_write_members(struct buffer *out, const struct result *result,
                             const struct providers *providers);
