/* Everything that the options and the profile decide for the engine. */
#pragma once

#include "config/anchors.h"
#include "config/plan.h"
#include "config/providers.h"
#include "dns/server.h"
#include "net/limits.h"

struct settings {
    struct arena arena; /* owns what the members point to */
    struct plan plan;
    struct net_limits net;
    struct servers roots;
    struct providers providers;
    struct anchors anchors;
    bool allow_private;
    bool share_probes;
    bool replays_first_release;    /* a recording of 0.1, which has no reply to a newer question */
    const char *asn_db;            /* a path, or NULL */
    struct registrars *registrars; /* or NULL; borrowed, and no part of the digest */
    /* From --exclude. */
    const struct prefix *excluded_prefixes;
    size_t excluded_prefix_count;
    const dname **excluded_domains;
    size_t excluded_domain_count;
};
