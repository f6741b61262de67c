/* The trust anchors: the root's, which are built in, or those of --trust-anchor. */
#pragma once

#include "dns/reply.h"

struct anchors {
    enum anchor_source {
        ANCHORS_BUILT_IN,
        ANCHORS_ROOT_KEYS, /* the root of --hints vouches for itself */
        ANCHORS_FILE,
    } source;
    struct section ds; /* a DNSKEY record has become its DS record */
};

/* Reads DS and DNSKEY records in zone file form into `arena`; with no path, the built-in ones. */
bool anchors_read(const char *path, struct arena *arena, struct anchors *anchors,
                  struct error *error);
