/* The table of the consistency test cases. */
#include "checks/check.h"

const struct check_area consistency_area = {0};
