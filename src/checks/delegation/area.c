/* The table of the delegation test cases. */
#include "checks/check.h"

const struct check_area delegation_area = {0};
