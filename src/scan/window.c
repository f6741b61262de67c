/* How many domains are under test at once. Distant servers need many to keep the core busy. Where
 * replies stand in a queue, at a server or at our own core, more would only turn into timeouts. */
#include "scan/domain.h"

enum {
    WINDOW_FIRST = 64,
    WINDOW_MIN = 32,
    WINDOW_MAX = 4096, /* 2,000 domains a second, each of which takes two */
    ADJUST_EVERY_US = 25000,
    QUEUED_S_MAX = 20, /* of work at the overall rate */
};

#define SHRINK 0.95
#define GROWTH_PER_DONE 0.5
#define GROWTH_PER_ADJUSTMENT 4 /* so that domains that wait for timeouts do not fill it */

void window_init(struct window *window, const struct net_limits *limits)
{
    double by_rate = MAX_OF(limits->rate * QUEUED_S_MAX / QUERIES_PER_DOMAIN, 2);
    *window =
        (struct window){.size_max = limits->rate > 0 ? MIN_OF(by_rate, WINDOW_MAX) : WINDOW_MAX};
    window->size = MIN_OF(WINDOW_FIRST, window->size_max);
}

static void grow(struct window *window, double by)
{
    if (window->was_full && !window->congested)
        window->size = MIN_OF(window->size + by, window->size_max);
}

void window_note_done(struct window *window)
{
    grow(window, GROWTH_PER_DONE);
}

void window_adjust(struct window *window, struct congestion congestion, size_t active,
                   int64_t now_us)
{
    window->was_full = (double)active + 1 > window->size;
    if (now_us - window->adjusted_us < ADJUST_EVERY_US)
        return;
    uint64_t timely = congestion.timely - window->timely;
    uint64_t delayed = congestion.delayed - window->delayed;
    window->timely = congestion.timely;
    window->delayed = congestion.delayed;
    window->adjusted_us = now_us;
    window->congested = 3 * delayed > timely;
    if (window->congested)
        window->size = MAX_OF(window->size * SHRINK, MIN_OF(WINDOW_MIN, window->size_max));
    else if (timely)
        grow(window, GROWTH_PER_ADJUSTMENT);
}
