/* The opt-out list: domains never to test, and prefixes never to contact. */
#pragma once

#include "config/settings.h"

/* Adds the file's entries to the settings. A bad line is an error, so that none is ever missed. */
bool exclude_read(const char *path, struct settings *settings, struct error *error);

/* Whether the name is an excluded domain or lies below one. It walks the whole list. */
bool exclude_has_domain(const struct settings *settings, const dname *name);
