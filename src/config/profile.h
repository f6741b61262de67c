/* Profiles in Zonemaster's JSON form. docs/profiles.md has the keys. */
#pragma once

#include "base/buffer.h"
#include "config/settings.h"

/* The ranges of Zonemaster's profile, which the options share. */
#define TIMEOUT_MIN_S 0.001
#define TIMEOUT_MAX_S 255
#define TRIES_MAX 255

/* What a profile says beside the settings. Start with a zeroed one, and free `warnings`. */
struct profile_notes {
    struct buffer warnings; /* of keys that have no effect, one a line */
    bool no_network;
};

/* Changes only what the profile names. A wrong value is an error that names its key. */
bool profile_read(const char *path, struct settings *settings, struct profile_notes *notes,
                  struct error *error);

/* Adds a profile that gives these settings when it is read. */
void profile_dump(const struct settings *settings, struct buffer *out);
