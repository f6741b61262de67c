/* One sentence on whether a domain works, with which its report opens. */
#pragma once

#include "records/result.h"

/* `subject` is the domain's name, or words such as "This domain". Adds nothing for a record with
 * no diagnosis or with outcome `unknown`. */
void result_headline(struct buffer *out, const struct result *result, const char *subject);
