/* What the scan itself went through, from its --summary files. A zeroed list is empty. */
#pragma once

#include "stats/nights.h"

enum {
    INCIDENTS_MAX = 20
};

/* A time in which an operator's servers fell silent. */
struct incident {
    const char *operator_name, *result;
    int64_t from_s, to_s; /* 0 where the summary has none */
    int64_t domains;      /* -1 under a selection, since it counts those of the whole zone */
    int64_t weight;
};

struct incidents {
    bool known, stopped; /* a summary was read; one says that its scan was not complete */
    struct incident items[INCIDENTS_MAX]; /* those of most domains, largest first */
    size_t count, total;
    struct arena arena;
};

/* Takes the summary if it is of the history's latest night, and warns if not. Under a selection it
 * takes only the incidents of operators that serve the selected domains. */
bool incidents_read(struct incidents *incidents, const char *path, const struct history *history,
                    struct error *error);
