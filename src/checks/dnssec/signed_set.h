/* The steps that DNSSEC08 and DNSSEC09 share: every signature on one set at the apex holds. */
#pragma once

#include "checks/check.h"

struct signed_set_test {
    uint16_t type;
    enum tag missing, premature, expired, unsupported, no_key, wrong;
};

void signed_set_run(struct check *c, const struct signed_set_test *test);
