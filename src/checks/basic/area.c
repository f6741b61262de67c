/* The table of the basic test cases. */
#include "checks/check.h"

const struct check_area basic_area = {0};
