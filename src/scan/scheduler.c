/* Lanes and admission. */
#include "scan/scheduler.h"

#include <pthread.h>
#include <stdlib.h>

#include "base/hash.h"
#include "base/list.h"
#include "scan/spool.h"

enum {
    LANES = 2048,    /* of each kind; operators that share one are merely served more slowly */
    LANE_WORK_S = 4, /* covers a domain's round trips and a timeout */
    LANE_ACTIVE_MIN = 2,
    LANE_ACTIVE_MAX = 2048, /* half the largest window */
    CROWDED_FACTOR = 3,     /* going back costs the parent its questions again */
    UNREACHABLE_MAX = 8,    /* domains of a zone file in a row whose parent does not answer */
};

struct lane {
    struct spool_queue queue;
    uint64_t taken;
    unsigned active, active_max;
};

struct scheduler {
    pthread_mutex_t lock; /* of the spool, the queues, `busy` and the two counts */
    struct spool spool;
    struct lane unknown, by_name[LANES], by_address[LANES];
    struct lane *busy[2 * LANES + 1]; /* those with domains waiting */
    size_t busy_count;
    uint64_t waiting, largest_lane;
    struct list tickets;
    unsigned unreachable;
    void (*on_done)(void *context, const struct job_result *result);
    void *context;
};

/* A domain under test. */
struct ticket {
    struct list node;
    struct scheduler *scheduler;
    struct engine *engine;
    struct lane *lane, *address_lane;
    dname name[NAME_SIZE_MAX];
};

static unsigned active_max_at(double rate)
{
    double domains = rate * LANE_WORK_S / QUERIES_PER_ADDRESS;
    return rate > 0 ? (unsigned)MIN_OF(MAX_OF(domains, LANE_ACTIVE_MIN), LANE_ACTIVE_MAX)
                    : LANE_ACTIVE_MAX;
}

struct scheduler *scheduler_new(const struct net_limits *limits,
                                void (*on_done)(void *context, const struct job_result *result),
                                void *context)
{
    struct scheduler *s = xcalloc(1, sizeof *s);
    pthread_mutex_init(&s->lock, NULL);
    list_init(&s->tickets);
    s->on_done = on_done;
    s->context = context;
    s->unknown.active_max = UINT32_MAX;
    for (size_t i = 0; i < LANES; i++)
        s->by_name[i].active_max = active_max_at(limits->server_rate / limits->shards);
    return s;
}

void scheduler_free(struct scheduler *s)
{
    if (!s)
        return;
    LIST_EACH (node, &s->tickets)
        free(CONTAINER_OF(node, struct ticket, node));
    for (size_t i = 0; i < s->busy_count; i++)
        spool_queue_free(&s->busy[i]->queue);
    spool_close(&s->spool);
    pthread_mutex_destroy(&s->lock);
    free(s);
}

static bool push(struct scheduler *s, struct lane *lane, const struct input_domain *domain)
{
    pthread_mutex_lock(&s->lock);
    bool stored = spool_push(&s->spool, &lane->queue, domain);
    s->waiting += stored;
    if (lane != &s->unknown)
        s->largest_lane = MAX_OF(s->largest_lane, lane->queue.count);
    if (stored && lane->queue.count == 1)
        s->busy[s->busy_count++] = lane;
    pthread_mutex_unlock(&s->lock);
    return stored;
}

bool scheduler_add(struct scheduler *s, const struct input_domain *domain)
{
    uint32_t key = domain->operator_key;
    return push(s, key ? &s->by_name[key % LANES] : &s->unknown, domain);
}

/* Takes a domain from the open lane that has done the smallest part of its work. */
static struct lane *pop(struct scheduler *s, struct spooled *out)
{
    pthread_mutex_lock(&s->lock);
    size_t best = SIZE_MAX;
    double best_taken = 1, best_left = 0;
    for (size_t i = 0; i < s->busy_count; i++) {
        const struct lane *each = s->busy[i];
        double taken = (double)each->taken + 0.5, left = (double)each->queue.count;
        if (each->active < each->active_max && taken * best_left < best_taken * left) {
            best = i;
            best_taken = taken;
            best_left = left;
        }
    }
    struct lane *lane = best == SIZE_MAX ? NULL : s->busy[best];
    if (lane && spool_pop(&s->spool, &lane->queue, out)) {
        s->waiting--;
        lane->taken++;
        if (!lane->queue.count)
            s->busy[best] = s->busy[--s->busy_count];
    } else {
        lane = NULL;
    }
    pthread_mutex_unlock(&s->lock);
    return lane;
}

static void close_ticket(struct ticket *ticket)
{
    ticket->lane->active--;
    if (ticket->address_lane)
        ticket->address_lane->active--;
    list_remove(&ticket->node);
    free(ticket);
}

static void on_done(void *context, const struct job_result *result)
{
    struct ticket *ticket = context;
    struct scheduler *s = ticket->scheduler;
    /* A zone file's domains have one parent, so the rest would fare no better. */
    bool from_zone_file = ticket->lane >= s->by_name && ticket->lane < s->by_name + LANES;
    if (!result->parent_unreachable)
        s->unreachable = 0;
    else if (from_zone_file && ++s->unreachable == UNREACHABLE_MAX)
        engine_give_up(
            ticket->engine,
            "the zone's own servers do not answer us; they may have blocked this address");
    close_ticket(ticket);
    s->on_done(s->context, result);
}

static bool on_delegation(void *context, const struct delegation *delegation)
{
    struct ticket *ticket = context;
    struct scheduler *s = ticket->scheduler;
    const struct address *slowest = NULL;
    unsigned active_max = UINT32_MAX;
    SERVERS_EACH (server, delegation->glue) {
        unsigned each = active_max_at(engine_server_rate(ticket->engine, &server->address));
        if (each < active_max || (slowest && each == active_max &&
                                  memcmp(&server->address, slowest, sizeof *slowest) < 0)) {
            active_max = each;
            slowest = &server->address;
        }
    }
    if (!slowest)
        return true;
    if (ticket->lane != &s->unknown)
        ticket->lane->active_max = active_max;
    if (ticket->lane >= s->by_address && ticket->lane < s->by_address + LANES)
        return true; /* it has gone back once */
    struct lane *lane = &s->by_address[hash_bytes(slowest, sizeof *slowest, 0) % LANES];
    lane->active_max = active_max;
    if (lane->active >= CROWDED_FACTOR * active_max &&
        push(s, lane, &(struct input_domain){.name = ticket->name})) {
        close_ticket(ticket);
        return false;
    }
    ticket->address_lane = lane;
    lane->active++;
    return true;
}

void scheduler_admit(struct scheduler *s, struct engine *engine)
{
    struct spooled next;
    for (struct lane *lane; engine_has_room(engine) && (lane = pop(s, &next));) {
        struct ticket *ticket = xmalloc(sizeof *ticket);
        *ticket = (struct ticket){.scheduler = s, .engine = engine, .lane = lane};
        if (next.domain.name)
            memcpy(ticket->name, next.name, name_size(next.name));
        list_push_back(&s->tickets, &ticket->node);
        lane->active++;
        engine_submit(engine, &(struct job){.name = next.domain.name,
                                            .text = next.text,
                                            .context = ticket,
                                            .on_done = on_done,
                                            .on_delegation = on_delegation});
    }
}

struct backlog scheduler_backlog(struct scheduler *s)
{
    pthread_mutex_lock(&s->lock);
    struct backlog backlog = {s->waiting, s->largest_lane,
                              s->spool.failed ? &s->spool.error : NULL};
    pthread_mutex_unlock(&s->lock);
    return backlog;
}
