/* A room for each silence, and the pace at which an operator is taken up again. */
#include "scan/aside.h"

#include <math.h>
#include <stdlib.h>

#include "resolve/knowledge.h"

enum {
    HOLD_AFTER = 2,     /* domains of a lane in a row that were put aside */
    QUIET_US = 5000000, /* with nothing lost, before a pace may rise */
    PACE_DOUBLES_S = 8,
    SLOWDOWNS_MAX = 4, /* an operator that is still unsteady then is not so for our pace */
    PACE_FREE = 1000,  /* domains a second, beyond which only the budgets matter */
};

#define PACE_MIN 0.05
#define PACE_AFTER_REPEAT 0.5

/* The domains that wait for one silence. */
struct room {
    struct list node;
    uint32_t silence;
    struct silence seen; /* while it lasted */
    struct spool_queue queue;
    struct lane *lane; /* of the address's operator, or else of the first domain */
    struct incident *incident;
    int64_t settled_us;
};

void aside_init(struct aside *aside)
{
    list_init(&aside->rooms);
}

static void free_room(struct aside *aside, struct room *room)
{
    table_remove(&aside->by_silence, &room->silence, sizeof room->silence);
    list_remove(&room->node);
    spool_queue_free(&room->queue);
    free(room);
}

void aside_free(struct aside *aside)
{
    LIST_EACH (node, &aside->rooms)
        free_room(aside, CONTAINER_OF(node, struct room, node));
    table_free(&aside->by_silence);
}

const char *incident_operator(const struct incident *incident)
{
    return incident->operator_name ? incident->operator_name : incident->address_text;
}

const char *incident_result(const struct incident *incident)
{
    return incident->lost ? "did not come back" : incident->open ? "open" : "came back";
}

/* A first silence may be an accident. A second is taken for a defence against our pace. */
static void set_pace(struct lane *lane, int64_t silent_from_us)
{
    double seconds = fmax((double)(silent_from_us - lane->counted_from_us) / 1e6, 1);
    double former = fmax((double)(lane->recorded + 1) / seconds, PACE_MIN);
    if (lane->pace_max > 0)
        former = fmin(former, lane->pace_max);
    if (++lane->silences > 1 && lane->silences <= 1 + SLOWDOWNS_MAX)
        lane->pace_max = fmax(former * PACE_AFTER_REPEAT, PACE_MIN);
    lane->pace = lane->silences > 1 ? lane->pace_max : former;
}

/* Silences of one operator that overlap are one incident. */
static void join_incident(struct incidents *all, struct room *room)
{
    struct lane *lane = room->lane;
    struct incident *incident = lane->incident;
    if (!incident || (!incident->open && room->seen.since_ms > incident->to_ms)) {
        incident = lane->incident = &all->at[MIN_OF(all->count, INCIDENTS_KEPT)];
        if (all->count++ <= INCIDENTS_KEPT)
            *incident =
                (struct incident){lane->op ? lane->op->name : NULL, .from_ms = room->seen.since_ms};
    }
    room->incident = incident;
    incident->from_ms = MIN_OF(incident->from_ms, room->seen.since_ms);
    incident->to_ms = 0;
    if (!*incident->address_text) {
        incident->address = room->seen.address;
        address_to_text(&incident->address, incident->address_text);
    }
    incident->open++;
    incident->domains += room->queue.count;
}

static struct lane *lane_of_address(struct aside *aside, struct lanes *lanes,
                                    const struct address *address, struct lane *otherwise)
{
    struct dns_operator *owner = operators_owner(lanes->operators, address);
    if (owner == operators_parent(lanes->operators))
        return &aside->parent;
    return owner ? lanes_of_operator(lanes, owner) : otherwise;
}

static struct room *room_for(struct aside *aside, struct lanes *lanes, struct engine *engine,
                             uint32_t silence, struct lane *lane)
{
    struct room *room = table_get(&aside->by_silence, &silence, sizeof silence);
    if (room)
        return room;
    room = xcalloc(1, sizeof *room);
    room->silence = silence;
    room->seen = transport_silence(engine_transport(engine), silence);
    room->lane = lane_of_address(aside, lanes, &room->seen.address, lane);
    table_put(&aside->by_silence, &room->silence, sizeof silence, room);
    list_push_back(&aside->rooms, &room->node);
    if (room->seen.state == SILENCE_AWAY)
        join_incident(&aside->incidents, room);
    return room;
}

