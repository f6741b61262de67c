/* Rates and connections that fall when the other side objects, and then creep back. */
#include "net/budget.h"

#include <math.h>

enum {
    BURST_US = 20000,     /* unused allowance that is kept, so that a late timer costs no speed */
    FIRST_CUT_FROM = 200, /* at least, where there was no limit */
    CUT_FORGOTTEN_S = 120,
    LOWERED_US = 8 * US_PER_S, /* for which a rate stays well below where it was cut */
    PATH_EVIDENCE = 50,        /* answers */
    PATH_MEMORY = 256,
    CAP_DOUBLES_S = 30,
    CLOSING_US = US_PER_S, /* until the other side has surely seen that we closed */
};

#define RATE_FLOOR 1.0
#define CUT_FACTOR 0.7
#define LATELY_FADES 0.85 /* a second */
/* Each loss adds 1 to the alarm, and each answer takes off the share that is tolerated. Scattered
 * loss thus never adds up, while a limiter, which drops in runs, is noticed after a few drops. */
#define ALARM_CUTS_AT 4.5
#define LOSS_TOLERATED 0.05
#define PATH_LOSS_MAX 0.1

int64_t pacer_ready_us(const struct pacer *pacer, double rate, int64_t now_us)
{
    return rate > 0 ? (int64_t)pacer->next_us : now_us;
}

void pacer_take(struct pacer *pacer, double rate, int64_t now_us)
{
    if (rate > 0)
        pacer->next_us =
            MAX_OF(pacer->next_us, (double)(now_us - BURST_US)) + (US_PER_S + BURST_US) / rate;
}

void loss_add(struct loss *loss, bool lost, double memory)
{
    loss->lost += lost;
    if (++loss->answered >= 2 * memory)
        *loss = (struct loss){loss->lost / 2, loss->answered / 2};
}

double loss_share(const struct loss *loss)
{
    return (loss->lost + 1) / (loss->answered + 10);
}

void budget_init(struct budget *budget, double rate, unsigned connections, unsigned shards)
{
    *budget = (struct budget){.ceiling = rate / shards,
                              .floor = RATE_FLOOR / shards,
                              .tcp.ceiling = MAX_OF(connections / shards, 1)};
    list_init(&budget->waiting);
    list_init(&budget->absent);
}

void budget_grant(struct budget *group, const struct budget *address)
{
    group->granted += address->ceiling;
    group->ceiling =
        group->ceiling > 0 && address->ceiling > 0 ? fmax(group->ceiling, group->granted) : 0;
}

double budget_lowered_rate(struct budget *budget, int64_t now_us)
{
    /* Slowly back to where the trouble began, which takes 11 s, and then ever faster. */
    double seconds = (double)(now_us - budget->cut_us) / US_PER_S, late = seconds / 30;
    double rate = budget->cut_rate * (1 + late + late * late * late);
    if (seconds < CUT_FORGOTTEN_S && (budget->ceiling == 0 || rate < budget->ceiling))
        return rate;
    budget->cut_rate = 0;
    return budget->ceiling;
}

void budget_note_send(struct budget *budget, int64_t now_us)
{
    pacer_take(&budget->pacer, budget_rate(budget, now_us), now_us);
    if (now_us - budget->second_us >= US_PER_S) {
        budget->sent_before = now_us - budget->second_us < 2L * US_PER_S ? budget->sent : 0;
        budget->sent_lately = fmax(budget->sent, budget->sent_lately * LATELY_FADES);
        budget->sent = 0;
        budget->second_us = now_us;
    }
    budget->sent++;
}

/* It cuts from what was really sent, which is mostly far below the ceiling. */
static void cut_rate(struct budget *budget, int64_t now_us)
{
    double part = fmax((double)(now_us - budget->second_us) / US_PER_S, 0.25);
    double used = fmax(budget->sent / part, budget->sent_lately);
    double allowed = budget_rate(budget, now_us);
    double rate = allowed > 0 ? fmin(allowed, used) : fmax(used, FIRST_CUT_FROM);
    budget->cut_rate = fmax(rate * CUT_FACTOR, budget->floor);
    budget->cut_us = now_us;
    budget->alarm = 0;
}

bool budget_note_answer(struct budget *budget, const void *address, double lost, int64_t sent_us,
                        double background, int64_t now_us)
{
    if (sent_us <= budget->cut_us)
        return false;
    struct loss *own = &budget->after_cuts;
    if (budget->cut_rate > 0 && sent_us - budget->cut_us < LOWERED_US)
        loss_add(own, lost > 0, PATH_MEMORY);
    if (lost == 0) {
        if (own->answered >= PATH_EVIDENCE)
            background = fmax(background, fmin(own->lost / own->answered, PATH_LOSS_MAX));
        budget->alarm = MAX_OF(budget->alarm - LOSS_TOLERATED - 2.5 * background, 0);
        return false;
    }
    budget->loser = budget->alarm == 0 || budget->loser == address ? address : NULL;
    budget->alarm = fmin(budget->alarm + lost, ALARM_CUTS_AT);
    /* One address's trouble says nothing of a limit that it shares with others. */
    if (budget->alarm < ALARM_CUTS_AT || budget->loser)
        return false;
    cut_rate(budget, now_us);
    return true;
}

void budget_forgive(struct budget *budget, int64_t now_us)
{
    budget->cut_rate = budget->alarm = 0;
    budget->cut_us = now_us;
}

unsigned budget_connections(struct budget *budget, int64_t now_us)
{
    if (budget->tcp.cap) {
        double seconds = (double)(now_us - budget->tcp.cap_us) / US_PER_S;
        double cap = budget->tcp.cap * exp2(fmax(seconds, 0) / CAP_DOUBLES_S);
        if (cap < budget->tcp.ceiling)
            return (unsigned)cap;
        budget->tcp.cap = 0;
    }
    return budget->tcp.ceiling;
}

void budget_note_accepted(struct budget *budget)
{
    budget->tcp.accepted++;
    budget->tcp.proven = MAX_OF(budget->tcp.proven, budget->tcp.accepted);
    if (budget->tcp.cap)
        budget->tcp.cap = MAX_OF(budget->tcp.cap, budget->tcp.accepted);
}

static unsigned closed_lately(const struct budget *budget, int64_t now_us)
{
    return now_us - budget->tcp.closed_us < CLOSING_US ? budget->tcp.closed : 0;
}

void budget_note_closed(struct budget *budget, bool accepted, int64_t now_us)
{
    budget->tcp.open--;
    if (!accepted)
        return;
    budget->tcp.accepted--;
    budget->tcp.closed = MIN_OF(closed_lately(budget, now_us) + 1, budget->tcp.proven);
    budget->tcp.closed_us = now_us;
}

bool budget_note_rejected(struct budget *budget, int64_t now_us)
{
    if (!budget->tcp.proven ||
        budget->tcp.open + closed_lately(budget, now_us) < budget->tcp.proven)
        return false;
    budget->tcp.cap = budget->tcp.proven;
    budget->tcp.cap_us = now_us;
    return true;
}
