/* Budgets, round trips and tries of one address. */
#include "net/peer.h"

#include <math.h>

enum {
    LOSS_MEMORY = 128,        /* answers */
    CALM_SENDS = 32,          /* a second */
    RESEND_MIN_US = 200000,   /* below this, a busy server's pauses would look like loss */
    FIRST_RESEND_US = 800000, /* with no round trip measured; enough for any path on Earth */
    QUEUED_US = 30000,
    TRIES_MIN = 4,
    TRIES_MAX = 10,
};

#define FALSE_SILENCE 1e-9 /* accepted chance that loss alone eats every try of a question */
#define UNSEEN_LOSS 0.02   /* of a distant path, which a few dozen answers may not show */

void peer_init(struct peer *peer, const struct address *address, const struct net_limits *limits)
{
    struct prefix_limit limit = limits_of_address(limits, address);
    *peer = (struct peer){
        .address = *address,
        .budgets[BUDGET_ADDRESS] = &peer->budget,
        .raised = limits->server_rate > 0 ? limit.rate == 0 || limit.rate > limits->server_rate
                                          : limit.rate > 0,
        .in_flight_max = MAX_OF(limit.in_flight / limits->shards, 1),
    };
    budget_init(&peer->budget, limit.rate, limit.tcp, limits->shards);
    list_init(&peer->udp_queue);
    list_init(&peer->tcp.queue);
    list_init(&peer->tcp.alone_queue);
    list_init(&peer->tcp.connections);
    list_init(&peer->transfers.queue);
    list_init(&peer->presence.held);
}

void peer_join(struct peer *peer, enum budget_level level, struct budget *group)
{
    if (peer->raised && peer->budgets[level])
        peer->budgets[level]->granted -= peer->budget.ceiling;
    peer->budgets[level] = group;
    if (group && peer->raised)
        budget_grant(group, &peer->budget);
    if (group && level == BUDGET_PREFIX)
        group->tcp.ceiling = MAX_OF(group->tcp.ceiling, peer->budget.tcp.ceiling);
}

bool peer_is_calm(const struct peer *peer)
{
    return peer->budget.sent + peer->budget.sent_before <= CALM_SENDS;
}

bool peer_note_rtt(struct peer *peer, uint32_t rtt_us)
{
    if (!peer->smooth_rtt_us) {
        peer->smooth_rtt_us = peer->least_rtt_us = rtt_us;
        peer->rtt_spread_us = rtt_us / 2;
    }
    /* RFC 6298 */
    uint32_t smooth = peer->smooth_rtt_us, error = MAX_OF(rtt_us, smooth) - MIN_OF(rtt_us, smooth);
    peer->rtt_spread_us = (uint32_t)((3ULL * peer->rtt_spread_us + error) / 4);
    peer->smooth_rtt_us = (uint32_t)((7ULL * smooth + rtt_us) / 8);
    peer->least_rtt_us = MIN_OF(peer->least_rtt_us, rtt_us);
    return rtt_us - peer->least_rtt_us > QUEUED_US + peer->least_rtt_us / 2;
}

/* Only a question that is answered in the end counts as lost. One that is never answered may be
 * of a kind, or for a zone, that the server ignores at any rate. */
unsigned peer_note_answer(struct peer *peer, double lost, int64_t sent_us, double background,
                          int64_t now_us)
{
    unsigned cuts = 0;
    loss_add(&peer->loss, lost > 0, LOSS_MEMORY);
    for (int level = 0; level < BUDGET_LEVELS; level++) {
        struct budget *budget = peer->budgets[level];
        if (budget && (lost > 0 || budget->alarm > 0 || budget->cut_rate > 0))
            cuts += budget_note_answer(budget, level == BUDGET_ADDRESS ? NULL : peer, lost, sent_us,
                                       background, now_us);
    }
    return cuts;
}

void peer_pace_zones(struct peer *peer, int64_t now_us)
{
    peer->zones_paced = true;
    for (int level = 0; level < BUDGET_LEVELS; level++)
        if (peer->budgets[level])
            budget_forgive(peer->budgets[level], now_us);
}

int64_t peer_cut_us(const struct peer *peer)
{
    int64_t cut_us = 0;
    for (int level = 0; level < BUDGET_LEVELS; level++)
        if (peer->budgets[level])
            cut_us = MAX_OF(cut_us, peer->budgets[level]->cut_us);
    return cut_us;
}

bool peer_note_truncated(struct peer *peer, uint64_t owner)
{
    uint64_t *owners = peer->truncated_owners;
    for (size_t i = 0; i < COUNT_OF(peer->truncated_owners); i++)
        if (owners[i] == owner)
            return false;
    memmove(owners + 1, owners, sizeof peer->truncated_owners - sizeof *owners);
    owners[0] = owner;
    return true;
}

unsigned peer_tries(const struct peer *peer, double loss)
{
    loss = fmax(loss, peer->loss.lost / (peer->loss.answered + 1));
    loss = fmax(loss, fmin(loss_share(&peer->loss), UNSEEN_LOSS));
    double tries = ceil(log(FALSE_SILENCE) / log(fmin(loss, 0.9)));
    return (unsigned)fmin(fmax(tries, TRIES_MIN), TRIES_MAX);
}

int64_t peer_wait_us(const struct peer *peer, const struct net_limits *limits, unsigned sends,
                     unsigned tries, uint16_t jitter)
{
    int64_t timeout_us = 1000L * limits->timeout_ms;
    if (sends >= tries)
        return timeout_us;
    int64_t wait_us = FIRST_RESEND_US;
    if (peer->smooth_rtt_us)
        wait_us = MAX_OF(RESEND_MIN_US, 5L * peer->smooth_rtt_us / 4 + 4L * peer->rtt_spread_us);
    if (peer->last_reply_us) /* back off, and spread the tries where they are few */
        wait_us = MAX_OF(wait_us << MIN_OF(sends - 1, 8), timeout_us >> MIN_OF(tries - sends, 8));
    return MIN_OF(wait_us + wait_us * jitter / (4L * UINT16_MAX), timeout_us);
}
