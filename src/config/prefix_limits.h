/* The file of --limits: "PREFIX [rate=N] [in-flight=N] [tcp=N]", one a line. */
#pragma once

#include "config/settings.h"

enum {
    RATE_MAX = 100000000 /* queries a second; far beyond any network card */
};

/* Adds the file's limits to `settings->net`. A line without a rate takes `net.server_rate`. */
bool prefix_limits_read(const char *path, struct settings *settings, struct error *error);
