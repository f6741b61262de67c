/* Counts the tests that each client starts in a minute. A zeroed quota is ready. */
#pragma once

#include "base/table.h"
#include "dns/address.h"

struct quota {
    struct table counts; /* all forgotten when the minute ends */
    struct arena arena;
    int64_t until_s;
};

/* Counts one and returns 0; or, with `most` used up, the seconds until there is room again. */
unsigned quota_take(struct quota *quota, const struct address *client, unsigned most,
                    int64_t now_s);
void quota_free(struct quota *quota);
