/* The lanes' queues, and the heap that says which is due. */
#include "scan/lanes.h"

#include <math.h>
#include <stdlib.h>

#include "base/hash.h"
#include "base/heap.h"

enum {
    PLACE_LANES_PER_DOUBLING = 64,
    PLACE_RUN_MIN = 16,
    /* With no rate to keep to, a lane starts this many in a row, whose queries share packets. */
    UNPACED_RUN = 64,
    /* Its first goes ahead by at most this, and learns what the others would all wait for. */
    LEAD_US = 500000,
    /* A lane's first domain shows its dead servers, whose watch and retest must fit in the scan. */
    WATCH_AND_RETEST_S = 120,
    /* What a spooled domain keeps in its key. */
    RETESTS_SHIFT = 16,
    WENT_BACK = 1 << 24,
};

#define FIRST_PART_MIN 0.35 /* of a short scan, over which the first domains are spread */

void lanes_init(struct lanes *lanes)
{
    list_init(&lanes->arrived);
    list_init(&lanes->paused);
}

void lanes_free(struct lanes *lanes)
{
    for (size_t i = 0; i < lanes->count; i++) {
        struct lane *lane = lanes->all[i];
        spool_queue_free(&lane->again);
        spool_queue_free(&lane->fresh);
        while (lane->drawn_count)
            free(lane->drawn[--lane->drawn_count].name);
        free(lane);
    }
    spool_close(&lanes->spool);
}

static struct lane *lane_at(struct lanes *lanes, uint32_t number)
{
    struct lane *lane = lanes->by_number[number];
    if (!lane) {
        lane = lanes->by_number[number] = lanes->all[lanes->count++] = xcalloc(1, sizeof *lane);
        lane->number = number;
        lane->op = number < OPERATORS_MAX ? operators_at(lanes->operators, number) : NULL;
    }
    return lane;
}

struct lane *lanes_of_operator(struct lanes *lanes, struct dns_operator *op)
{
    return lane_at(lanes, op->number);
}

static bool is_due_before(const void *a, const void *b)
{
    return ((const struct lane *)a)->due < ((const struct lane *)b)->due;
}

static void await_turn(struct lanes *lanes, struct lane *lane)
{
    heap_push(lanes->heap, &lanes->heap_count, lane, is_due_before);
    lane->in_heap = true;
}

static double first_due(const struct lanes *lanes)
{
    return ((const struct lane *)lanes->heap[0])->due;
}

void lanes_reopen(struct lanes *lanes, struct lane *lane)
{
    if (lane->in_heap || !lane_waiting(lane))
        return;
    list_remove(&lane->node);
    if (lane->timed)
        await_turn(lanes, lane);
    else
        list_push_back(&lanes->arrived, &lane->node);
}

static bool push(struct lanes *lanes, struct spool_queue *queue, const struct lane *lane,
                 const struct waiting_domain *domain)
{
    uint32_t key =
        lane->number | domain->retests << RETESTS_SHIFT | (domain->went_back ? WENT_BACK : 0);
    return spool_push(&lanes->spool, queue,
                      &(struct input_domain){domain->name, domain->text, key});
}

static struct lane *pop(struct lanes *lanes, struct spool_queue *queue, struct spooled *room,
                        struct waiting_domain *domain)
{
    if (!spool_pop(&lanes->spool, queue, room))
        return NULL;
    uint32_t key = room->domain.operator_key;
    *domain = (struct waiting_domain){room->domain.name, room->text,
                                      key >> RETESTS_SHIFT & UINT8_MAX, key & WENT_BACK};
    return lanes->by_number[key & UINT16_MAX];
}

/* Each of these lanes takes about a hundredth of the input so far. */
static struct lane *lane_by_place(struct lanes *lanes)
{
    double runs = (double)lanes->placed++ / (PLACE_RUN_MIN * PLACE_LANES_PER_DOUBLING);
    double place = PLACE_LANES_PER_DOUBLING * log2(1 + runs);
    return lane_at(lanes, OPERATORS_MAX + (uint32_t)MIN_OF(place, PLACE_LANES - 1));
}

/* Keeps the names with the lowest lots. Returns the one that has lost, which is malloc's, or NULL.
 */
static dname *draw(struct lane *lane, struct drawn entry)
{
    for (unsigned i = 0; i < lane->drawn_count; i++) {
        if (entry.lot < lane->drawn[i].lot) {
            struct drawn loser = lane->drawn[i];
            lane->drawn[i] = entry;
            entry = loser;
        }
    }
    if (lane->drawn_count == LANE_DRAWN)
        return entry.name;
    lane->drawn[lane->drawn_count++] = entry;
    return NULL;
}

bool lanes_add(struct lanes *lanes, const struct input_domain *domain)
{
    struct lane *lane =
        domain->operator_key ? lane_at(lanes, domain->operator_key - 1) : lane_by_place(lanes);
    struct waiting_domain waiting = {domain->name, domain->text, 0, false};
    size_t size = domain->name ? name_size(domain->name) : 0;
    uint64_t lot = size ? hash_mix(hash_bytes(domain->name, size, 0), lanes->night) : 0;
    bool stored = true;
    if (size && !lane->started &&
        (lane->drawn_count < LANE_DRAWN || lot < lane->drawn[LANE_DRAWN - 1].lot)) {
        dname *loser = draw(lane, (struct drawn){lot, memcpy(xmalloc(size), domain->name, size)});
        waiting.name = loser;
        stored = !loser || push(lanes, &lane->fresh, lane, &waiting);
        free(loser);
    } else {
        stored = push(lanes, &lane->fresh, lane, &waiting);
    }
    lanes->waiting += stored;
    if (lane_waiting(lane) == 1)
        lanes_reopen(lanes, lane);
    return stored;
}

