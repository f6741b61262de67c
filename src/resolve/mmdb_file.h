/* Opens a database in MaxMind's format so that it can be trusted for a night. */
#pragma once

#include <maxminddb.h>

#include "base/util.h"

/* Reads the file into memory, so that what happens to it later does not matter, and checks every
 * node and record. Close it with MMDB_close. */
bool mmdb_file_open(const char *path, MMDB_s *mmdb, struct error *error);
