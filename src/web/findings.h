/* A record's messages as a person reads them. */
#pragma once

#include "records/result.h"

/* Writes an array, worst first. Each finding has its sentence, advice and the servers at fault. */
void findings_write(struct buffer *out, const struct result *result);
