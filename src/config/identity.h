/* What marks each record as part of one scan. */
#pragma once

#include "config/settings.h"

/* Empty texts are written as null. */
struct scan_identity {
    char id[40];
    char settings[17]; /* digests, in hex */
    char input[17];
    uint64_t size;          /* the domains of the input, or of its shard; 0 if unknown */
    unsigned shard, shards; /* 0: not sharded */
    char seed[40];          /* with --sample */
    double sample_fraction;
};

/* Sets `id` to the time and some random digits. */
void scan_identity_make_up(struct scan_identity *identity, int64_t now_s);

/* The time in `id`, which a resumed scan and a replay keep; 0 if it has none. */
int64_t scan_identity_started_s(const struct scan_identity *identity);

/* A digest of all in the settings that can change a record's findings; not of rates or timing. */
void settings_digest(const struct settings *settings, bool parent_from_input, char hex[17]);
