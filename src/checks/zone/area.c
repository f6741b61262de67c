/* The table of the zone test cases. */
#include "checks/check.h"

const struct check_area zone_area = {0};
