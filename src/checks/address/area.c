/* The table of the address test cases. */
#include "checks/check.h"

const struct check_area address_area = {0};
