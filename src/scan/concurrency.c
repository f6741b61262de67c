/* How many domains are under test at once. Distant servers need many to keep the core busy. Where
 * replies stand in a queue, at a server or at our own core, more would only turn into timeouts. */
#include "scan/domain.h"

enum {
    CONCURRENCY_FIRST = 64,
    CONCURRENCY_MIN = 32,
    CONCURRENCY_MAX = 4096, /* 2,000 domains a second, each of which takes two */
    QUERIES_PER_DOMAIN = 120,
    ADJUST_EVERY_US = 25000,
    QUEUED_S_MAX = 20, /* of work at the overall rate */
};

#define SHRINK 0.95
#define GROWTH_PER_DONE 0.5
#define GROWTH_PER_ADJUSTMENT 4 /* so that domains that wait for timeouts do not fill it */

void concurrency_init(struct concurrency *concurrency, const struct net_limits *limits)
{
    double by_rate = MAX_OF(limits->rate * QUEUED_S_MAX / QUERIES_PER_DOMAIN, 2);
    *concurrency = (struct concurrency){
        .size_max = limits->rate > 0 ? MIN_OF(by_rate, CONCURRENCY_MAX) : CONCURRENCY_MAX};
    concurrency->size = MIN_OF(CONCURRENCY_FIRST, concurrency->size_max);
}

static void grow(struct concurrency *concurrency, double by)
{
    if (concurrency->was_full && !concurrency->congested)
        concurrency->size = MIN_OF(concurrency->size + by, concurrency->size_max);
}

void concurrency_note_done(struct concurrency *concurrency)
{
    grow(concurrency, GROWTH_PER_DONE);
}

void concurrency_adjust(struct concurrency *concurrency, struct congestion congestion,
                        size_t active, int64_t now_us)
{
    concurrency->was_full = (double)active + 1 > concurrency->size;
    if (now_us - concurrency->adjusted_us < ADJUST_EVERY_US)
        return;
    uint64_t timely = congestion.timely - concurrency->timely;
    uint64_t delayed = congestion.delayed - concurrency->delayed;
    concurrency->timely = congestion.timely;
    concurrency->delayed = congestion.delayed;
    concurrency->adjusted_us = now_us;
    concurrency->congested = 3 * delayed > timely;
    if (concurrency->congested)
        concurrency->size =
            MAX_OF(concurrency->size * SHRINK, MIN_OF(CONCURRENCY_MIN, concurrency->size_max));
    else if (timely)
        grow(concurrency, GROWTH_PER_ADJUSTMENT);
}
