/* Names the operator of a name server: by the registrable domain of its name, and by a table of
 * providers that use many domains. data/providers.txt is built in, and --providers adds to it. */
#pragma once

#include "base/arena.h"
#include "dns/name.h"

struct provider {
    const char *key;     /* the domain that names it */
    const char *pattern; /* of one more domain of its servers, for fnmatch */
    const char *title;   /* its common name, or NULL */
};

/* The user's rows, which go before the built-in ones. Zeroed or NULL, there are none. */
struct providers {
    struct provider *at;
    size_t count;
};

bool providers_read(const char *path, struct arena *arena, struct providers *providers,
                    struct error *error);

/* The operator of `server`, a name server of `domain` (which may be NULL). The result points into
 * `server` or the table. Given an operator's name of release 0.1.0, it gives the present one. */
const char *providers_operator(const struct providers *providers, const char *server,
                               const char *domain);

/* "Route 53", or NULL. */
const char *providers_title(const struct providers *providers, const char *key);
