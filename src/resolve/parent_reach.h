/* Tells a parent that we cannot reach from one that does not have the domain. A registry's filter
 * may shut a scanner out, and its silence then says nothing about any domain. */
#pragma once

#include "resolve/walk.h"

enum parent_reach {
    PARENT_REACHED,
    PARENT_REACH_PENDING,
    PARENT_WAS_AWAY, /* it answers again, but too late for this domain */
    PARENT_UNREACHABLE,
};

/* Whether each of the parent's servers has ignored a question of this domain. `walk` is NULL if
 * the parent was not looked for. */
bool parent_in_doubt(struct asker *asker, const struct walk *walk);

/* Settles that doubt by asking them about their own zone again. */
enum parent_reach parent_reach(struct asker *asker, const struct walk *walk);