bool lanes_put_back(struct lanes *lanes, struct lane *lane, const struct waiting_domain *domain)
{
    if (!push(lanes, &lane->again, lane, domain))
        return false;
    lanes->waiting++;
    if (!lane->timed)
        lane->due = lanes->front;
    lane->timed = true;
    lanes_reopen(lanes, lane);
    return true;
}

bool lanes_put_aside(struct lanes *lanes, struct spool_queue *queue, struct lane *lane,
                     const struct waiting_domain *domain)
{
    bool stored = push(lanes, queue, lane, domain);
    lane->aside += stored;
    return stored;
}

struct lane *lanes_bring_back(struct lanes *lanes, struct spool_queue *queue)
{
    struct spooled room;
    struct waiting_domain domain;
    struct lane *lane = pop(lanes, queue, &room, &domain);
    if (lane)
        lane->aside--;
    return lane && lanes_put_back(lanes, lane, &domain) ? lane : NULL;
}

static void time_first(struct lanes *lanes, struct lane *lane, double rest_s)
{
    double phase = (double)(hash_mix(lane->number + 1, lanes->night + 1) >> 40) / (1 << 24);
    double part = 1 / (double)lane_waiting(lane);
    if (!lane->op || !lane->op->joined)
        part = fmin(part, rest_s > 0 ? fmax(1 - WATCH_AND_RETEST_S / rest_s, FIRST_PART_MIN) : 1);
    lane->due = lanes->front - log1p(-phase * part);
    lane->timed = true;
    await_turn(lanes, lane);
}

void lanes_advance(struct lanes *lanes, double elapsed_s, double rest_s, int64_t now_us)
{
    while (!list_empty(&lanes->arrived))
        time_first(lanes, CONTAINER_OF(list_pop(&lanes->arrived), struct lane, node), rest_s);
    LIST_EACH (node, &lanes->paused) {
        struct lane *lane = CONTAINER_OF(node, struct lane, node);
        if (lane->next_start_us <= now_us)
            lanes_reopen(lanes, lane);
    }
    lanes->unpaced = rest_s <= 0;
    lanes->clock = rest_s > 0 ? lanes->clock + elapsed_s / rest_s : HUGE_VAL;
}

void lanes_leave(struct lanes *lanes, struct lane *lane)
{
    lane->active--;
    if (lane->next_start_us == lane->leads_until_us)
        lane->next_start_us = 0;
    lanes_reopen(lanes, lane);
}

void lanes_stall(struct lanes *lanes)
{
    double first = lanes->heap_count ? first_due(lanes) : lanes->front;
    lanes->clock = fmin(lanes->clock, fmax(first, lanes->front));
}

void lanes_hurry(struct lanes *lanes)
{
    if (lanes->heap_count && list_empty(&lanes->paused))
        lanes->clock = fmax(lanes->clock, first_due(lanes));
}

static bool take(struct lanes *lanes, struct lane *lane, struct spooled *room,
                 struct waiting_domain *domain)
{
    if (lane->again.count && !lane->held_by)
        return pop(lanes, &lane->again, room, domain);
    if (!lane->drawn_count)
        return pop(lanes, &lane->fresh, room, domain);
    dname *name = lane->drawn[0].name;
    memmove(lane->drawn, lane->drawn + 1, --lane->drawn_count * sizeof *lane->drawn);
    name_to_text(memcpy(room->name, name, name_size(name)), room->text);
    free(name);
    *domain = (struct waiting_domain){room->name, room->text, 0, false};
    return true;
}

struct lane *lanes_next(struct lanes *lanes, int64_t now_us, struct spooled *room,
                        struct waiting_domain *domain)
{
    while (lanes->heap_count && first_due(lanes) <= lanes->clock) {
        struct lane *lane = heap_pop(lanes->heap, &lanes->heap_count, is_due_before);
        lane->in_heap = false;
        if (lane->active_max && lane->active >= lane->active_max)
            continue;
        if (lane->next_start_us > now_us) {
            list_push_back(&lanes->paused, &lane->node);
            continue;
        }
        if (!take(lanes, lane, room, domain))
            continue;
        lanes->waiting--;
        lane->started++;
        if (lane->held_by)
            lane->next_start_us = now_us + LANE_SCOUT_US;
        else if (lane->pace > 0)
            lane->next_start_us = now_us + (int64_t)(1e6 / lane->pace);
        else if (lanes->unpaced && lane->started == 1 && lane->op)
            lane->next_start_us = lane->leads_until_us = now_us + LEAD_US;
        /* A lane that was kept back makes up for it evenly, and not at once. */
        lanes->front = fmax(lanes->front, lane->due);
        lane->timed = lane_waiting(lane);
        unsigned run = lanes->unpaced ? UNPACED_RUN : 1;
        if (lane->started % run == 0)
            lane->due = lanes->front + log1p(run / (double)MAX_OF(lane_waiting(lane), 1));
        lanes_reopen(lanes, lane);
        return lane;
    }
    if (!lanes->heap_count || isinf(lanes->clock))
        lanes_stall(lanes);
    return NULL;
}
