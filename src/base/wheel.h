/* Many coarse timers, each set and cancelled in constant time. A timer is never early, and at
 * most one tick late. */
#pragma once

#include "base/list.h"

enum {
    WHEEL_TICK_US = 4096,
    WHEEL_SLOTS = 1024,
};

/* A zeroed timer is not set. */
struct timer {
    struct list node;
    int64_t tick;
};

struct wheel {
    int64_t tick; /* all before this one have been emptied */
    struct list slots[WHEEL_SLOTS];
};

void wheel_init(struct wheel *wheel, int64_t now_us);

static inline void timer_cancel(struct timer *timer)
{
    list_remove(&timer->node);
}

static inline void timer_set(struct wheel *wheel, struct timer *timer, int64_t at_us)
{
    timer_cancel(timer);
    timer->tick = MAX_OF((at_us + WHEEL_TICK_US - 1) / WHEEL_TICK_US, wheel->tick);
    list_push_back(&wheel->slots[timer->tick % WHEEL_SLOTS], &timer->node);
}

/* Takes out one timer that is due by `now_us`, or gives NULL. */
struct timer *wheel_pop(struct wheel *wheel, int64_t now_us);

/* No timer is due before this time. It may be up to a quarter of a second early. */
int64_t wheel_next_us(const struct wheel *wheel);
