/* Root hints: where resolution starts. */
#pragma once

#include "config/settings.h"

/* Sets `settings->roots` from a file in named.root form; NULL means the built-in hints. */
bool hints_read(const char *path, struct settings *settings, struct error *error);
