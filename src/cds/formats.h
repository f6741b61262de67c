/* A request as JSON, as lines for nsupdate, or as an EPP command. Each ends with a newline. */
#pragma once

#include "cds/request.h"

enum change_format {
    FORMAT_JSON,
    FORMAT_NSUPDATE,
    FORMAT_EPP,
    FORMAT_COUNT,
};

extern const char *const change_format_names[FORMAT_COUNT];

/* Only JSON takes a request that is not due. `ttl_s` is that of new DS records in a script. */
void ds_request_write(struct buffer *out, const struct ds_request *request,
                      enum change_format format, unsigned ttl_s);
