/* Test cases and levels by the names that users give them. */
#pragma once

#include "base/suggest.h"
#include "config/plan.h"

/* Applies one value of --test: a test case (zone09, Zone/zone09), an area or "all", or several
 * joined by '+' or ',' to add and '-' to take away. The `first` value replaces the plan's
 * selection, unless it starts with a sign. */
bool selection_apply(struct plan *plan, const char *text, bool first, struct error *error);

/* Whether `name` is the test case or its area, in any letter case. */
bool selection_covers(const char *name, enum testcase testcase);

/* Offers every test case and area. */
void selection_suggest(struct suggestion *suggestion);

/* As level_from_text, but Zonemaster's DEBUG2 and DEBUG3 mean DEBUG. */
bool selection_level(const char *text, enum level *level, struct error *error);
