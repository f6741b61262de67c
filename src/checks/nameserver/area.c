/* The table of the nameserver test cases. */
#include "checks/check.h"

const struct check_area nameserver_area = {0};
