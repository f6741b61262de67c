/* The table of the syntax test cases. */
#include "checks/check.h"

const struct check_area syntax_area = {0};
