/* Tonight against last night, in a fixed size: what went down, what came back, and what will break
 * within days. Each domain counts under its worst problem. */
#pragma once

#include "diff/snapshot.h"

enum story {
    STORY_WENT_DOWN,
    STORY_CAME_BACK,
    STORY_WILL_BREAK,
    STORY_COUNT,
};

enum {
    MORNING_ITEMS_MAX = 512, /* twice what the catalogue can give; further kinds are only counted */
    MORNING_PLACES = 5,
    MORNING_EXAMPLES = 4,
};

/* The domains of an item whose problem has the same place. */
struct morning_place {
    enum cause_kind kind;
    char *name;   /* NULL for domains with no servers */
    char *server; /* a name of the address, or NULL */
    uint64_t domains;
    int64_t expires_s;                /* the soonest, of what will break; or 0 */
    char *examples[MORNING_EXAMPLES]; /* the first by name; NULL where there are fewer */
};

/* One kind of problem, at one harm. */
struct morning_item {
    enum story story;
    enum harm harm;
    enum who who;
    char *kind;
    uint64_t domains;
    struct morning_place places[MORNING_PLACES]; /* the largest */
    size_t place_count;
};

/* A zeroed morning is empty. */
struct morning {
    bool compared; /* if not, "went down" is all that is down, and nothing came back */
    uint64_t harms[STORY_COUNT][HARM_COUNT]; /* domains; for those that came back, as before */
    struct morning_item *items[MORNING_ITEMS_MAX]; /* by story, worst first, then largest */
    size_t item_count;
};

/* `old` may be empty. Free the morning also after a failure. */
bool morning_make(struct morning *morning, const struct snapshots *old, const struct snapshots *new,
                  struct error *error);
void morning_free(struct morning *morning);

uint64_t morning_domains(const struct morning *morning, enum story story);

/* Adds one sentence on the night's changes; nothing if the nights were not compared. */
void morning_headline(struct buffer *out, const struct morning *morning);
