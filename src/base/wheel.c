/* The timer wheel. A timer more than one turn away stays in its slot until its turn comes. */
#include "base/wheel.h"

enum {
    LOOK_AHEAD_TICKS = 64
};

void wheel_init(struct wheel *wheel, int64_t now_us)
{
    wheel->tick = now_us / WHEEL_TICK_US;
    for (size_t i = 0; i < WHEEL_SLOTS; i++)
        list_init(&wheel->slots[i]);
}

struct timer *wheel_pop(struct wheel *wheel, int64_t now_us)
{
    for (; wheel->tick * WHEEL_TICK_US <= now_us; wheel->tick++) {
        LIST_EACH (node, &wheel->slots[wheel->tick % WHEEL_SLOTS]) {
            struct timer *timer = CONTAINER_OF(node, struct timer, node);
            if (timer->tick <= wheel->tick) {
                timer_cancel(timer);
                return timer;
            }
        }
    }
    return NULL;
}

int64_t wheel_next_us(const struct wheel *wheel)
{
    int64_t tick = wheel->tick;
    while (tick < wheel->tick + LOOK_AHEAD_TICKS && list_empty(&wheel->slots[tick % WHEEL_SLOTS]))
        tick++;
    return tick * WHEEL_TICK_US;
}
