/* Rations zone transfers. BIND logs each one that it refuses, and fail2ban's stock filter bans a
 * client for five such lines in ten minutes. */
#include "base/hash.h"
#include "net/internal.h"

enum {
    WINDOW_S = 600,
    WINDOW_EXTRA_S = 300, /* at most; it differs by night, and so do the zones that are asked */
    OPERATOR_TRANSFERS = 100,
    PREFIX_TRANSFERS = 16, /* for an operator whose many domains no table joins */
    BAN_AT = 5,
    OTHER_REFUSALS = 2, /* NAMESERVER01 and 07 each ask a new address about a foreign name */
    ALLOWED_AT_ONCE = 16,
    MIXED_REFUSALS = 3, /* in a row, after which an address no longer counts as one that allows */
};

/* This shard's part of `all`. The remainder goes to other shards from night to night. */
static unsigned share_of(const struct transport *t, unsigned all, uint64_t salt)
{
    unsigned shards = t->limits->shards;
    return (unsigned)((all + (t->limits->shard + salt % shards) % shards) / shards);
}

static bool renew_window(const struct transport *t, struct budget *budget, uint64_t salt)
{
    if (t->now_us < budget->transfers.until_us)
        return false;
    budget->transfers.until_us = t->now_us + (int64_t)(WINDOW_S + salt % WINDOW_EXTRA_S) * US_PER_S;
    budget->transfers.spent = 0;
    return true;
}

static bool groups_have_room(const struct transport *t, const struct peer *peer)
{
    static const unsigned most[] = {
        [BUDGET_PREFIX] = PREFIX_TRANSFERS, [BUDGET_OPERATOR] = OPERATOR_TRANSFERS};
    bool room = true;
    for (int level = BUDGET_PREFIX; level < BUDGET_LEVELS; level++) {
        struct budget *group = peer->budgets[level];
        if (!group)
            continue;
        renew_window(t, group, 0);
        room &= group->transfers.spent <
                share_of(t, MAX_OF(most[level], t->limits->transfers), t->limits->night);
    }
    return room;
}

enum ration transfers_admit(struct transport *t, struct query *query)
{
    struct peer *peer = query->peer;
    struct budget *own = &peer->budget;
    uint64_t salt = hash_bytes(&peer->address, sizeof peer->address, t->limits->night);
    bool first = !own->transfers.until_us;
    if (renew_window(t, own, salt))
        peer->transfers.first_window = first;

    unsigned most = t->limits->transfers, asked = own->transfers.spent + peer->transfers.under_way;
    if (peer->transfers.first_window && most < BAN_AT)
        most = MIN_OF(most, BAN_AT - 1 - OTHER_REFUSALS);
    bool room = groups_have_room(t, peer) && asked < share_of(t, most, salt);
    if (query->request->insists)
        room = asked < MAX_OF(share_of(t, t->limits->transfers, salt), 1);
    if (peer->transfers.allowed)
        room = peer->transfers.under_way < ALLOWED_AT_ONCE;
    if (!room)
        return peer->transfers.under_way ? RATION_WAIT : RATION_NONE;
    query->rationed = true;
    peer->transfers.under_way++;
    for (int level = BUDGET_PREFIX; level < BUDGET_LEVELS; level++)
        if (peer->budgets[level])
            peer->budgets[level]->transfers.spent++;
    return RATION_GRANTED;
}

void transfers_end(struct query *query)
{
    struct peer *peer = query->peer;
    peer->transfers.under_way--;
    if (query->transfer_allowed) {
        peer->transfers.allowed = true;
        peer->budget.transfers.spent = 0;
    } else if (query->reached_server) {
        peer->budget.transfers.spent++;
        peer->transfers.allowed &= peer->budget.transfers.spent < MIXED_REFUSALS;
        return;
    }
    for (int level = BUDGET_PREFIX; level < BUDGET_LEVELS; level++)
        if (peer->budgets[level] && peer->budgets[level]->transfers.spent)
            peer->budgets[level]->transfers.spent--;
}
