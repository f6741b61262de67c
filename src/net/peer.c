/* Rates, round trips and tries of one address. */
#include "net/peer.h"

#include <math.h>

enum {
    BURST_US = 20000, /* unused allowance that is kept, so that a late timer costs no speed */
    IN_FLIGHT_MIN = 16,
    IN_FLIGHT_UNLIMITED = 4096,
    TCP_CONNECTIONS = 4, /* BIND and NSD allow 100 to 150 for all their clients together */
    RATE_FLOOR = 10,
    FIRST_CUT_FROM = 200, /* at least, for an address that had no limit */
    CUT_LOSSES = 3,       /* above what the background explains */
    CUT_MEMORY = 128,     /* replies over which those are counted */
    CUT_TIMEOUTS = 16,    /* in a row, which may be a limiter's penalty */
    CUT_FORGOTTEN_S = 120,
    CALM_SENDS = 32, /* a second */
    DEAD_AFTER_DOMAINS = 3,
    RESEND_MIN_US = 200000,   /* below this, a busy server's pauses would look like loss */
    FIRST_RESEND_US = 800000, /* with no round trip measured; enough for any path on Earth */
    QUEUED_US = 30000,
    TRIES_DEAD = 2,
    TRIES_UNHEARD = 3,
    TRIES_MIN = 4,
    TRIES_MAX = 10,
};

#define IN_FLIGHT_S 0.64 /* the cap on queries in flight is this much of the rate */
#define CUT_FACTOR 0.7
#define FALSE_SILENCE 1e-9 /* accepted chance that loss alone eats every try of a question */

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

void peer_init(struct peer *peer, const struct address *address, const struct net_limits *limits)
{
    struct prefix_limit limit = {.rate = limits->server_rate};
    for (size_t i = 0; i < limits->prefix_count; i++) {
        const struct prefix_limit *each = &limits->prefixes[i];
        if (each->prefix.bits >= limit.prefix.bits && prefix_contains(&each->prefix, address))
            limit = *each;
    }
    unsigned shards = MAX_OF(limits->shards, 1);
    if (!limit.in_flight)
        limit.in_flight = limit.rate > 0 ? (unsigned)fmax(IN_FLIGHT_MIN, limit.rate * IN_FLIGHT_S)
                                         : IN_FLIGHT_UNLIMITED;
    *peer = (struct peer){
        .address = *address,
        .ceiling = limit.rate / shards,
        .in_flight_max = MAX_OF(limit.in_flight / shards, 1),
        .tcp.count_max = MAX_OF((limit.tcp ? limit.tcp : TCP_CONNECTIONS) / shards, 1),
    };
    list_init(&peer->udp_queue);
    list_init(&peer->tcp.queue);
    list_init(&peer->tcp.alone_queue);
    list_init(&peer->tcp.connections);
}

double peer_rate(struct peer *peer, int64_t now_us)
{
    if (peer->cut_rate == 0)
        return peer->ceiling;
    /* Slowly back to where the trouble began, which takes 11 s, and then ever faster. */
    double seconds = (double)(now_us - peer->cut_us) / US_PER_S, late = seconds / 30;
    double rate = peer->cut_rate * (1 + late + late * late * late);
    if (seconds < CUT_FORGOTTEN_S && (peer->ceiling == 0 || rate < peer->ceiling))
        return rate;
    peer->cut_rate = 0;
    return peer->ceiling;
}

static bool cut_rate(struct peer *peer, int64_t now_us)
{
    double rate = peer_rate(peer, now_us);
    if (rate == 0) {
        double part = fmax((double)(now_us - peer->second_us) / US_PER_S, 0.1);
        rate = fmax(fmax(peer->sent / part, peer->sent_before), FIRST_CUT_FROM);
    }
    peer->cut_rate = fmax(rate * CUT_FACTOR, RATE_FLOOR);
    peer->cut_us = now_us;
    peer->epoch = (struct loss){0};
    return true;
}

bool peer_note_send(struct peer *peer, double rate, int64_t now_us)
{
    pacer_take(&peer->pacer, rate, now_us);
    if (now_us - peer->second_us >= US_PER_S) {
        peer->sent_before = now_us - peer->second_us < 2L * US_PER_S ? peer->sent : 0;
        peer->sent = 0;
        peer->second_us = now_us;
    }
    return ++peer->sent + peer->sent_before <= CALM_SENDS;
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

void peer_note_reply(struct peer *peer, int64_t now_us)
{
    peer->last_reply_us = now_us;
    peer->timeouts = peer->timeout_owners = peer->silent_domains = 0;
    peer->timeout_owner = peer->silent_owner = 0;
}

/* Only a question that is answered in the end counts as lost. One that is never answered may be
 * of a kind, or for a zone, that the server ignores at any rate. */
bool peer_note_outcome(struct peer *peer, bool lost, int64_t sent_us, double background,
                       int64_t now_us)
{
    loss_add(&peer->loss, lost, CUT_MEMORY);
    if (sent_us <= peer->cut_us)
        return false;
    loss_add(&peer->epoch, lost, CUT_MEMORY / 2.0);
    return lost && peer->epoch.lost >= CUT_LOSSES + 2 * background * peer->epoch.answered &&
           cut_rate(peer, now_us);
}

static bool has_stopped_answering(const struct peer *peer)
{
    return peer->last_reply_us && peer->timeouts >= CUT_TIMEOUTS &&
           peer->timeout_owners >= DEAD_AFTER_DOMAINS;
}

bool peer_note_timeout(struct peer *peer, uint64_t owner, int64_t sent_us, int64_t now_us)
{
    if (peer->last_reply_us >= sent_us)
        return false;
    peer->timeouts++;
    peer->timeout_owners += owner != peer->timeout_owner;
    peer->timeout_owner = owner;
    if (!has_stopped_answering(peer))
        return false;
    peer->away_us = now_us;
    return !peer_is_dead(peer) && sent_us > peer->cut_us && cut_rate(peer, now_us);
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

void peer_note_silent_domain(struct peer *peer, uint64_t owner)
{
    peer->silent_domains += owner != peer->silent_owner;
    peer->silent_owner = owner;
}

bool peer_is_dead(const struct peer *peer)
{
    return peer->silent_domains >= DEAD_AFTER_DOMAINS;
}

unsigned peer_tries(const struct peer *peer, const struct net_limits *limits, double loss)
{
    if (limits->tries)
        return limits->tries;
    if (peer_is_dead(peer))
        return loss > 0.01 ? TRIES_UNHEARD : TRIES_DEAD;
    if (!peer->last_reply_us && peer->timeouts >= CUT_TIMEOUTS)
        return TRIES_UNHEARD;
    if (has_stopped_answering(peer))
        return TRIES_MAX; /* sit out a penalty or a restart */
    loss = fmax(loss, peer->loss.lost / (peer->loss.answered + 1));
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
    wait_us <<= MIN_OF(sends - 1, 8);
    wait_us = MAX_OF(wait_us, timeout_us >> MIN_OF(tries - sends, 8)); /* few tries: spread them */
    return MIN_OF(wait_us + wait_us * jitter / (4L * UINT16_MAX), timeout_us);
}
