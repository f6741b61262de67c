/* Finds a domain's parent, its delegation and its own name servers, as MethodsV2 says.
 *
 *   parent ─▶ delegation ─▶ addresses ─▶ zone's names ─▶ zone's addresses ─▶ first contact
 *   └──────── discover_delegation ────┘  └──────────────── discover_zone ───────────────┘
 *
 * For a survey without the test plan, each asks one server, and the next only if that fails.
 * Both return false while replies are pending, and go on from the step that they had reached. */
#pragma once

#include "resolve/walk.h"

struct discovery {
    struct resolver resolver;
    struct zone_view zone;
    const struct walk *walk; /* to the parent; NULL if it is not looked for */
    unsigned step;
    /* Why what was found is not what others would find, for reasons of our own; or NULL. */
    const char *hindrance;
};

/* `name` and `given` (which may be NULL) must last as long as the asker. */
void discovery_init(struct discovery *discovery, struct asker *asker, const dname *name,
                    const struct delegation *given);
bool discover_delegation(struct discovery *discovery);
bool discover_zone(struct discovery *discovery);
