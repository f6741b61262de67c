/* The table of the dnssec test cases. */
#include "checks/check.h"

const struct check_area dnssec_area = {0};
