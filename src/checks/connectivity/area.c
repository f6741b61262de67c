/* The table of the connectivity test cases. */
#include "checks/check.h"

const struct check_area connectivity_area = {0};
