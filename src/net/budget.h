/* What may be sent to an address, to a /24 or /48, or to an operator. A query needs room in all
 * three, and in the scan's own rate. A budget starts at its ceiling, and learns from drops,
 * truncation and resets where the other side's limit lies. It does no I/O. */
#pragma once

#include "base/wheel.h"

enum {
    US_PER_S = 1000000
};

enum budget_level {
    BUDGET_ADDRESS,
    BUDGET_PREFIX,
    BUDGET_OPERATOR,
    BUDGET_LEVELS,
};

/* Spaces events evenly, so that no second holds more than the rate. */
struct pacer {
    double next_us;
};

/* The share of questions that were answered only when sent again. */
struct loss {
    double lost, answered;
};

struct budget {
    double ceiling, floor; /* queries a second; a ceiling of 0 is no limit */
    double granted;        /* to its addresses by --limits, which it must have room for */
    struct pacer pacer;
    double cut_rate; /* what the rate was last lowered to; 0: it is at the ceiling */
    int64_t cut_us;
    int64_t second_us; /* start of the second that `sent` counts */
    unsigned sent, sent_before;
    double sent_lately;     /* in the busiest of the last seconds */
    double alarm;           /* losses beyond those that the path explains */
    struct loss after_cuts; /* what a lower rate did not cure is the path's own */
    const void *loser;      /* the address that has raised it; NULL where several have */

    struct {
        unsigned ceiling;
        unsigned cap; /* where the other side was last seen to stop us; 0: nowhere */
        int64_t cap_us;
        unsigned open, accepted; /* now */
        unsigned proven;         /* the most that were accepted at once */
        unsigned closed;         /* lately; the other side may still count them */
        int64_t closed_us;
        int64_t wanted_us; /* when an address last waited for a place */
    } tcp;

    struct {
        unsigned spent;
        int64_t until_us;
    } transfers;

    struct list waiting; /* addresses that wait for this rate */
    struct timer wake;   /* for them */
    struct list absent;  /* of an operator: addresses whose silence is not settled */
};

/* When the pacer next allows an event; at or before `now_us` means now. */
int64_t pacer_ready_us(const struct pacer *pacer, double rate, int64_t now_us);
void pacer_take(struct pacer *pacer, double rate, int64_t now_us);

void loss_add(struct loss *loss, bool lost, double memory);

/* With no evidence it is pessimistic. */
double loss_share(const struct loss *loss);

/* The limits are those of all the shards together. */
void budget_init(struct budget *budget, double rate, unsigned connections, unsigned shards);

/* Makes room for an address's own rate. */
void budget_grant(struct budget *group, const struct budget *address);

double budget_lowered_rate(struct budget *budget, int64_t now_us);

/* Queries a second for now; 0: no limit. */
static inline double budget_rate(struct budget *budget, int64_t now_us)
{
    return budget->cut_rate == 0 ? budget->ceiling : budget_lowered_rate(budget, now_us);
}

void budget_note_send(struct budget *budget, int64_t now_us);

/* A question that has its answer after a try at `sent_us`, and `lost` is how much speaks for a
 * limiter: 1 for a drop. `address` tells a group's members apart, and is NULL in an address's own
 * budget. `background` is the loss that every path has. Returns whether the rate was lowered. */
bool budget_note_answer(struct budget *budget, const void *address, double lost, int64_t sent_us,
                        double background, int64_t now_us);

/* Goes back to the ceiling, and disregards what becomes of the queries so far. */
void budget_forgive(struct budget *budget, int64_t now_us);

/* How many connections may be open now. */
unsigned budget_connections(struct budget *budget, int64_t now_us);
void budget_note_accepted(struct budget *budget);
void budget_note_closed(struct budget *budget, bool accepted, int64_t now_us);

/* A connection, which is closed already, was not accepted. Returns whether a cap on connections
 * explains that, and then keeps to it. */
bool budget_note_rejected(struct budget *budget, int64_t now_us);
