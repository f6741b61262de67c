/* Finds the delegations among the owners of NS records. */
#include "input/zone_cuts.h"

enum {
    HELD_SIZE_MAX = 64 * 1024 /* no reply could carry a larger NS set */
};

/* Gives the name that was held back as a domain. */
static bool release(struct zone_cuts *cuts)
{
    const dname *servers = (const dname *)cuts->held.data;
    size_t size = cuts->held.size;
    cuts->held.size = 0;
    for (size_t at = 0; at < size; at += name_size(servers + at))
        sink_record(cuts->sink, &(struct rr){cuts->top, servers + at, 0, TYPE_NS, CLASS_IN,
                                             (uint16_t)name_size(servers + at)});
    return !size || sink_domain(cuts->sink, cuts->top);
}

bool zone_cuts_soa(struct zone_cuts *cuts, const dname *owner)
{
    memcpy(cuts->apex, owner, name_size(owner));
    cuts->has_apex = cuts->sink->in_zone = true;
    sink_zone(cuts->sink, owner);
    if (name_is_within(owner, cuts->top))
        cuts->held.size = 0;
    return release(cuts);
}

static bool lift_top(struct zone_cuts *cuts, const dname *owner)
{
    const dname *common = owner;
    if (cuts->has_top) {
        if (name_is_within(owner, cuts->top))
            return true;
        if (!release(cuts))
            return false;
        while (!name_is_within(cuts->top, common))
            common = name_parent(common);
        cuts->has_lower = true;
    }
    memcpy(cuts->top, common, name_size(common));
    cuts->has_top = true;
    return true;
}

bool zone_cuts_ns(struct zone_cuts *cuts, const struct rr *ns, bool repeated)
{
    if (cuts->has_apex) {
        if (name_is_within(cuts->apex, ns->owner))
            return true;
    } else {
        if (!lift_top(cuts, ns->owner))
            return false;
        if (name_equal(ns->owner, cuts->top)) {
            if (cuts->held.size < HELD_SIZE_MAX)
                buffer_add(&cuts->held, ns->rdata, ns->size);
            return true;
        }
        cuts->has_lower = true;
    }
    sink_record(cuts->sink, ns);
    return repeated || sink_domain(cuts->sink, ns->owner);
}

bool zone_cuts_end(struct zone_cuts *cuts, const dname *origin)
{
    /* The only owner in a file is above nothing, so it is a delegation unless it is the origin. */
    bool is_apex =
        cuts->has_lower || name_is_root(cuts->top) || (origin && name_equal(cuts->top, origin));
    return is_apex || release(cuts);
}

void zone_cuts_free(struct zone_cuts *cuts)
{
    buffer_free(&cuts->held);
}