bool aside_add(struct aside *aside, struct lanes *lanes, struct engine *engine, uint32_t silence,
               struct lane *lane, const struct waiting_domain *domain, uint64_t started)
{
    struct room *room = room_for(aside, lanes, engine, silence, lane);
    if (!lanes_put_aside(lanes, &room->queue, lane, domain))
        return false;
    aside->incidents.put_aside++;
    aside->incidents.waiting++;
    if (room->incident)
        room->incident->domains++;
    if (lane->op && started > lane->last_recorded && ++lane->aside_in_row >= HOLD_AFTER &&
        !lane->held_by) {
        lane->held_by = silence;
        lane->next_start_us = engine_now_us(engine) + LANE_SCOUT_US;
    }
    /* One address of hundreds may come and go, with no meaning for the operator's pace. */
    if (lane->held_by && room->lane == lane && room->incident && !room->incident->set_pace &&
        room->seen.state == SILENCE_AWAY) {
        room->incident->set_pace = true;
        int64_t lasted_ms = engine_wall_ms(engine) - room->incident->from_ms;
        set_pace(lane, engine_now_us(engine) - 1000 * lasted_ms);
    }
    return true;
}

static void release_lane(struct lanes *lanes, struct lane *lane)
{
    lane->aside_in_row = 0;
    if (!lane->held_by)
        return;
    lane->held_by = 0;
    lane->next_start_us = 0;
    lanes_reopen(lanes, lane);
}

void aside_note_record(struct aside *aside, struct lanes *lanes, struct engine *engine,
                       struct lane *lane, uint64_t started, uint32_t lost)
{
    if (lost) {
        struct silence silence = transport_silence(engine_transport(engine), lost);
        struct incident *incident = lane_of_address(aside, lanes, &silence.address, lane)->incident;
        if (incident)
            incident->unknown++;
    }
    lane->recorded++;
    if (started <= lane->last_recorded)
        return;
    lane->last_recorded = started;
    release_lane(lanes, lane);
}

static void settle(struct aside *aside, struct room *room, struct engine *engine, bool lost)
{
    room->settled_us = engine_now_us(engine);
    if (!room->incident && room->seen.state != SILENCE_OVER &&
        (lost || transport_is_there(engine_transport(engine), &room->seen.address)))
        join_incident(&aside->incidents, room);
    if (!room->incident)
        return;
    room->incident->lost |= lost;
    if (--room->incident->open)
        return;
    room->incident->to_ms = engine_wall_ms(engine);
    room->lane->counted_from_us = room->settled_us;
    room->lane->recorded = 0;
    if (lost)
        room->lane->pace = 0; /* its domains now send it nothing */
}

static void raise_pace(struct lane *lane, struct engine *engine, double elapsed_s)
{
    int64_t cut_us = transport_cut_us(engine_transport(engine), &lane->address);
    if (lane->pace_max > 0 || lane->incident->open || engine_now_us(engine) - cut_us < QUIET_US)
        return;
    lane->pace *= exp2(elapsed_s / PACE_DOUBLES_S);
    if (lane->pace > PACE_FREE)
        lane->pace = 0;
}

void aside_tick(struct aside *aside, struct lanes *lanes, struct engine *engine, double elapsed_s)
{
    LIST_EACH (node, &aside->rooms) {
        struct room *room = CONTAINER_OF(node, struct room, node);
        enum silence_state state = transport_silence(engine_transport(engine), room->silence).state;
        if (!room->settled_us && (state == SILENCE_OVER || state == SILENCE_LOST))
            settle(aside, room, engine, state == SILENCE_LOST);
        /* Until then, a test would still be given what others concluded from the silence. */
        if (!room->settled_us ||
            engine_now_us(engine) - room->settled_us < 1000L * UNSETTLED_HELD_MS)
            continue;
        for (struct lane *lane; (lane = lanes_bring_back(lanes, &room->queue));) {
            aside->incidents.waiting--;
            if (lane->held_by == room->silence)
                release_lane(lanes, lane);
        }
        free_room(aside, room);
    }
    /* While a provider's own zone is silent, only its customers' names lead to its addresses. */
    for (size_t i = 0; i < MIN_OF(aside->incidents.count, INCIDENTS_KEPT); i++) {
        struct incident *incident = &aside->incidents.at[i];
        const struct dns_operator *owner = operators_owner(lanes->operators, &incident->address);
        if (owner && *owner->name)
            incident->operator_name = owner->name;
    }
    for (size_t i = 0; i < lanes->count; i++)
        if (lanes->all[i]->pace > 0)
            raise_pace(lanes->all[i], engine, elapsed_s);
}
